"""The lines after the header, as a table of numbers."""

import math
import re

import numpy as np

from mtbl.models.fcidump.header import Header
from mtbl.models.fcidump.integrals import INTEGRAL_NOISE

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[ED]([+-]?[0-9]+)|([+-][0-9]{3}))?")
_BRACKETED = re.compile(r"^\s*\(([^(),]+),([^(),]+)\)")
_DECIMAL_COMMA = re.compile(r"\s*[+-]?[0-9]+,[0-9]+(?:[ED][+-]?[0-9]+)?\s")


def read_rows(header: Header, lines: list[str], start: int) -> np.ndarray:
    """Rows of (line, value, i, j, k, l), from the lines after number `start`."""
    numbered = [(n, line) for n, line in enumerate(lines, 1) if n > start and line.strip()]
    return np.array([(n, *_row(header, n, line)) for n, line in numbered]).reshape(-1, 6)


def _row(header: Header, number: int, line: str) -> tuple[float, ...]:
    words = _BRACKETED.sub(r"\1 \2 ", line).replace(",", " ").split()
    parts = [match for word in words[:-4] if (match := _NUMBER.fullmatch(word))]
    is_sound = len(words) == 5 or (len(words) == 6 and not _DECIMAL_COMMA.match(line))
    if not (
        is_sound
        and len(parts) == len(words) - 4
        and all(w.isascii() and w.isdigit() and len(w) < 10 for w in words[-4:])
    ):
        header.fail(
            number, f"expected a real number and four orbital indices; got {line.strip()[:80]!r}"
        )
    value, *imaginary = (float(f"{part[1]}e{part[2] or part[3] or 0}") for part in parts)
    if not math.isfinite(value):
        header.fail(number, f"{words[0][:40]} is too large")
    if imaginary and abs(imaginary[0]) > INTEGRAL_NOISE:
        header.fail(
            number,
            f"this integral has the imaginary part {imaginary[0]:g}; only real ones are read",
        )
    indices = list(map(int, words[-4:]))
    used = 4 - indices.count(0)
    if used == 3 or 0 in indices[:used]:
        header.fail(number, "the indices must be i j k l, i j 0 0, i 0 0 0 or 0 0 0 0, from 1 on")
    return value, *indices
