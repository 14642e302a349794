"""Pick the route to levels at a shift or in a window, from a rough survey of the spectrum."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mtbl.errors import InputError
from mtbl.interior.density import Density
from mtbl.interior.neighbourhood import is_small
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.solver.problem import Problem
from mtbl.solver.routes import exact, following, from_below
from mtbl.solver.routes.counts import counted
from mtbl.solver.routes.inverse import Inverse, unsearched
from mtbl.solver.routes.outcome import request_of, too_many
from mtbl.solver.routes.sample import Sample
from mtbl.solver.routes.truncated_basis import TruncatedBasis
from mtbl.solver.routes.tuning import ROUTES
from mtbl.values import roughly


@dataclass
class Router:
    """Takes the place of the scheduler. docs/method.md has the routes and the reason for each."""

    problem: Problem
    _basis: TruncatedBasis | None = field(default=None, init=False)

    def step(self, progress: Progress, rng: np.random.Generator) -> Progress:
        problem, name = self.problem, progress.route.name
        if problem.options.which == "sample" or name == "sample":
            progress = self._sample.step(progress, rng)
            if name and progress.stop_reason != RUNNING:
                progress = replace(progress, search=unsearched(problem, progress))
        elif name == "from below":
            progress = from_below.step(problem, progress, rng)
        elif name == "truncated basis":
            progress = following.step(self._truncated_basis(progress), progress, rng)
            if following.has_given_up(progress):
                progress = self._surveyed(
                    from_below.first_survey(problem, rng), ROUTES.first_rank, rng
                )
        elif name == "survey":
            progress = self._surveyed(progress, 2 * progress.route.rank, rng)
        elif name or progress.pool or problem.options.is_prescribed or problem.refines_given_states:
            progress = self._inverse.step(progress, rng)
        else:
            progress = self._first(rng)
        return progress.within(problem.max_iter)

    def _first(self, rng: np.random.Generator) -> Progress:
        problem, request = self.problem, request_of(self.problem)
        if problem.size <= ROUTES.tiny and (done := self._exactly(Progress(), rng)):
            return done
        progress = from_below.first_survey(problem, rng)
        counts = counted(self._truncated_basis(progress), progress)
        if counts.far_exceeds(request.k):
            raise too_many(problem, counts.inside)
        if counts.has_many_below and self._may_skip_mtbl:
            if done := self._exactly(progress, rng):
                return done
            if counts.is_in_basis:
                if counts.inside > request.k:
                    raise too_many(problem, counts.inside)
                return _with(progress, name="truncated basis", rank=int(counts.below))
        if counts.below > self._most_below:
            return self._far_inside(progress, counts.below, rng)
        return self._surveyed(progress, max(ROUTES.first_rank, problem.options.k), rng)

    def _surveyed(self, progress: Progress, rank: int, rng: np.random.Generator) -> Progress:
        """After a survey of so many levels: a wider one, or the route that it points to."""
        problem = self.problem
        rank = min(rank, from_below.needed_rank(problem, progress) + ROUTES.first_rank)
        progress = from_below.surveyed(problem, progress, rank, rng)
        below = from_below.extrapolated_rank(problem, progress)
        is_covered = from_below.needed_rank(problem, progress) <= rank
        is_first = rank <= max(ROUTES.first_rank, problem.options.k)
        is_far = not is_covered and below > ROUTES.few_below
        if is_far and is_first and (done := self._exactly(progress, rng)):
            return done
        if is_far and not is_first and below > max(self._most_below, problem.options.k):
            return self._far_inside(progress, below, rng)
        if self._may_skip_mtbl and (is_covered or below <= 4 * rank):
            return _with(replace(progress, search=SearchRecord()), name="from below")
        if is_covered:
            return self._inverse.after_survey(progress, rng)
        return _with(progress, name="survey")

    def _far_inside(self, progress: Progress, below: float, rng: np.random.Generator) -> Progress:
        """Too many levels lie below the request to count them."""
        problem, request = self.problem, from_below.framed(self.problem, progress)
        density = Density(*progress.route.density)
        if problem.options.window is not None:
            if (inside := density.between(*request.interval([]))) > request.k:
                raise too_many(problem, inside)
            raise InputError(
                f"window={tuple(problem.options.window)} lies beyond about {roughly(below)} "
                "levels, too many to count, so it cannot be known which it holds; give a sector, "
                "or take a few levels with sigma and which='sample'"
            )
        step = ROUTES.resolvable / 2
        if density.between(request.centre - step, request.centre + step) > 1:
            return _with(progress, name="sample")
        return self._inverse.from_starts(progress, self._sample, rng)

    def _exactly(self, progress: Progress, rng: np.random.Generator) -> Progress | None:
        pairs = exact.exact_pairs(self.problem, rng) if self._may_skip_mtbl else None
        return exact.from_pairs(self.problem, progress, pairs, rng) if pairs else None

    def _truncated_basis(self, progress: Progress) -> TruncatedBasis:
        self._basis = self._basis or TruncatedBasis(self.problem, progress.route.density[0])
        return self._basis

    @property
    def _most_below(self) -> int:
        """MTBL needs no survey of many levels where an exact check will follow it."""
        is_checked = not self._may_skip_mtbl and is_small(self.problem.hamiltonian)
        return ROUTES.few_below if is_checked else ROUTES.most_below

    @property
    def _may_skip_mtbl(self) -> bool:
        return not self.problem.options.asks_for_krylov

    @cached_property
    def _inverse(self) -> Inverse:
        return Inverse(self.problem)

    @cached_property
    def _sample(self) -> Sample:
        return Sample(self.problem)


def _with(progress: Progress, **route: object) -> Progress:
    return replace(progress, route=replace(progress.route, **route))  # type: ignore[arg-type]
