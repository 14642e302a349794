"""Read the FCIDUMP format of Knowles and Handy: a Fortran namelist, then an integral a line."""

import math
import os
import re
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from mtbl.errors import InputError
from mtbl.storage.text import read_text

MAX_ORBITALS = 10_000
INTEGRAL_NOISE = 1e-7
"""The hartrees by which integrals that symmetry makes equal, or zero, may be off in a sound
file."""
UP, DOWN = 0, 1
UNRESTRICTED = [(UP, UP), (DOWN, DOWN), (UP, DOWN), (UP,), (DOWN,)]
"""The spins in the sections of a file with IUHF=1. A line of zeros ends each."""
UNSUPPORTED = {
    "UHF": "integrals over spin orbitals (UHF) are not read; write them with IUHF=1",
    "TREL": "relativistic integrals (TREL) are not read",
    "ST": "similarity-transformed integrals (ST) are not Hermitian",
}

_KEY = re.compile(r"([A-Z][A-Z0-9_]*)\s*=")
_END = re.compile(r"[&$]END|/|^\s*[&$]\s*$")
_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[ED]([+-]?[0-9]+)|([+-][0-9]{3}))?")


@dataclass(frozen=True)
class Integrals:
    """h_ij or (ij|kl) for these spins, with every permutation written out and orbitals from 0."""

    spins: tuple[int, ...]
    indices: np.ndarray
    values: np.ndarray
    lines: np.ndarray


@dataclass(frozen=True)
class Header:
    path: str
    entries: dict[str, tuple[int, list[str]]]
    """The line and the values of each key."""

    def fail(self, where: int | str, message: str) -> NoReturn:
        """`where` is a line or a key."""
        line = self.entries.get(where, (1, []))[0] if isinstance(where, str) else where
        raise InputError(f"{self.path}, line {line}: {message}")

    def integers(self, key: str) -> list[int]:
        numbers = []
        for word in self.entries[key][1] if key in self.entries else []:
            if not (match := re.fullmatch(r"(?:([0-9]{1,4})\*)?([+-]?[0-9]{1,9})", word)):
                self.fail(key, f"{key} must hold whole numbers; got {word[:40]!r}")
            numbers += [int(match[2])] * int(match[1] or 1)  # Fortran writes 1,1,1 as 3*1
        return numbers

    def integer(self, key: str, default: int | None = None) -> int:
        if key not in self.entries:
            return self.fail(key, f"the header has no {key}") if default is None else default
        if len(numbers := self.integers(key)) != 1:
            self.fail(key, f"{key} must be one whole number; got {len(numbers)}")
        return numbers[0]

    def is_set(self, key: str) -> bool:
        words = self.entries[key][1] if key in self.entries else []
        return any(word.strip(".") not in ("0", "F", "FALSE") for word in words)


@dataclass(frozen=True)
class Fcidump:
    header: Header
    orbitals: int
    electrons: int
    twice_sz: int
    core_energy: float
    integrals: list[Integrals]
    """One for each entry of UNRESTRICTED."""


def read_fcidump(path: str | os.PathLike[str]) -> Fcidump:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name an FCIDUMP file; got {path!r}")
    lines = [re.split("[!#]", line)[0] for line in read_text(path).upper().split("\n")]
    header, length = _header(str(path), lines)
    for key, reason in UNSUPPORTED.items():
        if header.is_set(key) and not (key == "UHF" and header.is_set("IUHF")):
            header.fail(key, reason)
    orbitals, electrons = header.integer("NORB"), header.integer("NELEC")
    twice_sz = header.integer("MS2", default=electrons % 2)
    if not 2 <= orbitals <= MAX_ORBITALS:
        header.fail("NORB", f"NORB must be from 2 to {MAX_ORBITALS}; got {orbitals}")
    if not 0 <= electrons <= 2 * orbitals:
        header.fail("NELEC", f"{orbitals} orbitals cannot hold NELEC={electrons} electrons")
    if (electrons + twice_sz) % 2 or abs(twice_sz) > min(electrons, 2 * orbitals - electrons):
        header.fail(
            "MS2", f"{electrons} electrons in {orbitals} orbitals cannot have MS2={twice_sz}"
        )

    numbered = [(n, line) for n, line in enumerate(lines, 1) if n > length and line.strip()]
    table = np.array([(n, *_row(header, n, line, orbitals)) for n, line in numbered]).reshape(-1, 6)
    return Fcidump(header, orbitals, electrons, twice_sz, *_sections(header, table, length))


