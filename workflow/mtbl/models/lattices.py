"""Lattices for the built-in models.

A strip has Lx columns of Ly unit cells, and the MPS runs up one column after another: cell (x, y)
is number x * Ly + y. `cylinder` joins the ends of each column, `periodic` those of the strip.
"""

import re
from collections.abc import Callable, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from mtbl.errors import InputError
from mtbl.models.graph import Bond, Lattice, check_flag, check_length
from mtbl.values import is_integer, is_list

__all__ = [
    "Lattice",
    "chain",
    "complete",
    "from_bonds",
    "honeycomb",
    "ladder",
    "square",
    "triangular",
]

Geometry = Lattice | str | Sequence[Sequence[int]] | None
"""What a model takes as `lattice`."""
MAX_SITES = 100_000
MAX_COMPLETE = 2000
"""Sites; that is two million bonds."""


class _Step(NamedTuple):
    """A bond from site `a` of a cell to site `b` of the cell that lies (dx, dy) further."""

    direction: str
    dx: int
    dy: int
    a: int = 0
    b: int = 0


def chain(L: int, periodic: bool = False) -> Lattice:
    """Bond i starts at site i."""
    check_length(L)
    check_flag(periodic=periodic)
    first, second = (
        tuple(Bond(i, (i + n) % L, "x") for i in range(L if periodic else L - n)) for n in (1, 2)
    )
    return Lattice(L, first, second)


def ladder(length: int, legs: int = 2, periodic: bool = False) -> Lattice:
    """Directions leg and rung. Second neighbours lie on the diagonals."""
    return _strip(length, legs, False, periodic, [_Step("rung", 0, 1), _Step("leg", 1, 0)], _CROSS)


def square(Lx: int, Ly: int, cylinder: bool = False, periodic: bool = False) -> Lattice:
    """Directions x and y. Second neighbours lie on the diagonals."""
    return _strip(Lx, Ly, cylinder, periodic, [_Step("y", 0, 1), _Step("x", 1, 0)], _CROSS)


def triangular(Lx: int, Ly: int, cylinder: bool = False, periodic: bool = False) -> Lattice:
    """The square lattice and its diagonal xy, from (x, y) to (x + 1, y + 1): a YC cylinder."""
    first = [_Step("y", 0, 1), _Step("x", 1, 0), _Step("xy", 1, 1)]
    second = [_Step("", 1, -1), _Step("", 1, 2), _Step("", 2, 1)]
    return _strip(Lx, Ly, cylinder, periodic, first, second)


def honeycomb(Lx: int, Ly: int, cylinder: bool = False, periodic: bool = False) -> Lattice:
    """Cells of two sites A, B, joined by a z bond; B has x and y bonds to the next cells' A."""
    first = [_Step("z", 0, 0, 0, 1), _Step("y", 0, 1, 1, 0), _Step("x", 1, 0, 1, 0)]
    second = [_Step("", *shift, a, a) for a in (0, 1) for shift in ((0, 1), (1, -1), (1, 0))]
    return _strip(Lx, Ly, cylinder, periodic, first, second)


def complete(L: int) -> Lattice:
    """Every pair once: (0, 1), (0, 2), ... (1, 2), ..."""
    check_length(L)
    if L > MAX_COMPLETE:
        raise InputError(f"L must be at most {MAX_COMPLETE} if all pairs are coupled; got {L}")
    return Lattice(L, tuple(Bond(i, j, "") for i, j in combinations(range(L), 2)), ())


def from_bonds(bonds: Any, L: int | None = None) -> Lattice:
    """Any pairs (i, j) of sites, counted from 0. L is needed only if the last site has no bond."""
    if not (is_list(bonds) and len(bonds)):
        raise InputError(f"lattice must be a name or a list of bonds [i, j]; got {bonds!r}")
    if L is not None:
        check_length(L)
    size = MAX_SITES if L is None else L
    for number, bond in enumerate(bonds, 1):
        if not (
            is_list(bond)
            and len(bond) == 2
            and all(is_integer(site) and 0 <= site < size for site in bond)
            and bond[0] != bond[1]
        ):
            raise InputError(
                f"lattice: bond {number} must be two different sites from 0 to {size - 1}; "
                f"got {bond!r}"
            )
    checked = tuple(Bond(int(i), int(j), "") for i, j in bonds)
    return Lattice(L or 1 + max(max(i, j) for i, j, _ in checked), checked)


