"""The one scheduler of states, sectors and bonds, which also ends the run.

A step updates every *contender*, a candidate that may yet be among the k wanted, unless it has
*settled* at its bond. When all have settled, the scheduler adds states or sectors; failing that it
takes in missing levels; failing that it raises bonds; and failing that the next update takes over,
or the run ends. docs/method.md gives the reason for each rule.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np

from mtbl import parallel
from mtbl.krylov.target import Lowest
from mtbl.mps.compress import canonical
from mtbl.mps.state import State
from mtbl.precision import TIE, rounding
from mtbl.scheduler.candidate import Candidate, Pool, Stall, everyone, kth_energy, ranked
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.scheduler.sectors import more_states
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.scheduler.update import Due, Update

Found = tuple[list[State], SearchRecord]
"""The states that may be missing among the levels so far, and the search's new record."""
Search = Callable[[Progress, np.random.Generator], Found]


@dataclass(frozen=True)
class Scheduler:
    """Seeks the k states that `target` ranks first, to a variance of `tol`.

    The `updates` take turns, each until it can do no more.
    """

    updates: Sequence[Update]
    target: Lowest
    k: int
    tol: float
    max_iter: int
    search: Search | None = None

    @property
    def update(self) -> Update:
        return self.updates[0]

    def step(self, progress: Progress, rng: np.random.Generator) -> Progress:
        """One round of updates, and the plan for the next."""
        stage = replace(self, updates=self.updates[progress.stage :])
        if not progress.pool:
            progress = replace(stage.update.start(rng), spin=progress.spin)
        if self.search and self.k > len(progress.search.levels) > 0:  # k has grown since
            progress = replace(progress, search=progress.search.outdated)
        progress = stage._planned(stage.update(progress, stage._due(progress.pool), rng), rng)
        return progress.within(self.max_iter)

    def contenders(self, pool: Pool) -> list[Candidate]:
        """The candidates that are among the k wanted, or may yet come to be."""
        if not self.update.holds_block:
            limit = kth_energy(pool, self.k)
            return [c for c in everyone(pool) if can_reach(c, limit, self.update.max_bond)]
        best = ranked(everyone(pool), self.target)
        return best[: self.k] + list(filter(self.update.needs_guard, best[self.k : self.k + 1]))

    def is_settled(self, candidate: Candidate) -> bool:
        """Whether more updates at its present bond would be wasted."""
        update, pace, c = self.update, self.update.pace, candidate
        # A larger bond parts two states better than more updates do at one that cannot hold them.
        will_grow = c.variance > self.tol and c.bond < update.max_bond and c.updates > pace.least
        if (c.is_disturbed and not will_grow) or (c.is_fresh and not update.holds_block):
            return False
        if c.updates < pace.least:
            return update.can_stop_early(c)
        if c.variance <= self.tol:
            # A close level that is mixed in shows in the gain alone.
            to_come = CONVERGENCE.gains_to_come * (abs(c.gain) - rounding(c.energy))
            return update.holds_block or to_come <= self.tol or c.updates >= pace.patience
        if c.bond < update.max_bond:
            return c.updates >= pace.patience or _has_stalled(c, pace.below_cap)
        if pace.at_cap is None:
            return False
        # Ever less strict: the members of a multiplet can drift round it for good.
        share = pace.at_cap.share * max(1, c.updates / pace.patience) ** 2
        return _has_stalled(c, replace(pace.at_cap, share=share))

    def _planned(self, progress: Progress, rng: np.random.Generator) -> Progress:
        """The progress with the pool for the next step, or with the reason why there is none."""
        pool = progress.pool
        if progress.iteration >= self.max_iter or not self._has_work(pool):
            pool = self._measured(pool)
        progress = replace(progress, pool=pool, levels=ranked(everyone(pool), self.target))
        if progress.stop_reason == RUNNING:
            if self._due(pool):
                return progress
            if lacking := self._lacking(pool):
                new = [self.update.random_state(sector, rng) for sector in lacking]
                return replace(progress, pool=self.joined(pool, new))
            if not self._short(pool):
                reason = reason_to_stop(progress.levels[: self.k], self.tol)
                progress = replace(progress, stop_reason=reason)
        missing, record = self.search(progress, rng) if self.search else ([], progress.search)
        progress = replace(progress, search=record)
        if missing:
            return replace(progress, pool=self.joined(pool, missing), stop_reason=RUNNING)
        if progress.stop_reason == RUNNING:
            short = self._short(pool)
            below = CONVERGENCE.like_bonds * min(c.bond for c in short)
            return replace(progress, pool=self._grown(pool, [c for c in short if c.bond < below]))
        if self.updates[1:]:
            pool = replace(self, updates=self.updates[1:])._grown(pool, self.contenders(pool))
            return replace(progress, pool=pool, stage=progress.stage + 1, stop_reason=RUNNING)
        return progress

    def _has_work(self, pool: Pool) -> bool:
        return bool(self._due(pool) or self._lacking(pool) or self._short(pool))

    def _due(self, pool: Pool) -> Due:
        unsettled = {id(c) for c in self.contenders(pool) if not self.is_settled(c)}
        places = {q: [i for i, c in enumerate(pool[q]) if id(c) in unsettled] for q in pool}
        return {sector: own for sector, own in places.items() if own}

    def _lacking(self, pool: Pool) -> list[int]:
        """The sector of each state that should be added."""
        symmetry = self.update.hamiltonian.symmetry
        return more_states(symmetry, pool, self.k) if self.update.can_add_states else []

    def _short(self, pool: Pool) -> list[Candidate]:
        """The contenders that are short of `tol`, and can still get a larger bond."""
        cap = self.update.max_bond
        return [c for c in self.contenders(pool) if c.variance > self.tol and c.bond < cap]

    def _grown(self, pool: Pool, chosen: list[Candidate]) -> Pool:
        """The pool with these candidates due again, at a larger bond if they are short of `tol`."""
        cap = self.update.max_bond
        bonds = [CONVERGENCE.next_bond(c.bond, c.variance, self.tol) for c in chosen]
        grown = [c.at_bond(min(bond, cap)) for c, bond in zip(chosen, bonds, strict=True)]
        return _replaced(pool, chosen, grown)

    def joined(self, pool: Pool, states: Sequence[State]) -> Pool:
        """The pool with more candidates. In a sector that is full, they replace the least
        wanted."""
        wider, cap = dict(pool), self.update.max_bond
        for state in states:
            room = self.update.hamiltonian.symmetry.dimension(state.charge)
            newcomer = self.update.candidate(canonical(state, cap) if state.bond > cap else state)
            members = ranked(wider.get(state.charge, []), self.target)[: room - 1]
            wider[state.charge] = ranked([*members, newcomer], self.target)
        return wider

    def _measured(self, pool: Pool) -> Pool:
        """The pool with exact variances for the k lowest."""
        limit, h = kth_energy(pool, self.k), self.update.hamiltonian

        def measured(c: Candidate) -> Candidate:
            variance = h.measured(c.state, (c.energy, c.variance))[1]
            return replace(c, variance=variance, is_estimate=False)

        estimated = [c for c in everyone(pool) if c.is_estimate and c.energy <= limit]
        return _replaced(pool, estimated, parallel.each(measured, estimated))


