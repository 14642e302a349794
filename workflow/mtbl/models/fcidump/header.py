"""The namelist that opens an FCIDUMP file."""

import re
from dataclasses import dataclass, field, replace
from typing import NoReturn

import numpy as np

from mtbl.errors import InputError

UNSUPPORTED = {
    "TREL": "relativistic integrals (TREL) are not read",
    "ST": "similarity-transformed integrals (ST) are not Hermitian",
}
STANDARD_KEYS = {"NORB", "NELEC", "MS2", "ORBSYM", "ISYM"}
DIALECT_KEYS = {"UHF", "IUHF", "IGENERAL", "ITGENERAL", "SYMLZ", "NPROP", "PROPBITLEN"}
HARMLESS_KEYS = {"OCC", "CLOSED", "FROZEN", "FOCK", "PNTGRP", "SYML"}
"""These describe the orbitals or a reference determinant, and leave H as it is."""

_KEY = re.compile(r"([A-Z][A-Z0-9_]*)\s*=")
_END = re.compile(r"[&$]END|/|^\s*[&$]\s*$")


@dataclass(frozen=True)
class Header:
    path: str
    entries: dict[str, tuple[int, list[str]]]
    """The line and the values of each key."""
    text: str
    """As it was typed, which hints at the program that wrote it."""
    notes: list[str] = field(default_factory=list)
    """What the user must be warned of."""

    def fail(self, where: int | str, message: str) -> NoReturn:
        """`where` is a line or a key."""
        raise InputError(self._located(where, message))

    def note(self, where: int | str, message: str) -> None:
        self.notes.append(self._located(where, message))

    def integers(self, key: str) -> list[int]:
        numbers = []
        for word in self.entries[key][1] if key in self.entries else []:
            if not (match := re.fullmatch(r"(?:([0-9]{1,4})\*)?([+-]?[0-9]{1,18})", word)):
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

    @property
    def counts_spin_orbitals(self) -> bool:
        """Whether NORB, the labels and the indices run over up, down, up, down and so on."""
        return self.is_set("UHF") and not self.is_set("IUHF")

    def labels(self, key: str) -> np.ndarray:
        """The label of each orbital and spin."""
        given, count = self.integers(key), self.integer("NORB")
        if len(given) < count or any(given[count:]):  # Fortran writes the unused zeros too
            self.fail(key, f"{key} has {len(given)} labels, but NORB={count}")
        return np.repeat(given[:count], 1 if self.counts_spin_orbitals else 2).reshape(-1, 2)

    def _located(self, where: int | str, message: str) -> str:
        line = self.entries.get(where, (1, []))[0] if isinstance(where, str) else where
        return f"{self.path}, line {line}: {message}"


def read_header(path: str, lines: list[str]) -> tuple[Header, int]:
    """The header, and the number of its last line."""
    header, length = _namelist(path, lines)
    for key, reason in UNSUPPORTED.items():
        if header.is_set(key):
            header.fail(key, reason)
    known = STANDARD_KEYS | DIALECT_KEYS | HARMLESS_KEYS | UNSUPPORTED.keys()
    if unknown := [key for key in header.entries if key not in known]:
        header.note(
            unknown[0],
            f"unknown and ignored in the header: {', '.join(unknown)}; "
            "the results hold only if the integrals have their usual meaning",
        )
    return header, length


def _namelist(path: str, lines: list[str]) -> tuple[Header, int]:
    header = Header(path, {}, "")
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
            return replace(header, text="\n".join(lines[:number])), number
    header.fail(start + 1, "the header that begins here has no &END or /")