def as_lattice(L: int | Lattice | None, periodic: bool, lattice: Geometry) -> Lattice:
    """The lattice that a model's three arguments name. A `Lattice` may stand in the place of L."""
    check_flag(periodic=periodic)
    if isinstance(L, Lattice):
        if lattice is not None:
            raise InputError("lattice is given twice, the first time in the place of L")
        L, lattice = None, L
    name = lattice.strip().lower() if isinstance(lattice, str) else None
    is_chain = lattice is None or name == "chain"
    if periodic and not is_chain:
        raise InputError(
            "periodic=True is for chains; a lattice has its own, as in ladder:8:periodic "
            "or square:8x4:cylinder"
        )
    if is_chain or name == "complete":
        if L is None:
            raise InputError("L is missing; give the number of sites, or a lattice with its size")
        return chain(L, periodic) if is_chain else complete(L)
    if name is not None:
        lattice = _named(name)
    elif not isinstance(lattice, Lattice):
        lattice = from_bonds(lattice, L)
    if L is not None and L != lattice.L:
        raise InputError(f"L is {L!r}, but the lattice has {lattice.L} sites; leave L out")
    return lattice


_CROSS = [_Step("", 1, -1), _Step("", 1, 1)]
_STRIPS: dict[str, Callable[..., Lattice]] = {
    "square": square,
    "triangular": triangular,
    "honeycomb": honeycomb,
}
_NAME = re.compile(r"([a-z]+):([0-9]{1,9})(?:x([0-9]{1,9}))?((?::cylinder|:periodic)*)")


def _named(name: str) -> Lattice:
    if match := _NAME.fullmatch(name.replace(" ", "").replace("\N{MULTIPLICATION SIGN}", "x")):
        kind, length, width, ends = match.groups()
        cylinder, periodic = "cylinder" in ends, "periodic" in ends
        if kind in _STRIPS and width:
            return _STRIPS[kind](int(length), int(width), cylinder, periodic)
        if kind == "ladder" and not cylinder:
            return ladder(int(length), int(width or 2), periodic)
    raise InputError(
        f"lattice {name!r} is unknown. Write chain, complete, ladder:8, ladder:8x3, square:8x4, "
        "triangular:8x4 or honeycomb:8x4; the last three may end in :cylinder, and a ladder too "
        "in :periodic"
    )


def _strip(
    Lx: int, Ly: int, cylinder: bool, periodic: bool, first: list[_Step], second: list[_Step]
) -> Lattice:
    check_flag(cylinder=cylinder, periodic=periodic)
    cell = 1 + max(step.b for step in first)
    if not all(is_integer(n) and n >= 1 for n in (Lx, Ly)) or not 2 <= cell * Lx * Ly <= MAX_SITES:
        raise InputError(
            f"lattice sizes must be whole numbers that give 2 to {MAX_SITES} sites; "
            f"got {Lx!r} by {Ly!r}"
        )
    least = 3 if cell == 1 else 2
    for closed, size, what in ((cylinder, Ly, "width"), (periodic, Lx, "length")):
        if closed and size < least:
            raise InputError(
                f"lattice: a closed {what} must be at least {least}, or bonds coincide; got {size}"
            )

    def bonds(steps: list[_Step]) -> tuple[Bond, ...]:
        return tuple(
            Bond(cell * (x * Ly + y) + a, cell * ((x + dx) % Lx * Ly + (y + dy) % Ly) + b, name)
            for x, y, (name, dx, dy, a, b) in product(range(Lx), range(Ly), steps)
            if (periodic or x + dx < Lx) and (cylinder or 0 <= y + dy < Ly)
        )

    return Lattice(cell * Lx * Ly, bonds(first), bonds(second))
