"""A Hamiltonian with its exact levels, and the spectra of sums of commuting parts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

KEPT = 13
"""Levels kept in each sector: the largest k, and one to tell whether k cuts a multiplet."""

Term = tuple[float, list[tuple[str, int]]]
Charge = tuple[float, ...]
Towers = Mapping[Charge, np.ndarray]
"""The lowest energies of each sector, ascending."""


class Level(NamedTuple):
    energy: float
    charges: dict[str, float]


@dataclass(frozen=True)
class Model:
    site: str
    terms: list[Term]
    sector: dict[str, float] | None
    levels: list[Level]
    """The lowest of the sector, or of all sectors if there is none; or those around a request."""
    fcidump: str = ""
    """The text of a molecule's file, which takes the place of the terms."""
    one_body: np.ndarray | None = field(default=None, compare=False)
    """The matrix of free fermions whose levels are too dense to tell apart by energy."""

    @property
    def energies(self) -> np.ndarray:
        return np.array([level.energy for level in self.levels])


def shuffled(model: Model, places: np.ndarray) -> Model:
    """The same model with site i moved to `places[i]`."""
    moved = places.tolist()
    terms = [(value, [(name, moved[i]) for name, i in factors]) for value, factors in model.terms]
    return replace(model, terms=terms)


def merged(alternatives: Iterable[Towers], kept: int = KEPT) -> Towers:
    """The towers of a direct sum."""
    found: dict[Charge, list[np.ndarray]] = {}
    for towers in alternatives:
        for charge, energies in towers.items():
            found.setdefault(charge, []).append(energies)
    return {charge: np.sort(np.concatenate(parts))[:kept] for charge, parts in found.items()}


def joined(parts: Iterable[Towers], kept: int = KEPT) -> Towers:
    """The towers of a sum of independent parts, whose energies and charges add."""

    def join(left: Towers, right: Towers) -> Towers:
        sums = (
            {tuple(x + y for x, y in zip(p, q, strict=True)): np.add.outer(a, b).ravel()}
            for p, a in left.items()
            for q, b in right.items()
        )
        return merged(sums, kept)

    return reduce(join, parts)


def modes(energies: Iterable[float], charge: Charge, kept: int = KEPT) -> Towers:
    """The towers of free fermions, each of which carries this charge."""
    empty = (0,) * len(charge)
    return joined(({empty: np.zeros(1), charge: np.array([energy])} for energy in energies), kept)


def quasiparticles(ground: float, energies: np.ndarray) -> Towers:
    """The tower of free fermions above their ground state, whatever their charges."""
    parts: list[Towers] = [{(): np.array([0, cost])} for cost in np.sort(energies)[:KEPT]]
    return {(): ground + joined(parts)[()]}


def lowest(towers: Towers, names: Sequence[str], sector: Mapping[str, float] | None) -> list[Level]:
    levels = [
        Level(float(energy), charges)
        for charge, energies in towers.items()
        for charges in [dict(zip(names, charge, strict=True))]
        if all(charges[name] == value for name, value in (sector or {}).items())
        for energy in energies
    ]
    return sorted(levels, key=lambda level: level.energy)[:KEPT]


def exchange(i: int, j: int, xy: Any, z: Any) -> list[Term]:
    """xy (Sx Sx + Sy Sy) + z Sz Sz."""
    strengths = {("S+", "S-"): xy / 2, ("S-", "S+"): xy / 2, ("Sz", "Sz"): z}
    return [(float(value), [(a, i), (b, j)]) for (a, b), value in strengths.items()]
