"""The lowest levels of an H that conserves the total spin, one multiplet at a time.

The scheduler sees only sectors with Sz >= 0, and H + lift S- S+. That leaves the highest member of
each multiplet where it is, and lifts the others out of the way. When those states are done, S- and
a turn by pi give the other members.
"""

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import weight_in
from mtbl.mps.state import State
from mtbl.precision import TIE
from mtbl.scheduler.candidate import Candidate, everyone, ranked
from mtbl.scheduler.progress import RUNNING, Progress, SpinRecord
from mtbl.scheduler.scheduler import Found, Scheduler
from mtbl.scheduler.sectors import more_states
from mtbl.solver.accuracy import ACCURACY
from mtbl.solver.members import Members
from mtbl.solver.methods import scheduler_for
from mtbl.solver.problem import Problem


@dataclass(frozen=True)
class LiftTuning:
    """How far the lower members are lifted. Energies are in units of the local terms."""

    first: float = 0.5
    """More than the span of a long chain's low levels, and too little to slow a sweep."""
    clearance: float = 0.5
    """A lower member must clear the wanted levels by this share of what it would lie below them."""
    growth: float = 2.5
    """The least factor by which the lift grows: each time, the states are swept again."""
    most: float = 30
    """Plus four times the levels' span. If that leaves a spin mixed, the bond is to blame."""
    mixed: float = 0.3
    """With more weight on higher spins than this, and than truncation explains, a state is taken
    for a lower member."""
    lost: float = 0.75
    """With more than this it is no use as a start."""
    weight_per_variance: float = 100
    """The most weight that truncation gives to higher spins: in a long chain they lie close."""
    pure: float = 1e-10
    """A weight that rounding explains."""
    lowered_variance: float = 4
    """About how much S- magnifies the variance, whose parts have a higher spin."""
    usual_multiplet: int = 3
    """The members that a multiplet is taken to have until it is found."""


LIFT = LiftTuning()


