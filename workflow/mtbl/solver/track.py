"""MTBL in one sector, with a bond and a polynomial filter that adapt to the run."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import ceil, sqrt

import numpy as np

from mtbl.krylov import mtbl
from mtbl.krylov.ritz import Block
from mtbl.krylov.target import Lowest
from mtbl.mps import chebyshev
from mtbl.mps.measure import mean_and_variance
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace
from mtbl.search.rules import FALLING, STAGNANT, TRUNCATED, rounding

FILTER_GAIN = 3.0
"""The filter lifts a state by cosh of this, tenfold, over the levels that it damps."""
LEAST_DEGREE = 16
"""So many of the filter's products cost about as much as the rest of a restart."""
FIRST_WIDTH = 24.0
"""Of the damped interval, in units of the local terms. A fit adds only local excitations to a
state, so this need not be the whole spectrum, which grows with the chain."""
SPREADS = 4
"""The interval is longer by so many times the state's spread in energy, to cover its tail."""
BLOWN_UP = 4
"""A fit alone does not multiply a variance by this."""
FINITE_SIZE_GAP = 4.0
"""Over L, the spacing of a critical chain's levels: the finest that the filter is asked to part."""
SLOW = 0.3
"""Where a gain is more than this share of the one before, the filter's degree doubles."""
MOST_DOUBLINGS = 3
UNRESOLVED = 1e-2
"""Truncation shifts levels by less than their variance; above this, the states are still rough."""


@dataclass(frozen=True)
class Track:
    """A sector's Ritz vectors in ascending energy, and how the latest restarts went."""

    block: Block[State]
    bond: int
    gains: np.ndarray
    """Each state's fall in energy in its latest restart; infinite before the first."""
    idle: np.ndarray
    """For each state, the restarts in a row that have brought it no nearer at this bond."""
    doublings: np.ndarray
    """Of each state's filter degree."""
    width: float = FIRST_WIDTH

    @classmethod
    def of(cls, block: Block[State], bond: int, width: float = FIRST_WIDTH) -> Track:
        block = block.subset(np.argsort(block.energies, kind="stable").tolist())
        none = np.zeros(len(block.basis), int)
        return cls(block, bond, none + np.inf, none, none, width)

    def joined(self, space: StateSpace, states: list[State]) -> Track:
        """With more states, which the next restart makes orthogonal to the others."""
        more = np.ones(len(states))
        block = Block(
            self.block.basis.extended(space, *states),
            np.append(self.block.ritz_values, np.nan * more),
            np.append(self.block.variances, [space.variance(state) for state in states]),
        )
        idle, doublings = np.pad([self.idle, self.doublings], ((0, 0), (0, len(states))))
        gains = np.append(self.gains, np.inf * more)
        return Track(block, self.bond, gains, idle, doublings, self.width)

    def promoted(self, bond: int) -> Track:
        gains = np.maximum(self.gains, self.block.variances)  # what the new bond should bring
        return replace(self, bond=bond, gains=gains, idle=0 * self.idle)

    def is_short(self, tol: float) -> np.ndarray:
        """Which states need more restarts. A close level mixed in shows in the gain alone."""
        return (self.block.variances > tol) | (self.gains > tol + rounding(self.block.energies))

    def restarted(
        self, space: StateSpace, active: np.ndarray, steps: int, filters: bool, is_last_bond: bool
    ) -> Track:
        """After a restart of the `active` states. Those below them stay in the projection."""
        count = int(np.flatnonzero(active)[-1]) + 1
        used, width = self.block.subset(list(range(count))), self.width
        if filters:
            used, width = self._filtered(space, used, active[:count])
        blur = min(self.block.variances[active].min(), UNRESOLVED)
        used = mtbl.cycle(
            space, Lowest(), used, ~active[:count], steps, blur=blur, side_by_side=True
        )
        used = used.subset(np.argsort(used.energies, kind="stable").tolist())
        spare = self.block.subset(list(range(count, len(active))))
        block = Block(
            used.basis.extended(space, *spare.basis.vectors),
            np.append(used.ritz_values, spare.ritz_values),
            np.append(used.variances, spare.variances),
        )
        gains = self.block.energies - block.energies
        share = STAGNANT if is_last_bond else TRUNCATED
        nearer = gains > share * block.variances + rounding(block.energies)
        nearer |= block.variances < FALLING * self.block.variances
        moved = active | (np.abs(gains) > block.variances + rounding(block.energies))
        idle = np.where(moved, np.where(nearer | np.isinf(self.gains), 0, self.idle + 1), self.idle)
        is_slow = (gains > SLOW * self.gains) & (gains > TRUNCATED * block.variances)
        is_slow &= (gains > rounding(block.energies)) & (block.variances < UNRESOLVED)
        doublings = np.clip(self.doublings + np.where(is_slow, 1, -1) * active, 0, MOST_DOUBLINGS)
        gains = np.where(moved, np.abs(gains), self.gains)
        return Track(block, self.bond, gains, idle, doublings, width)

    def _filtered(
        self, space: StateSpace, block: Block[State], active: np.ndarray
    ) -> tuple[Block[State], float]:
        """The block with its active states filtered, and the width for next time."""
        places = np.flatnonzero(active).tolist()
        outcomes = space.each(lambda own, i: self._filtered_state(own, block, i), places)
        new = {i: state for i, state in zip(places, outcomes, strict=True) if state is not None}
        same = [i for i in range(len(active)) if i not in new]
        basis = block.basis.subset(same).extended(space, *new.values())
        basis = basis.subset(np.argsort([*same, *new]).tolist())
        return replace(block, basis=basis), self.width * (1 if len(new) == len(places) else 2)

    def _filtered_state(self, space: StateSpace, block: Block[State], i: int) -> State | None:
        """None if the damped interval proves too short."""
        h, states, energies = space.hamiltonian.one_and_h, block.basis.vectors, block.energies
        energy, variance = energies[i], block.variances[i]
        spread = sqrt(variance)
        gap = max(self.block.energies[-1] - energy, spread, FINITE_SIZE_GAP / len(h.dims))
        gap /= (2 ** self.doublings[i]) ** 2  # the degree goes as the root of span / gap
        span = self.width + SPREADS * spread
        half_degree = ceil(FILTER_GAIN / 4 * sqrt(span / gap))  # T_n grows as cosh(2 n / that root)
        degree = max(LEAST_DEGREE, 2 * half_degree)
        lower = list(zip(energies[:i], states[:i], strict=True))
        damped = (energy + gap, energy + gap + span)
        state = chebyshev.filtered(h, states[i], energy, damped, degree, lower)
        space.products += degree
        after, blur = mean_and_variance(h, state)
        # Levels above the interval grow. They show in the variance long before the energy.
        gain = energy - after
        is_worse = blur > BLOWN_UP * variance + gain or -gain > variance + rounding(energy)
        return None if is_worse else state