def _header(path: str, lines: list[str]) -> tuple[Header, int]:
    """The header, and the number of its last line."""
    header = Header(path, {})
    start = next((n for n, line in enumerate(lines) if line.strip()), 0)
    if not (opening := re.match(r"\s*[&$]\s*FCI\b", lines[start])):
        header.fail(start + 1, "an FCIDUMP file must begin with &FCI")
    words: list[str] = []
    for number, line in enumerate([lines[start][opening.end() :], *lines[start + 1 :]], start + 1):
        inside, *after = _END.split(line, maxsplit=1)
        continued, *pairs = _KEY.split(inside)
        words += continued.replace(",", " ").split()
        for key, text in zip(pairs[::2], pairs[1::2], strict=True):
            if key in header.entries:
                header.fail(number, f"{key} is given twice")
            words = text.replace(",", " ").split()
            header.entries[key] = number, words
        if after:
            if after[0].strip(" \t,/").replace("&END", ""):
                header.fail(number, "nothing may follow the end of the header on its line")
            return header, number
    header.fail(start + 1, "the header that begins here has no &END or /")


def _row(header: Header, number: int, line: str, orbitals: int) -> tuple[float, ...]:
    words = line.replace(",", " ").split()
    value = _NUMBER.fullmatch(words[0]) if len(words) == 5 else None
    if not (value and all(w.isascii() and w.isdigit() and len(w) < 10 for w in words[1:])):
        header.fail(
            number, f"expected a real number and four orbital indices; got {line.strip()[:80]!r}"
        )
    integral, indices = float(f"{value[1]}e{value[2] or value[3] or 0}"), list(map(int, words[1:]))
    if not math.isfinite(integral):
        header.fail(number, f"{words[0][:40]} is too large")
    if max(indices) > orbitals:
        header.fail(number, f"there is no orbital {max(indices)}, since NORB={orbitals}")
    used = 4 - indices.count(0)
    if used == 3 or 0 in indices[:used]:
        header.fail(number, "the indices must be i j k l, i j 0 0, i 0 0 0 or 0 0 0 0, from 1 on")
    return integral, *indices


def _sections(header: Header, table: np.ndarray, length: int) -> tuple[float, list[Integrals]]:
    """The core energy and the integrals, from rows of (line, value, i, j, k, l)."""
    rank = np.count_nonzero(table[:, 2:], axis=1)  # 1 is an orbital energy, which H does not need
    constants, last = table[rank == 0], int(table[-1, 0]) if len(table) else length
    if not header.is_set("IUHF"):
        if not len(constants):
            header.fail(
                last,
                "the file ends without its core energy, so it may be cut short; "
                "if that is zero, add the line 0.0 0 0 0 0",
            )
        if len(constants) > 1:
            header.fail(
                int(constants[1, 0]),
                f"the core energy was given on line {constants[0, 0]:.0f} already; "
                "an unrestricted file needs IUHF=1",
            )
        rows = [table[rank == 2 * len(spins)] for spins in UNRESTRICTED]
    else:
        if len(constants) != len(UNRESTRICTED) + 1 or constants[:-1, 1].any():
            header.fail(
                last,
                "with IUHF=1 the file needs five sections, each ended by 0.0 0 0 0 0, "
                "and then the core energy",
            )
        section = np.cumsum(rank == 0)
        expected = np.array([2 * len(spins) for spins in UNRESTRICTED] + [0, 0])[section]
        for line in table[(rank > 1) & (rank != expected), 0]:
            header.fail(
                int(line), "with IUHF=1 three two-electron sections come first, then two more"
            )
        rows = [table[(rank > 1) & (section == n)] for n in range(len(UNRESTRICTED))]
    found = [_expand(header, part, spins) for part, spins in zip(rows, UNRESTRICTED, strict=True)]
    return float(constants[-1, 1]), found


def _expand(header: Header, table: np.ndarray, spins: tuple[int, ...]) -> Integrals:
    """A line sets each integral that symmetry makes equal to it, so none is counted twice."""
    conjugate = [1, 0, 3, 2][: 2 * len(spins)]
    orders = [sorted(conjugate), conjugate]
    general = header.is_set("IGENERAL" if len(spins) == 2 else "ITGENERAL")  # as block2 writes
    if len(spins) == 2 and not general:
        orders += [[1, 0, 2, 3], [0, 1, 3, 2]]
        if spins[0] == spins[1] or not header.is_set("IUHF"):
            orders += [order[2:] + order[:2] for order in orders]
    lines, values = table[:, 0].astype(int), table[:, 1]
    # Line by line, so that the first line to set an integral sets all of its permutations.
    indices = (table[:, 2:].astype(int) - 1)[:, orders].reshape(-1, len(conjugate))
    keys = indices @ MAX_ORBITALS ** np.arange(len(conjugate))
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    source = first // len(orders)
    setter = source[inverse[:: len(orders)]]
    for row in np.flatnonzero(abs(values - values[setter]) > INTEGRAL_NOISE * (1 + abs(values))):
        header.fail(
            int(lines[row]),
            f"this integral contradicts line {lines[setter[row]]}, to which it must be equal",
        )
    if general:
        alone = ~np.isin(keys[1::2], keys[::2]) & (abs(values) > INTEGRAL_NOISE)
        for line in lines[alone]:
            header.fail(int(line), "this integral lacks its transpose, so H is not Hermitian")
    return Integrals(spins, indices[first], values[source], lines[source])
