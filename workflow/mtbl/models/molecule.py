"""A molecule's Hamiltonian from its integrals, with an orbital on each site."""

import os
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mtbl.errors import InputError
from mtbl.models.fcidump import INTEGRAL_NOISE, MAX_ORBITALS, Fcidump, Integrals, read_fcidump
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import Charge, electron
from mtbl.sites.plain import PlainMPO
from mtbl.values import is_integer

MAX_TERMS = 2_000_000
"""The terms of 34 orbitals without symmetry, whose MPO has bond 2400 and takes about 10 GB."""
IRREP_BITS = (1, 2, 4)
"""Numbered from 0, the irreps of D2h and its subgroups multiply by XOR: a Z_2 for each bit."""


@as_mpo
def from_fcidump(path: str | os.PathLike[str], irrep: int | str | None = None) -> PlainMPO:
    """The Hamiltonian in an FCIDUMP file, core energy included.

    Unless given a sector, `eigsh` searches the file's NELEC and MS2 in every irrep. `irrep` narrows
    that to one, numbered as in the file's ORBSYM; "ISYM" takes the one that the header names.
    """
    dump = read_fcidump(path)
    labels, origin = _orbital_irreps(dump)
    bits = [bit for bit in IRREP_BITS if (labels & bit).any()]
    sector = {"N": dump.electrons, "Sz": dump.twice_sz / 2}
    if irrep is not None:
        wanted = _wanted_irrep(dump, irrep, origin, sum(bits))
        sector |= {f"irrep_{bit}": wanted // bit % 2 for bit in bits}
    sites = [
        electron().with_charges(
            **{f"irrep_{bit}": Charge((0, label // bit, label // bit, 0), 2) for bit in bits}
        )
        for label in labels.tolist()
    ]
    terms: list[Term] = [(dump.core_energy, [])]
    terms += molecular_terms([_allowed(part, labels) for part in dump.integrals])
    return plain_terms(terms, sites=sites)._replace(sector=sector)


def molecular_terms(integrals: list[Integrals]) -> Iterator[Term]:
    """sum h_ij c+_i c_j + 1/2 sum (ij|kl) c+_i c+_k c_l c_j, with equal terms merged."""
    merged = [_merged(part) for part in integrals]
    if (count := sum(len(values) for values, _ in merged)) > MAX_TERMS:
        raise InputError(
            f"the integrals give {count} terms, and the limit is {MAX_TERMS}; "
            "choose a smaller active space"
        )
    for part, (values, orbitals) in zip(integrals, merged, strict=True):
        spins = [("up", "dn")[spin] for spin in part.spins]
        names = [f"c+_{spin}" for spin in spins] + [f"c_{spin}" for spin in reversed(spins)]
        for value, places in zip(values.tolist(), orbitals.tolist(), strict=True):
            yield value, list(zip(names, places, strict=True))


def _merged(part: Integrals) -> tuple[np.ndarray, np.ndarray]:
    """The coefficient of each term, and its orbitals in the order of the operators."""
    if len(part.spins) == 1:
        return part.values, part.indices
    orbitals = part.indices[:, [0, 2, 3, 1]]
    if part.spins[0] != part.spins[1]:  # down-up repeats up-down, which cancels the 1/2
        return part.values, orbitals
    pairs = orbitals.reshape(-1, 2, 2)
    signs = np.sign(pairs[..., 1] - pairs[..., 0]).prod(axis=1)
    ordered = np.sort(pairs).reshape(-1, 4)
    keys = ordered @ MAX_ORBITALS ** np.arange(4)
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    values = np.bincount(inverse, signs * part.values / 2, len(first))
    return values[values != 0], ordered[first][values != 0]


def _orbital_irreps(dump: Fcidump) -> tuple[np.ndarray, int]:
    """Each orbital's irrep from 0 to 7, and the number that the file gives to irrep 0."""
    header, given = dump.header, np.array(dump.header.integers("ORBSYM"), int)
    if not len(given):
        return np.zeros(dump.orbitals, int), 1
    if len(given) != dump.orbitals:
        header.fail("ORBSYM", f"ORBSYM has {len(given)} labels, but NORB={dump.orbitals}")
    # PySCF numbers from 0, and for atoms and linear molecules the last digit is the irrep in D2h.
    readings = {1: given - 1, 0: np.where(given < 0, -1, given % 10)}
    broken = []
    for origin, labels in readings.items():
        if ((labels >= 0) & (labels < 8)).all():
            lines = np.concatenate(
                [
                    part.lines[_forbidden(part, labels) & (abs(part.values) > INTEGRAL_NOISE)]
                    for part in dump.integrals
                ]
            )
            if not len(lines):
                return labels, origin
            broken.append(lines)
    if not broken:
        header.fail("ORBSYM", "ORBSYM must label irreps of D2h or a subgroup: 1 to 8, or 0 to 7")
    header.fail(
        int(min(broken, key=len).min()),
        "this integral must vanish by the labels in ORBSYM; correct it, or delete ORBSYM",
    )


def _forbidden(part: Integrals, labels: np.ndarray) -> np.ndarray:
    return np.bitwise_xor.reduce(labels[part.indices], axis=1) != 0


def _allowed(part: Integrals, labels: np.ndarray) -> Integrals:
    """The integrals without the rounding errors that would break the point group."""
    keep = ~_forbidden(part, labels)
    return replace(
        part, indices=part.indices[keep], values=part.values[keep], lines=part.lines[keep]
    )


def _wanted_irrep(dump: Fcidump, irrep: int | str, origin: int, present: int) -> int:
    if isinstance(irrep, str) and irrep.upper() == "ISYM":
        isym = dump.header.integer("ISYM")
        if isym in (0, 1):  # either way the totally symmetric one: PySCF always writes 1
            return 0
        if origin == 0:
            dump.header.fail(
                "ISYM", "ORBSYM counts from 0, so ISYM is ambiguous; give irrep=number"
            )
        irrep = isym
    allowed = [number + origin for number in range(8) if not number & ~present]
    if not (is_integer(irrep) and irrep in allowed):
        raise InputError(
            f"irrep must be ISYM or, as this file's ORBSYM numbers them, one of {allowed}; "
            f"got {irrep!r}"
        )
    return int(irrep) - origin
