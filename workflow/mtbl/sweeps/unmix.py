"""After a round of sweeps, part the states of a sector: no local update can rotate close levels."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from mtbl import parallel
from mtbl.graphs import leaders
from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.ritz import level_shift, unrotated
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements, mean_and_estimate
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.search.rules import TIE, rounding
from mtbl.sweeps.candidate import PATIENCE, Candidate

NEIGHBOURS = 4
"""A state is checked for mixing with so many below it. Sweeps do part more distant levels."""
TOLERATED_OVERLAP = 0.3
"""With a lower state, over the spread in energy: about what truncation alone leaves."""
STRAYS, STRAY_RANGE = 10, (1e-4, 0.1)
"""An overlap so many times that, and within this range, is too much to leave to a penalty."""
UNCHANGED = 0.99
"""A Ritz vector with this much of the old state is that state, unless the energy says otherwise."""
IGNORED = 0.03
"""A smaller weight in a Ritz vector, over the least spread in energy, is not worth adding."""
ROUNDINGS = 10
"""Of an energy, in a matrix element between two states."""


@dataclass
class Unmixer:
    hamiltonian: Hamiltonian
    max_bond: int
    tol: float
    rng: np.random.Generator

    def __call__(self, members: list[Candidate], moved: Collection[State]) -> list[Candidate]:
        """Rayleigh-Ritz in each group that it helps. Marks states that a lower one ran into."""
        members = sorted(members, key=lambda c: c.energy)
        if len(members) < 2:
            return members
        rows = parallel.each(lambda j: self._contacts(members, moved, j), range(len(members)))
        groups = leaders(np.array([row for row, _ in rows]))
        members = [
            replace(c, is_disturbed=True) if is_disturbed and c.sweeps < 2 * PATIENCE else c
            for c, (_, is_disturbed) in zip(members, rows, strict=True)
        ]
        for group in np.unique(groups):
            places = np.flatnonzero(groups == group)
            # Truncation may undo a rotation, so the later sweeps at a bond are left alone.
            if len(places) > 1 and min(members[i].sweeps for i in places) <= PATIENCE / 2:
                for i, new in zip(places, self._parted([members[i] for i in places]), strict=False):
                    members[i] = new
        return members

    def _contacts(
        self, members: list[Candidate], moved: Collection[State], j: int
    ) -> tuple[np.ndarray, bool]:
        """The lower states that the jth is mixed with, and whether one of them ran into it."""
        own, is_mixed, is_disturbed = members[j], np.zeros(len(members), bool), False
        for i, other in enumerate(members[:j]):
            if other.state not in moved and own.state not in moved:
                continue
            is_near = j - i <= NEIGHBOURS
            operator = self.hamiltonian.one_and_h if is_near else own.state.identity
            overlap, *element = elements([other.state], operator, own.state)[:, 0]
            is_mixed[i] = abs(overlap) > _largest_overlap(own, other)
            if is_near:
                shift = level_shift(other.energy, own.energy, overlap, element[0])
                noise = min(own.variance, other.variance) + ROUNDINGS * rounding(own.energy)
                is_mixed[i] |= shift > noise
            is_disturbed |= other.state in moved and abs(overlap) > _tolerated(own, other)
        return is_mixed, is_disturbed

    def _parted(self, members: list[Candidate]) -> list[Candidate]:
        """Their Ritz vectors, if truncation leaves those better; fewer if they are dependent."""
        space = MPSSpace(self.hamiltonian, members[0].state.charge, self.max_bond, self.rng)
        basis = Basis.of(space, 1, *[c.state for c in members])
        overlaps, projected = matrices = basis.matrices()
        x = orthonormal_combinations(overlaps)
        values, vectors = np.linalg.eigh(x.conj().T @ projected @ x)
        blur = ROUNDINGS * rounding(values[0])
        weights = unrotated(x @ vectors, matrices, range(len(members)), blur)
        weights[np.abs(weights) < IGNORED * sqrt(min(1, *(c.variance for c in members)))] = 0
        limits = [[_largest_overlap(a, b) for a in members] for b in members]
        strays = (np.abs(overlaps - np.eye(len(members))) > limits).any(axis=0)

        def ritz_vector(own: MPSSpace, i: int) -> Candidate:
            old = members[i]
            is_same = not strays[i] and abs(weights[i, i]) > UNCHANGED
            if is_same and abs(values[i] - old.energy) <= old.variance + rounding(old.energy):
                return old
            # The sum of two states needs the bonds of both. One that has met `tol` would not get
            # them otherwise.
            bond = old.bond
            if old.variance <= self.tol and abs(weights[i, i]) <= UNCHANGED:
                bond = min(self.max_bond, max(bond, 2 * old.state.bond))
            state = replace(own, max_bond=bond).combine(weights[:, i], basis.vectors)
            if state is None:
                return old
            energy, variance = mean_and_estimate(self.hamiltonian.operator, state)
            change = max(old.change, abs(energy - old.energy))
            new = replace(old, state=state, energy=energy, variance=variance, change=change)
            return replace(new, bond=bond, is_measured=False)

        rotated = space.each(ritz_vector, range(weights.shape[1]))
        if strays.any():
            return rotated
        # A rotation keeps the sum of the energies and lowers its partial sums; cutting raises them.
        gains = [old.energy - new.energy for old, new in zip(members, rotated, strict=True)]
        return rotated if np.cumsum(gains)[:-1].sum() > 0 else members


def _tolerated(first: Candidate, second: Candidate) -> float:
    return TOLERATED_OVERLAP * sqrt(max(first.variance, second.variance)) + TIE


def _largest_overlap(first: Candidate, second: Candidate) -> float:
    return float(np.clip(STRAYS * _tolerated(first, second), *STRAY_RANGE))
