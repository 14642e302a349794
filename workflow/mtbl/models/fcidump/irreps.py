"""The point group: what ORBSYM and ISYM mean, which depends on the program that wrote them."""

import re
from typing import Literal, NamedTuple, get_args

import numpy as np

from mtbl.errors import InputError
from mtbl.models.fcidump.header import STANDARD_KEYS, Header
from mtbl.models.fcidump.integrals import Integrals
from mtbl.models.fcidump.momenta import D2H_ORDER, labels_momenta
from mtbl.models.fcidump.reader import Fcidump
from mtbl.values import is_integer

Numbering = Literal["molpro", "molcas", "pyscf"]
FIRST_IRREP = {"molpro": 1, "molcas": 1, "pyscf": 0}
"""The number of the totally symmetric irrep in ORBSYM."""
HEADER_LAYOUTS = {
    "molcas": r"ISYM=[0-7]\s+&END\s*$",
    "pyscf": r"NORB= *[0-9]+,NELEC=[^I]*ISYM=1,\s+&END\s*$",
}
"""These programs always lay out the header so. A header that differs is not theirs."""


class Reading(NamedTuple):
    numbering: str
    labels: np.ndarray
    """The irrep of each orbital and spin, from 0 to 7. They multiply by XOR."""
    wanted: int | None = None


def read_irreps(dump: Fcidump, irrep: int | str | None, numbering: Numbering | None) -> Reading:
    """The orbitals' irreps and the wanted one, unless the numbering is in doubt and matters."""
    if numbering is not None and not (isinstance(numbering, str) and numbering in FIRST_IRREP):
        raise InputError(f"numbering must be one of {get_args(Numbering)}; got {numbering!r}")
    if irrep is not None and labels_momenta(dump.header):
        raise InputError(
            "irrep does not apply, since this file's ORBSYM holds momenta; "
            f"name {', '.join(dump.momenta)} in the sector instead"
        )
    readings = _fitting(dump, numbering)
    if irrep is None:
        return readings[0]
    aimed, errors = [], []
    for reading in readings:
        try:
            aimed.append(reading._replace(wanted=_wanted(dump.header, reading, irrep)))
        except InputError as error:
            errors.append(error)
    if len(readings) > 1:  # nobody means an irrep that has no states
        possible = [one for one in aimed if (True, True) in _memberships(dump, one, one)]
        aimed = possible or [one for one in aimed if one.numbering == readings[0].numbering]
    if not aimed:
        raise errors[0]
    first, *others = aimed
    rivals = [one for one in others if any(a != b for a, b in _memberships(dump, first, one))]
    if not rivals:
        return first
    choices = " or ".join(f'numbering="{reading.numbering}"' for reading in aimed)
    question = (
        f"irrep {irrep} means different states in the numberings that fit {dump.header.path}; "
        f"give {choices} (--numbering on the command line). Molpro counts ORBSYM and ISYM "
        "from 1, OpenMolcas ORBSYM from 1 and ISYM from 0, and PySCF ORBSYM from 0 unless "
        "it was told molpro_orbsym=True"
    )
    # With a label 1 and no label 0, only Molpro's numbering has a totally symmetric orbital.
    if [one.numbering for one in rivals] != ["pyscf"] or first.labels.all():
        raise InputError(question)
    dump.header.notes.append(f"{question}. Molpro's is taken, as far the likelier")
    return first


def forbidden(part: Integrals, labels: np.ndarray) -> np.ndarray:
    return np.bitwise_xor.reduce(part.labelled(labels), axis=1) != 0


