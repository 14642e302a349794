"""Very many of the lowest levels, from a truncated basis if H is nearly diagonal.

The basis gives starts, and shows which levels are missing. Sweeps refine them, with a penalty for
each pair. Hundreds are followed instead, which needs none but is poor where the cap sets the error.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from mtbl.scheduler.candidate import everyone
from mtbl.scheduler.progress import RUNNING, Progress, RouteRecord, SearchRecord
from mtbl.scheduler.scheduler import Found
from mtbl.solver.completeness import count_newcomers, missing_states
from mtbl.solver.methods import scheduler_for
from mtbl.solver.problem import Problem
from mtbl.solver.routes import following, from_below
from mtbl.solver.routes.truncated_basis import TruncatedBasis
from mtbl.solver.routes.tuning import BASIS, ROUTES


@dataclass
class ManyLevels:
    """Takes the place of the scheduler."""

    problem: Problem
    _basis: TruncatedBasis | None = field(default=None, init=False)

    @staticmethod
    def suits(problem: Problem) -> bool:
        options = problem.options
        is_free = options.method == "auto" and not (problem.starts or options.sweep_bond)
        return is_free and ROUTES.many <= options.k <= BASIS.most_below

    @staticmethod
    def may_follow(problem: Problem) -> bool:
        options = problem.options
        return ManyLevels.suits(problem) and options.k >= ROUTES.followed and bool(options.tol)

    def step(self, progress: Progress, rng: np.random.Generator) -> Progress:
        problem = self.problem
        if not progress.pool:
            progress = self._first(rng)
        scheduler = scheduler_for(problem)
        if not progress.route.name:
            return scheduler.step(progress, rng)
        if progress.route.name == "swept basis":
            return replace(scheduler, search=scheduler.search and self._search).step(progress, rng)
        progress = following.step(self._basis_of(progress), progress, rng)
        if following.has_given_up(progress):
            starts = [c.state for c in progress.levels[: problem.options.k]]
            return scheduler_for(replace(problem, starts=starts)).step(Progress(), rng)
        return progress.within(problem.max_iter)

    def _first(self, rng: np.random.Generator) -> Progress:
        """A rough ground state tells whether H is of the kind. If not, nothing is kept."""
        problem = self.problem
        progress = from_below.surveyed(problem, Progress(), 1, rng)
        ground = min(everyone(progress.pool), key=lambda c: c.energy)
        progress = replace(progress, route=RouteRecord("truncated basis", density=[ground.energy]))
        basis = self._basis_of(progress)
        if basis.rank(ground.state) is None or not basis.reaches_beyond:
            return Progress()
        if self.may_follow(problem):
            return progress
        pool = scheduler_for(problem).joined({}, basis.lowest_starts() or [])
        return Progress(pool, route=replace(progress.route, name="swept basis" if pool else ""))

    def _search(self, progress: Progress, rng: np.random.Generator) -> Found:
        """By the basis when the run would end; once that has failed, as for any other H."""
        record = progress.search
        if not record.landscape.starts:
            if progress.stop_reason == RUNNING:
                return [], record
            # A start that mixes several higher levels would be offered again and again.
            if record.levels and not count_newcomers(self.problem, progress.levels, record.levels):
                return [], record
            lacking = self._basis_of(progress).lacking(progress.levels)
            if lacking is not None and record.rounds < ROUTES.basis_rounds:
                wanted = progress.levels[: self.problem.options.k]
                return lacking, SearchRecord(wanted, record.rounds + 1, bond=BASIS.start_bond)
            progress = replace(progress, search=SearchRecord())
        return missing_states(self.problem, progress, rng)

    def _basis_of(self, progress: Progress) -> TruncatedBasis:
        self._basis = self._basis or TruncatedBasis(self.problem, progress.route.density[0])
        return self._basis
