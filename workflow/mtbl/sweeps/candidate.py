"""A state on its way to becoming an eigenstate by sweeps, and how far along it is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, sqrt

from mtbl.mps.state import State
from mtbl.search import rules

FIRST_BOND = 8
ROUGH_BOND = 16
"""Up to here an excited state of a long chain can stall as far above its level as its spread."""
WORST_ERROR_PER_VARIANCE = 5
"""A generous bound on the energy error from truncation, over the variance that it causes."""
FIRST_SWEEPS = 2
"""The first sweep at a bond only fills it; the second shows how fast the state converges."""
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
    """Before the latest sweep."""
    energy_at_last_bond: float = inf

    @property
    def is_new(self) -> bool:
        return self.energy_at_last_bond == inf

    def can_reach(self, edge: float) -> bool:
        """Whether more sweeps and a larger bond may bring it down to this energy."""
        if self.is_new and self.sweeps < FIRST_SWEEPS:
            return True
        reach = sqrt(self.variance)  # some level always lies this near
        if self.bond > ROUGH_BOND:
            gain = self.energy_at_last_bond - self.energy
            reach = min(reach, max(WORST_ERROR_PER_VARIANCE * self.variance, gain))
        return self.energy - reach - rules.TO_COME * self.change <= edge + rules.TIE

    def is_settled(self, max_bond: int, tol: float) -> bool:
        """Whether more sweeps at this bond would be wasted."""
        if self.sweeps < FIRST_SWEEPS:
            return False
        change = self.change - rules.rounding(self.energy)
        if self.variance <= tol:
            return rules.TO_COME * change <= tol or self.sweeps >= PATIENCE
        is_falling = self.variance < rules.FALLING * self.earlier_variance
        if self.bond >= max_bond:
            # Ever less strict: members of a multiplet can drift round it for good.
            share = rules.STAGNANT * max(1, self.sweeps / PATIENCE) ** 2
            return not is_falling and change <= share * self.variance
        is_still = not is_falling and change <= rules.TRUNCATED * self.variance
        return is_still or self.sweeps >= PATIENCE

    def promoted(self, max_bond: int, tol: float) -> Candidate:
        bond = rules.next_bond(self.bond, self.variance, tol, max_bond)
        return replace(self, bond=bond, sweeps=0, energy_at_last_bond=self.energy)