def _fitting(dump: Fcidump, numbering: str | None) -> list[Reading]:
    """The readings of ORBSYM that the integrals and the header allow, the likeliest first."""
    header = dump.header
    if not header.integers("ORBSYM") or labels_momenta(header):
        return [Reading(numbering or "molpro", np.zeros((dump.orbitals, 2), int))]
    given = header.labels("ORBSYM")
    fitting, broken = {}, []
    for name in [numbering] if numbering else ["molpro", "pyscf"]:
        # For atoms and linear molecules, PySCF's last digit is the irrep in D2h.
        labels = given - 1 if FIRST_IRREP[name] else np.where(given < 0, -1, given % 10)
        if ((labels >= 0) & (labels < D2H_ORDER)).all():
            lines = np.concatenate(
                [part.lines[forbidden(part, labels) & part.sizeable] for part in dump.integrals]
            )
            if len(lines):
                broken.append(lines)
            else:
                fitting[name] = labels
    if not fitting:
        under = f' with numbering="{numbering}"' if numbering else ""
        if not broken:
            ranges = (
                ["0 to 7", "1 to 8"][FIRST_IRREP[numbering]] if numbering else "1 to 8, or 0 to 7"
            )
            header.fail("ORBSYM", f"ORBSYM must label irreps of D2h or a subgroup{under}: {ranges}")
        header.fail(
            int(min(broken, key=len).min()),
            f"this integral must vanish by the labels in ORBSYM{under}; "
            "correct it, or delete ORBSYM",
        )
    if numbering is None and "molpro" in fitting:
        # Up to three different labels always fit from 0 too, so that alone is no cause for doubt.
        if 1 in given and not _is_laid_out_by(header, "pyscf"):
            fitting.pop("pyscf", None)
        if _is_laid_out_by(header, "molcas"):
            fitting["molcas"] = fitting["molpro"]
    return [Reading(name, labels) for name, labels in fitting.items()]


def _is_laid_out_by(header: Header, program: str) -> bool:
    return header.entries.keys() == STANDARD_KEYS and bool(
        re.search(HEADER_LAYOUTS[program], header.text)
    )


def _wanted(header: Header, reading: Reading, irrep: int | str) -> int:
    origin, present = FIRST_IRREP[reading.numbering], np.bitwise_or.reduce(reading.labels, None)
    allowed = [number + origin for number in range(D2H_ORDER) if not number & ~present]
    if isinstance(irrep, str) and irrep.upper() == "ISYM":
        if "ISYM" not in header.entries:
            header.fail("ISYM", "the header has no ISYM; give irrep=number")
        isym = header.integer("ISYM")
        if reading.numbering == "molcas":
            isym += 1
        elif isym in (0, 1):  # either way the totally symmetric one: PySCF always writes 1
            return 0
        elif reading.numbering == "pyscf":
            header.fail("ISYM", "ORBSYM counts from 0, so ISYM is ambiguous; give irrep=number")
        if isym not in allowed:
            header.fail("ISYM", f"ISYM names irrep {isym}, but ORBSYM allows only {allowed}")
        return isym - origin
    if not (is_integer(irrep) and irrep in allowed):
        raise InputError(
            f"irrep must be ISYM or, as this file's ORBSYM numbers them, one of {allowed}; "
            f"got {irrep!r}"
        )
    return int(irrep) - origin


def _memberships(dump: Fcidump, one: Reading, other: Reading) -> set[tuple[bool, bool]]:
    """Over the determinants of the file's NELEC and MS2: is it wanted by one, and by the other?"""
    pairs, joint = np.arange(D2H_ORDER**2), one.labels * D2H_ORDER + other.labels
    totals = []
    for labels, sign in zip(joint.T, (1, -1), strict=True):
        # By the number of electrons of this spin, the pairs of irreps that they can have.
        reached = np.zeros(((dump.electrons + sign * dump.twice_sz) // 2 + 1, len(pairs)), bool)
        reached[0, 0] = True
        for label in labels:
            reached[1:] |= reached[:-1, pairs ^ label]
        totals.append(pairs[reached[-1]])
    both = (divmod(pair, D2H_ORDER) for pair in np.unique(np.bitwise_xor.outer(*totals)).tolist())
    return {(a == one.wanted, b == other.wanted) for a, b in both}
