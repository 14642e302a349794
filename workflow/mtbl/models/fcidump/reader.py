"""From a file to its electrons and integrals."""

import os
import re
from dataclasses import dataclass

from mtbl.errors import InputError
from mtbl.models.fcidump.header import Header, read_header
from mtbl.models.fcidump.integrals import MAX_ORBITALS, Integrals
from mtbl.models.fcidump.momenta import Momentum, read_momenta
from mtbl.models.fcidump.permutations import written_out
from mtbl.models.fcidump.rows import read_rows
from mtbl.models.fcidump.sections import read_sections
from mtbl.storage.text import read_text


@dataclass(frozen=True)
class Fcidump:
    header: Header
    orbitals: int
    electrons: int
    twice_sz: int
    core_energy: float
    integrals: list[Integrals]
    """One for each entry of UNRESTRICTED, with every permutation written out."""
    momenta: dict[str, Momentum]


def read_fcidump(path: str | os.PathLike[str]) -> Fcidump:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name an FCIDUMP file; got {path!r}")
    lines = [re.split("[!#]", line)[0] for line in read_text(path).upper().split("\n")]
    header, length = read_header(str(path), lines)
    sizes = _sizes(header)
    table = read_rows(header, lines, length)
    last = int(table[-1, 0]) if len(table) else length
    core_energy, listed, is_restricted = read_sections(header, table, last)
    momenta = read_momenta(header, listed)
    integrals = written_out(header, listed, momenta, is_restricted)
    return Fcidump(header, *sizes, core_energy, integrals, momenta)


def _sizes(header: Header) -> tuple[int, int, int]:
    """Orbitals, electrons and twice Sz."""
    orbitals, electrons = header.integer("NORB"), header.integer("NELEC")
    twice_sz = header.integer("MS2", default=electrons % 2)
    if not 2 <= orbitals <= MAX_ORBITALS:
        header.fail("NORB", f"NORB must be from 2 to {MAX_ORBITALS}; got {orbitals}")
    if header.counts_spin_orbitals:
        if orbitals % 2 or orbitals == 2:
            header.fail(
                "NORB", f"with UHF, NORB counts spin orbitals: 4, 6, 8 and so on; got {orbitals}"
            )
        orbitals //= 2
    if not 0 <= electrons <= 2 * orbitals:
        header.fail("NELEC", f"{orbitals} orbitals cannot hold NELEC={electrons} electrons")
    if electrons % 2 and not twice_sz:  # what programs write when they were told no spin
        header.note("MS2", f"{electrons} electrons cannot have MS2=0, so MS2=1 is taken")
        twice_sz = 1
    if (electrons + twice_sz) % 2 or abs(twice_sz) > min(electrons, 2 * orbitals - electrons):
        header.fail(
            "MS2", f"{electrons} electrons in {orbitals} orbitals cannot have MS2={twice_sz}"
        )
    return orbitals, electrons, twice_sz
