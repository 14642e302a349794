"""A state on its way to becoming an eigenstate by sweeps, and how far along it is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, sqrt

from mtbl.mps.state import State
from mtbl.search import rules
from mtbl.search.rules import rounding

FIRST_BOND = 12
ROUGH_BOND = 16
"""Up to here an excited state of a long chain can stall as far above its level as its spread."""
WORST_ERROR_PER_VARIANCE = 5
"""A generous bound on the energy error from truncation, over the variance that it causes."""
FIRST_SWEEPS = 2
"""The first sweep at a bond only fills it; the second shows how fast the state converges."""
FILLING = (0.5, 0.25)
"""What those sweeps gain by filling a larger bond, over the variance before each. Only a gain
beyond that shows slow convergence."""
UNFILLED = 0.01
"""The second of them gains less than this share of the first."""
UNSEEN = 0.1
"""A gain below this share of the variance is small beside the error that truncation leaves."""
COSTLY_BOND = 64
"""Up to here a second sweep is cheap enough to make in any case."""
PATIENCE = 8
"""Sweeps at a bond that is not the last. Slower progress is quicker at the next."""


@dataclass(frozen=True)
class Candidate:
    state: State
    energy: float
    variance: float
    bond: int
    sweeps: int = 0
    """At this bond."""
    change: float = inf
    """Of the energy, in the latest sweep."""
    earlier_variance: float = inf
    """When it last fell by the factor FALLING,"""
    idle: int = 0
    """and the sweeps since."""
    energy_at_last_bond: float = inf
    is_measured: bool = True
    """Whether the variance is exact, and no estimate."""
    is_disturbed: bool = False
    """Whether a lower state has run into it since its latest sweep."""

    @property
    def is_fresh(self) -> bool:
        return self.energy_at_last_bond == inf and self.sweeps < FIRST_SWEEPS

    def can_reach(self, edge: float) -> bool:
        """Whether more sweeps and a larger bond may bring it down to this energy."""
        if self.is_fresh:
            return True
        reach = sqrt(self.variance)  # some level always lies this near
        if self.bond > ROUGH_BOND:
            gain = self.energy_at_last_bond - self.energy
            reach = min(reach, max(WORST_ERROR_PER_VARIANCE * self.variance, gain))
        return self.energy - reach - rules.TO_COME * self.change <= edge + rules.TIE

    def is_settled(self, max_bond: int, tol: float) -> bool:
        """Whether more sweeps at this bond would be wasted."""
        if self.is_disturbed or self.is_fresh or not self.sweeps:
            return False
        change = self.change - rounding(self.energy)
        if self.sweeps < FIRST_SWEEPS:
            return change <= 0 and self._needs_one_sweep_only(max_bond, tol)
        if self.variance <= tol:
            return rules.TO_COME * change <= tol or self.sweeps >= PATIENCE
        is_blind = rules.STAGNANT * self.variance < rounding(self.energy)
        is_falling = is_blind and self.idle < PATIENCE / 2
        if self.bond >= max_bond:
            # Ever less strict: members of a multiplet can drift round it for good.
            share = rules.STAGNANT * max(1, self.sweeps / PATIENCE) ** 2
            return not is_falling and change <= share * self.variance
        is_still = not is_falling and change <= rules.TRUNCATED * self.variance
        return is_still or self.sweeps >= PATIENCE

    def _needs_one_sweep_only(self, max_bond: int, tol: float) -> bool:
        """At a bond that is about to double; or at a costly last one, if little is left to gain."""
        if tol < self.variance <= rules.GROWTH[1] ** rules.VARIANCE_POWER * tol:
            return False  # the next bond would be its last, so the variance has to be right
        is_last_bond = self.variance <= tol or self.bond >= max_bond
        if not is_last_bond:
            return self.bond > ROUGH_BOND
        is_filled = self.variance <= tol or self.state.bond == self.bond
        left = UNFILLED * (self.energy_at_last_bond - self.energy)
        is_little = left <= UNSEEN * max(self.variance, tol)
        return is_filled and self.state.bond > COSTLY_BOND and is_little

    def swept(self, state: State, energy: float, variance: float) -> Candidate:
        change = abs(energy - self.energy)
        if self.energy_at_last_bond < inf and self.sweeps < FIRST_SWEEPS:
            # The first sweeps after a promotion remove the error of the smaller bond.
            change = max(change - FILLING[self.sweeps] * self.variance, 0)
        has_fallen = variance < rules.FALLING * self.earlier_variance
        return replace(
            self,
            state=state,
            energy=energy,
            variance=variance,
            sweeps=self.sweeps + 1,
            change=change,
            earlier_variance=variance if has_fallen else self.earlier_variance,
            idle=0 if has_fallen else self.idle + 1,
            is_measured=False,
            is_disturbed=False,
        )

    def promoted(self, max_bond: int, tol: float) -> Candidate:
        bond = rules.next_bond(self.bond, self.variance, tol, max_bond)
        return replace(self, bond=bond, sweeps=0, idle=0, energy_at_last_bond=self.energy)