def reason_to_stop(wanted: Sequence[Candidate], tol: float) -> str:
    return "tolerance" if all(c.variance <= tol for c in wanted) else "stagnation"


def can_reach(candidate: Candidate, energy: float, max_bond: float = inf) -> bool:
    """Whether more updates and a larger bond may bring the candidate down to this energy."""
    c = candidate
    # Some level lies within the spread; but on a long chain, the errors of all its parts add up.
    distance = max(sqrt(c.variance), c.variance)
    if c.bond > CONVERGENCE.rough_bond:
        # The next bond gains less than the last did; but the cap has no next.
        gained = c.energy_at_smaller_bond - c.energy if c.bond < max_bond or c.updates < 2 else 0
        distance = min(distance, max(CONVERGENCE.worst_error * c.variance, gained))
    to_come = CONVERGENCE.gains_to_come * abs(c.gain)
    return c.is_fresh or c.energy - distance - to_come <= energy + TIE


def _has_stalled(candidate: Candidate, test: Stall) -> bool:
    """Where rounding hides the gains that the test asks about, the variance must stall too."""
    is_blind = test.share * candidate.variance < rounding(candidate.energy)
    tests = [test, CONVERGENCE.below_rounding] if is_blind else [test]
    return all(map(candidate.has_stalled, tests))


def _replaced(pool: Pool, old: list[Candidate], new: list[Candidate]) -> Pool:
    changes = dict(zip(map(id, old), new, strict=True))
    return {sector: [changes.get(id(c), c) for c in members] for sector, members in pool.items()}
