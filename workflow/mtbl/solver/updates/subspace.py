"""Rayleigh-Ritz among the states of a sector after their sweeps, which cannot rotate close levels.

See Parlett, The Symmetric Eigenvalue Problem, chapter 11.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from mtbl import parallel
from mtbl.graphs import leaders
from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.ritz import level_shift, unrotated
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.precision import TIE, rounding
from mtbl.scheduler.candidate import Candidate


@dataclass(frozen=True)
class MixingTuning:
    """The tests for mixed states and for a worthwhile rotation. A spread is a variance's root."""

    neighbours: int = 4
    """A state is checked for mixing with so many below it. Sweeps do part more distant levels."""
    tolerated_overlap: float = 0.3
    """The overlap with a lower state, over the larger spread, that truncation alone leaves."""
    largest_overlap: tuple[float, float, float] = (10, 1e-4, 0.1)
    """So many times that, but within these limits, is too much to leave to a penalty."""
    unchanged: float = 0.99
    """A Ritz vector with this much of the old state is that state, unless its energy differs."""
    shown: float = 0.01
    """Or unless it overlaps so much with a new one: half of what a run may end with."""
    ignored_weight: float = 0.03
    """A smaller weight in a Ritz vector, over the least spread, is not worth adding."""
    roundings: float = 10
    """The error of a matrix element between two states, over the rounding of an energy."""
    last_rotated: int = 4
    last_disturbed: int = 15
    """The last sweeps at a bond after which a state is rotated, or swept again for an overlap.
    Truncation may undo either, and the run must end."""


MIXING = MixingTuning()


@dataclass
class SubspaceDiagonalisation:
    """Replaces each group of mixed candidates by its Ritz vectors, where that helps."""

    hamiltonian: Hamiltonian
    max_bond: int
    tol: float
    rng: np.random.Generator

    def __call__(
        self, members: list[Candidate], moved: Collection[State]
    ) -> tuple[list[Candidate], list[int]]:
        """The members, and the places of those that have fallen into the span of lower ones.

        Also marks the members that a lower one, among those `moved`, has come to overlap.
        """
        members, fallen = sorted(members, key=lambda c: c.energy), list[int]()
        if len(members) < 2:
            return members, fallen
        rows = parallel.each(lambda j: self._contacts(members, moved, j), range(len(members)))
        groups = leaders(np.array([row for row, _ in rows]))
        for i, (_, is_disturbed) in enumerate(rows):
            if is_disturbed and members[i].updates <= MIXING.last_disturbed:
                members[i] = replace(members[i], is_disturbed=True)
        for group in np.unique(groups):
            places = np.flatnonzero(groups == group).tolist()
            if len(places) > 1 and min(members[i].updates for i in places) <= MIXING.last_rotated:
                parted = self._parted([members[i] for i in places])
                fallen += places[len(parted) :]
                for i, new in zip(places, parted, strict=False):
                    members[i] = new
        return members, sorted(fallen)

    def _contacts(
        self, members: list[Candidate], moved: Collection[State], j: int
    ) -> tuple[np.ndarray, bool]:
        """The lower states that the jth is mixed with, and whether one moved to overlap it."""
        own, is_mixed, is_disturbed = members[j], np.zeros(len(members), bool), False
        for i, other in enumerate(members[:j]):
            if other.state not in moved and own.state not in moved:
                continue
            is_near = j - i <= MIXING.neighbours
            operator = self.hamiltonian.one_and_h if is_near else own.state.identity
            overlap, *element = elements([other.state], operator, own.state)[:, 0]
            is_mixed[i] = abs(overlap) > _largest_overlap(own, other)
            if is_near:
                shift = level_shift(other.energy, own.energy, overlap, element[0])
                noise = min(own.variance, other.variance) + MIXING.roundings * rounding(own.energy)
                is_mixed[i] |= shift > noise
            is_disturbed |= other.state in moved and abs(overlap) > _tolerated(own, other)
        return is_mixed, is_disturbed

    def _parted(self, members: list[Candidate]) -> list[Candidate]:
        """The members' Ritz vectors, if truncation leaves those better; fewer if dependent."""
        space = MPSSpace(self.hamiltonian, members[0].state.charge, self.max_bond, self.rng)
        basis = Basis.of(space, 1, *[c.state for c in members])
        overlaps, projected = matrices = basis.matrices()
        x = orthonormal_combinations(overlaps)
        values, vectors = np.linalg.eigh(x.conj().T @ projected @ x)
        degenerate = MIXING.roundings * rounding(values[0])
        weights = unrotated(x @ vectors, matrices, range(len(members)), degenerate)
        least_spread = sqrt(min(1, *(c.variance for c in members)))
        weights[np.abs(weights) < MIXING.ignored_weight * least_spread] = 0
        limits = [[_largest_overlap(a, b) for a in members] for b in members]
        is_overlapping = (np.abs(overlaps - np.eye(len(members))) > limits).any(axis=0)
        is_unchanged, count = np.abs(weights.diagonal()) > MIXING.unchanged, len(values)
        is_level = [
            abs(value - c.energy) <= c.variance + rounding(c.energy)
            for value, c in zip(values, members, strict=False)
        ]
        clashes = np.abs(overlaps @ weights) > np.maximum(limits, MIXING.shown)[:, :count]
        is_kept = _without_clashes(is_unchanged & is_level & ~is_overlapping[:count], clashes)

        def ritz_vector(own: MPSSpace, i: int) -> Candidate:
            old = members[i]
            if is_kept[i]:
                return old
            # The sum of two states needs the bonds of both. One that has met `tol` would not get
            # them otherwise.
            bond = old.bond
            if old.variance <= self.tol and not is_unchanged[i]:
                bond = min(self.max_bond, max(bond, 2 * old.state.bond))
            state = replace(own, max_bond=bond).combine(weights[:, i], basis.vectors)
            if state is None:
                return old
            energy, variance = self.hamiltonian.estimated(state)
            new = replace(old, state=state, energy=energy, variance=variance, is_estimate=True)
            return replace(new, bond=bond, gain=max(old.gain, abs(energy - old.energy)))

        rotated = space.each(ritz_vector, range(weights.shape[1]))
        if is_overlapping.any():
            return rotated
        # A rotation keeps the sum of the energies and lowers its partial sums; cutting raises them.
        gains = [old.energy - new.energy for old, new in zip(members, rotated, strict=True)]
        return rotated if np.cumsum(gains)[:-1].sum() > 0 else members


def _without_clashes(is_kept: np.ndarray, clashes: np.ndarray) -> np.ndarray:
    """Those of the old states (rows) that overlap no Ritz vector (column) which replaces one."""
    while (is_hit := is_kept & clashes[: len(is_kept), ~is_kept].any(axis=1)).any():
        is_kept = is_kept & ~is_hit
    return is_kept


def _tolerated(first: Candidate, second: Candidate) -> float:
    return MIXING.tolerated_overlap * sqrt(max(first.variance, second.variance)) + TIE


def _largest_overlap(first: Candidate, second: Candidate) -> float:
    factor, least, most = MIXING.largest_overlap
    return float(np.clip(factor * _tolerated(first, second), least, most))