@dataclass
class Multiplets:
    """Takes the place of the scheduler, and hands it the steps."""

    problem: Problem
    _lifted: dict[float, Hamiltonian] = field(default_factory=dict)

    def step(self, progress: Progress, rng: np.random.Generator) -> Progress:
        if progress.spin.guards is not None:
            return self._members.refined(progress, rng)
        if not progress.pool:
            lift = self._least_lift if self.problem.options.k > 1 else 0.0
            progress = replace(progress, spin=SpinRecord(is_used=True, lift=lift))
        rank = self._rank(progress)
        progress = self._scheduler(progress, rank).step(progress, rng)
        if progress.stop_reason != "max_iter":
            if further := self._further_lift(progress):
                progress = self._relifted(progress, further, rng)
            elif self._rank(progress) > rank:
                progress = replace(progress, stop_reason=RUNNING)
        progress = progress.within(self.problem.max_iter)
        ordered, rank = self._ordered(progress), self._rank(progress)
        highest = [replace(c, energy=self._bare_energy(progress, c)) for c in ordered[:rank]]
        return self._members.of(progress, highest, ordered[rank:])

    def _scheduler(self, progress: Progress, rank: int) -> Scheduler:
        h, problem = self._with_lift(progress.spin.lift), self.problem
        options = copy(problem.options)
        options.k = rank
        if options.tol and any(abs(own.sz) < own.spin for own in problem.multiplets or ()):
            options.tol /= LIFT.lowered_variance  # no sweep follows: it would leave that spin
        starts = [] if progress.pool else self._highest_starts()
        scheduler = scheduler_for(Problem(options, h, list(h.symmetry.sectors), starts))
        if (search := scheduler.search) is None:
            return scheduler

        def unless_lifting(now: Progress, rng: np.random.Generator) -> Found:
            is_early = now.stop_reason != "max_iter" and self._further_lift(now)
            if now.stop_reason == RUNNING and problem.multiplets and not now.spin.lift:
                is_early = is_early or self._weight(now.levels[0]) > LIFT.mixed  # a lift may come
            return ([], now.search) if is_early else search(now, rng)

        return replace(scheduler, search=unless_lifting)

    def _rank(self, progress: Progress) -> int:
        """The multiplets that hold the k levels, as far as the pool tells."""
        k, ordered = self.problem.options.k, self._ordered(progress)
        counts = np.cumsum([0, *(len(self._members.wanted(c)) for c in ordered)])
        if counts[-1] >= k:
            return int(np.searchsorted(counts, k))
        usual = 1 if self.problem.multiplets else LIFT.usual_multiplet
        return len(ordered) + ceil((k - counts[-1]) / usual)

    def _further_lift(self, progress: Progress) -> float | None:
        """A larger lift, if a lower member is in the way or has mixed into a wanted state."""
        ordered, lift = self._ordered(progress), progress.spin.lift
        wanted = ordered[: self._rank(progress)]
        top, lowest = self._top(progress, wanted), wanted[0].energy
        if not (lift or self.problem.multiplets):  # one level needs none, unless its S is large
            rivals = (c for c in ordered if c.energy <= top + c.variance + TIE and not c.is_fresh)
            return self._least_lift if any(self._members.sz(c) > 1 for c in rivals) else None
        needs = []
        for place, c in enumerate(ordered):
            if c.is_fresh:
                continue
            weight, bare = self._weight(c), self._bare_energy(progress, c)
            explained = LIFT.weight_per_variance * c.variance
            clear = top + LIFT.clearance * (top - bare) + TIE
            is_done = place < len(wanted) and progress.stop_reason != RUNNING
            if weight > LIFT.mixed + min(explained, LIFT.mixed) * (not lift) and c.energy < clear:
                needs.append((1 + LIFT.clearance) * (clear - bare) / self._excess(c))
            elif is_done and weight > min(LIFT.pure + explained, ACCURACY.distinct):
                needs.append(0.0)
        if not needs or lift > LIFT.most + 4 * (top - lowest):
            return None
        return max(*needs, LIFT.growth * lift, self._least_lift)

    def _top(self, progress: Progress, wanted: list[Candidate]) -> float:
        """The energy that lower members must clear. Until the pool is wide enough, the wanted
        include stopgaps far above it, such as the polarised state; and a lift never falls."""
        if not more_states(self._bare.symmetry, progress.pool, len(wanted)):
            return wanted[-1].energy
        return wanted[len(wanted) // 2 if len(wanted) > 2 else 0].energy

    def _relifted(self, progress: Progress, lift: float, rng: np.random.Generator) -> Progress:
        """The progress under the new lift, where random states replace the lower members."""
        rise, is_done = lift - progress.spin.lift, progress.stop_reason != RUNNING
        progress = replace(progress, spin=replace(progress.spin, lift=lift), stop_reason=RUNNING)
        update = self._scheduler(progress, 1).updates[progress.stage]

        def moved(c: Candidate) -> Candidate:
            weight, c = self._weight(c), replace(c, energy=c.energy + rise * self._excess(c))
            if weight > LIFT.lost and not c.is_fresh:
                return update.candidate(update.random_state(c.state.charge, rng))
            if weight > LIFT.mixed and not c.is_fresh:  # it has far to go, so its bond may wait
                return c.at_bond(min(c.bond, max(c.state.bond, update.first_bond)))
            # Below the cap, the sweeps at a larger bond will remove a small weight.
            is_last = is_done or c.bond >= update.max_bond
            is_moved = weight > LIFT.pure + (not is_last) * LIFT.weight_per_variance * c.variance
            return c.at_bond(c.bond) if is_moved and not c.is_fresh else c

        target = self.problem.target
        pool = {q: ranked(list(map(moved, own)), target) for q, own in progress.pool.items()}
        if any(self._weight(c) > LIFT.mixed for c in progress.search.levels):
            progress = replace(progress, search=progress.search.outdated)
        return replace(progress, pool=pool)

    def _highest_starts(self) -> list[State]:
        """The given states, each raised to the top of its multiplet if it has one."""
        h, starts = self.problem.hamiltonian, list[State]()
        labelled = [(h.symmetry.values(state.charge)["Sz"], state) for state in self.problem.starts]
        for sz, state in sorted(labelled, key=lambda pair: -abs(pair[0])):
            steps = h.ladder.spin(state, sz) - abs(sz)
            top = abs(sz) + round(steps) * (abs(steps - round(steps)) < LIFT.mixed)
            state = h.ladder.member(state, sz, top, self.problem.options.max_bond)
            if state.charge in self._bare.symmetry.sectors and weight_in(starts, state) < LIFT.lost:
                starts.append(state)
        return starts

    def _ordered(self, progress: Progress) -> list[Candidate]:
        return ranked(everyone(progress.pool), self.problem.target)

    def _excess(self, c: Candidate) -> float:
        return self._bare.ladder.excess(c.state)

    def _weight(self, c: Candidate) -> float:
        """At most so much of the state has a higher spin than its Sz."""
        return self._excess(c) / (2 * self._members.sz(c) + 2)

    def _bare_energy(self, progress: Progress, c: Candidate) -> float:
        return c.energy - (progress.spin.lift and progress.spin.lift * self._excess(c))

    def _with_lift(self, lift: float) -> Hamiltonian:
        if lift not in self._lifted:
            self._lifted = {lift: self._bare.lifted(lift)}
        return self._lifted[lift]

    @property
    def _least_lift(self) -> float:
        spin = min((own.spin for own in self.problem.multiplets or ()), default=0)
        return LIFT.first / (2 * spin + 2)

    @cached_property
    def _bare(self) -> Hamiltonian:
        return self._members.highest

    @cached_property
    def _members(self) -> Members:
        return Members(self.problem)
