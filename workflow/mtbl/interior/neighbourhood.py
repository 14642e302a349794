"""The eigenpairs around a request, of H among given basis states, in all their sectors."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from mtbl.interior.eigenpairs import NearestPairs
from mtbl.interior.matrix import Configurations
from mtbl.interior.request import Interval
from mtbl.interior.tuning import EXACT_CHECK
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State


class Pair(NamedTuple):
    energy: float
    basis: Configurations
    vector: np.ndarray

    def state(self, max_bond: int, negligible: float) -> State:
        return self.basis.state(self.vector, max_bond, negligible)


class Neighbourhood:
    """It grows as it is asked for more."""

    def __init__(self, sectors: list[tuple[Configurations, NearestPairs]]) -> None:
        self._sectors = sorted(sectors, key=lambda sector: -len(sector[0]))

    @classmethod
    def of(
        cls, bases: Iterable[Configurations], centre: float, rng: np.random.Generator
    ) -> "Neighbourhood | None":
        """None if a matrix is too full to factorise."""
        sectors = []
        for basis in bases:
            if (matrix := basis.matrix()) is None:
                return None
            sectors.append((basis, NearestPairs(matrix, centre, rng)))
        return cls(sectors) if all(pairs.is_affordable for _, pairs in sectors) else None

    @classmethod
    def whole(
        cls, h: Hamiltonian, centre: float, rng: np.random.Generator
    ) -> "Neighbourhood | None":
        """Among all states of the allowed sectors; None if they are too many."""
        if not is_small(h):
            return None
        return cls.of((Configurations.of_sector(h, q) for q in h.symmetry.sectors), centre, rng)

    @property
    def energies(self) -> np.ndarray:
        return np.concatenate([pairs.values for _, pairs in self._sectors])

    def cover(self, interval: Callable[[np.ndarray], Interval], least: int, most: int) -> bool:
        """Find `least` pairs, and all in the interval, which may shrink as more are known. Returns
        whether that was possible with no more than `most` in it."""
        while True:
            low, high = interval(energies := self.energies)
            if np.count_nonzero((low <= energies) & (energies <= high)) > most:
                return False
            sectors = [pairs for _, pairs in self._sectors]
            is_short = len(energies) < least
            short = [x for x in sectors if not x.covers(low, high) or (is_short and x.has_more)]
            if not short:
                return True
            nearest = min(short, key=lambda pairs: pairs.reach)
            if not nearest.extend(max(least, nearest.next_count(low, high))):
                return False

    def expected(self, low: float, high: float) -> float:
        """The levels in an interval, at the density of those that are known."""
        return sum(
            np.count_nonzero((low <= own.values) & (own.values <= high))
            * max(1, (high - low) / 2 / own.radius)
            for _, own in self._sectors
            if own.radius
        )

    def pairs(self, low: float, high: float) -> list[Pair]:
        """Those known in this interval, ascending."""
        found = [
            pair
            for basis, own in self._sectors
            for pair in _localised(basis, own, (low <= own.values) & (own.values <= high))
        ]
        return sorted(found, key=lambda pair: pair.energy)


def is_small(h: Hamiltonian) -> bool:
    """Whether the allowed sectors have few enough states to be diagonalised."""
    sizes = list(map(h.symmetry.dimension, h.symmetry.sectors))
    return max(sizes) <= EXACT_CHECK.largest_sector and sum(sizes) <= EXACT_CHECK.largest_total


def _localised(basis: Configurations, pairs: NearestPairs, chosen: np.ndarray) -> list[Pair]:
    """A degenerate level comes as random mixtures, which need a far larger bond than its members
    do that diagonalise a tilted potential."""
    order = np.argsort(pairs.values[chosen], kind="stable")
    values, vectors = pairs.values[chosen][order], pairs.vectors[:, chosen][:, order]
    starts = np.flatnonzero(np.diff(values) > EXACT_CHECK.same_level) + 1
    for level in np.split(np.arange(len(values)), starts):
        if len(level) > 1:
            own = vectors[:, level]
            vectors[:, level] = own @ np.linalg.eigh((own.conj().T * basis.tilt) @ own)[1]
    return [
        Pair(*own) for own in zip(values.tolist(), [basis] * len(values), vectors.T, strict=True)
    ]
