"""The problems of the census. A family and a seed decide each one."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from census import (
    bound,
    first_order,
    free,
    glasses,
    interacting,
    interior,
    molecules,
    requests,
    topological,
)
from census.model import KEPT, Model
from census.requests import Request
from mtbl.models import from_fcidump, from_terms

MAX_BOND = 128
FULL_BOND = 256
"""Holds any state of 16 sites."""


class Family(NamedTuple):
    draw: Callable[[np.random.Generator, int, bool], Model]
    lengths: Sequence[int]
    tol: float
    """A variance that MAX_BOND can reach at the longest length."""
    exact_by: str
    largest_k: int = KEPT - 1
    """Smaller where each state is slow, or where so many would visit every well anyway."""
    is_glass: bool = False
    ask: Callable[[np.random.Generator, np.ndarray, int, float], Request] | None = None
    """Draws a shift or a window. Without it, the lowest levels are wanted."""
    max_bond: int = MAX_BOND


def _named(families: list[Family]) -> dict[str, Family]:
    return {family.draw.__name__: family for family in families}


CHAINS = _named(
    [
        Family(free.strong_disorder, range(24, 101), 1e-8, "free fermions"),
        Family(interacting.clusters, range(24, 73), 1e-8, "diagonalising each cluster"),
        Family(free.quasiperiodic, range(24, 73), 1e-7, "free fermions"),
        Family(free.random_ising, range(24, 101), 1e-8, "Majorana fermions"),
        Family(free.wells, range(24, 101), 1e-8, "free fermions"),
        Family(interacting.spin_glass, range(24, 101), 1e-8, "dynamic programming", is_glass=True),
        Family(free.trap, range(24, 73), 1e-7, "free fermions"),
        Family(interacting.heisenberg, range(24, 49), 1e-6, "Bethe equations"),
        Family(free.weak_disorder, range(24, 65), 1e-7, "free fermions"),
        Family(interacting.few_magnons, range(24, 49), 1e-8, "sparse diagonalisation"),
        Family(free.dimerised, range(24, 101), 1e-7, "free fermions"),
        Family(free.spinful, range(24, 41), 1e-6, "free fermions"),
        Family(interacting.repeated_clusters, range(24, 73), 1e-8, "diagonalising each cluster"),
        Family(free.kitaev, range(24, 101), 1e-8, "Majorana fermions"),
        Family(free.clean, range(24, 49), 1e-6, "free fermions"),
        Family(interacting.frustrated, range(24, 101), 1e-8, "dynamic programming"),
        Family(free.second_neighbour, range(24, 65), 1e-7, "free fermions"),
        Family(interacting.random_xxz, [20], 1e-8, "sparse diagonalisation"),
    ]
)
_CYLINDERS = [L for L in range(42, 73) if L % 5 == 0 or L % 6 == 0]
FAR_APART = _named(
    [
        Family(first_order.ladder, range(16, 23, 2), 1e-6, "diagonalising each segment"),
        Family(first_order.ising_ladder, range(128, 177, 2), 1e-6, "Majorana fermions", 4),
        Family(first_order.vacancies, range(42, 65, 2), 1e-6, "free fermions", 6),
        Family(first_order.metamagnet, range(42, 65), 1e-6, "free fermions", 6),
        Family(glasses.torus_glass, [20], 1e-8, "dynamic programming", is_glass=True),
        Family(glasses.cylinder_glass, _CYLINDERS, 1e-8, "dynamic programming", is_glass=True),
        Family(glasses.quantum_glass, range(16, 19), 1e-7, "sparse diagonalisation", is_glass=True),
        Family(free.shuffled_chain, range(42, 57), 1e-7, "free fermions", 3),
        Family(bound.droplet, range(18, 27), 1e-8, "sparse diagonalisation", 4),
        Family(bound.bound_magnons, range(42, 61), 1e-8, "sparse diagonalisation"),
        Family(topological.toric_code, range(44, 90, 3), 1e-8, "Majorana fermions"),
        Family(molecules.hydrogen, range(6, 9), 1e-6, "full configuration interaction", 6),
    ]
)
"""The families whose low states lie far apart: no local change leads from one to another."""
FAMILIES = CHAINS | FAR_APART
"""Those that ask for the lowest levels."""

_small = partial(Family, tol=1e-10, largest_k=6, ask=requests.anywhere, max_bond=FULL_BOND)
_low = partial(
    Family, lengths=range(24, 41), exact_by="free fermions", largest_k=4, ask=requests.low
)
_deep = partial(Family, lengths=range(20, 31), tol=1e-10, exact_by="free fermions", largest_k=3)
SMALL_SECTORS = _named(
    [
        _small(interior.thermal_xxz, range(10, 14), exact_by="dense diagonalisation"),
        _small(interior.localised_xxz, range(10, 14), exact_by="dense diagonalisation"),
        _small(interior.heisenberg_ring, range(9, 13), exact_by="dense diagonalisation"),
        _small(interior.flux_ring, range(12, 17), exact_by="free fermions"),
    ]
)
NEAR_AN_END = _named(
    [
        _low(interior.low_clean, tol=1e-6),
        _low(interior.low_disordered, tol=1e-7),
        _low(interior.low_dimerised, tol=1e-7),
        _low(interior.low_complex, tol=1e-7),
        _low(interior.near_the_top, tol=1e-7, ask=requests.high),
        _low(interior.degenerate_modes, lengths=range(5, 8), tol=1e-6, exact_by="normal modes"),
    ]
)
FAR_INSIDE = _named(
    [
        Family(
            interior.oscillators, range(6, 9), 1e-6, "normal modes", 3, ask=requests.vibrational
        ),
        _deep(interior.deep_nearest, ask=requests.central),
        _deep(interior.deep_sample, ask=requests.sample),
    ]
)
SHIFTS = SMALL_SECTORS | NEAR_AN_END | FAR_INSIDE
"""Those that ask for the levels at a shift or in a window."""
EVERY_FAMILY = FAMILIES | SHIFTS


@dataclass(frozen=True)
class Problem:
    """Solved by `mtbl.eigsh(p.H, p.k, **p.options)`, which should return `p.levels`."""

    model: Model
    L: int
    k: int
    tol: float
    max_bond: int = MAX_BOND
    request: Request | None = None
    """With a window, k is the number of its levels, which the solver is not told."""

    @cached_property
    def H(self) -> Any:
        if not self.model.fcidump:
            return from_terms(self.model.terms, self.L, sites=self.model.site)
        with TemporaryDirectory() as folder:
            (path := Path(folder, "FCIDUMP")).write_text(self.model.fcidump, encoding="utf-8")
            return from_fcidump(path)

    @property
    def options(self) -> dict[str, Any]:
        asked = self.request.options if self.request else {}
        return {"tol": self.tol, "max_bond": self.max_bond, "sector": self.model.sector} | asked

    @property
    def levels(self) -> np.ndarray:
        energies = self.model.energies
        return self.request.among(energies, self.k) if self.request else energies[: self.k]

    @property
    def sectors(self) -> list[dict[str, float]]:
        """The charges of each level, which only the peers are told."""
        return [level.charges for level in self.model.levels[: self.k]]


def problem(family: str, seed: int, L: int | None = None) -> Problem:
    """Odd seeds ask for a sector, where the family leaves a choice. `L` overrides the length."""
    kind, rng = EVERY_FAMILY[family], np.random.default_rng([crc32(family.encode()), seed])
    # The cube puts half of the lengths in the lowest eighth of the range of log L.
    shortest, longest = kind.lengths[0], kind.lengths[-1]
    aim = shortest * (longest / shortest) ** (rng.random() ** 3)
    drawn = min(kind.lengths, key=lambda length: abs(length - aim))
    k = int(rng.integers(1, kind.largest_k + 1))
    while True:  # now and then the couplings make all the low levels one narrow band
        model = kind.draw(rng, L or drawn, seed % 2 == 1)
        with suppress(requests.TooDenseError):
            request = kind.ask(rng, model.energies, k, kind.tol) if kind.ask else None
            break
    k = len(request.among(model.energies, k)) if request else min(k, len(model.levels))
    return Problem(model, L or drawn, k, kind.tol, kind.max_bond, request)


def in_order(families: Iterable[str], seeds: Iterable[int]) -> list[tuple[str, int]]:
    """Every family for one seed, then for the next, so that any prefix is a fair sample."""
    return [(family, seed) for seed, family in product(seeds, families)]
