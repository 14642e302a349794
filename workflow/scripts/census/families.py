"""The problems of the census. A family and a seed decide each one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from census import free, interacting
from census.model import KEPT, Model
from mtbl.models import from_terms

MAX_BOND = 128


class Family(NamedTuple):
    draw: Callable[[np.random.Generator, int, bool], Model]
    longest: int
    tol: float
    """A variance that MAX_BOND can reach at the longest length."""
    exact_by: str
    shortest: int = 24


FAMILIES = {
    family.draw.__name__: family
    for family in [
        Family(free.strong_disorder, 100, 1e-8, "free fermions"),
        Family(interacting.clusters, 72, 1e-8, "diagonalising each cluster"),
        Family(free.quasiperiodic, 72, 1e-7, "free fermions"),
        Family(free.random_ising, 100, 1e-8, "Majorana fermions"),
        Family(free.wells, 100, 1e-8, "free fermions"),
        Family(interacting.spin_glass, 100, 1e-8, "dynamic programming"),
        Family(free.trap, 72, 1e-7, "free fermions"),
        Family(interacting.heisenberg, 48, 1e-6, "Bethe equations"),
        Family(free.weak_disorder, 64, 1e-7, "free fermions"),
        Family(interacting.few_magnons, 48, 1e-8, "sparse diagonalisation"),
        Family(free.dimerised, 100, 1e-7, "free fermions"),
        Family(free.spinful, 40, 1e-6, "free fermions"),
        Family(interacting.repeated_clusters, 72, 1e-8, "diagonalising each cluster"),
        Family(free.kitaev, 100, 1e-8, "Majorana fermions"),
        Family(free.clean, 48, 1e-6, "free fermions"),
        Family(interacting.frustrated, 100, 1e-8, "dynamic programming"),
        Family(free.second_neighbour, 64, 1e-7, "free fermions"),
        Family(interacting.random_xxz, 20, 1e-8, "sparse diagonalisation", shortest=20),
    ]
}


@dataclass(frozen=True)
class Problem:
    """Solved by `mtbl.eigsh(p.H, p.k, **p.options)`, which should return `p.levels`."""

    model: Model
    L: int
    k: int
    tol: float
    max_bond: int = MAX_BOND

    @cached_property
    def H(self) -> Any:
        return from_terms(self.model.terms, self.L, sites=self.model.site)

    @property
    def options(self) -> dict[str, Any]:
        return {"tol": self.tol, "max_bond": self.max_bond, "sector": self.model.sector}

    @property
    def levels(self) -> np.ndarray:
        return np.array([level.energy for level in self.model.levels[: self.k]])

    @property
    def sectors(self) -> list[dict[str, float]]:
        """The charges of each level, which only the peers are told."""
        return [level.charges for level in self.model.levels[: self.k]]


def problem(family: str, seed: int, L: int | None = None) -> Problem:
    """Odd seeds ask for a sector, where the family leaves a choice. `L` overrides the length."""
    kind, rng = FAMILIES[family], np.random.default_rng([crc32(family.encode()), seed])
    # The cube puts half of the lengths in the lowest eighth of the range of log L.
    drawn = round(kind.shortest * (kind.longest / kind.shortest) ** (rng.random() ** 3))
    k = int(rng.integers(1, KEPT))
    model = kind.draw(rng, L or drawn, seed % 2 == 1)
    return Problem(model, L or drawn, min(k, len(model.levels)), kind.tol)


def in_order(families: Iterable[str], seeds: Iterable[int]) -> list[tuple[str, int]]:
    """Every family for one seed, then for the next, so that any prefix is a fair sample."""
    return [(family, seed) for seed, family in product(seeds, families)]
