"""The route that follows each start of a truncated basis to the level near it."""

from dataclasses import replace
from math import ceil

import numpy as np

from mtbl import parallel
from mtbl.interior.follow import followed
from mtbl.interior.request import Interval
from mtbl.krylov.shift_invert import largest_error
from mtbl.mps.measure import overlap, weight_in
from mtbl.mps.state import State
from mtbl.scheduler.candidate import Candidate, everyone, pool_of
from mtbl.scheduler.progress import Progress, SearchRecord
from mtbl.solver.accuracy import ACCURACY
from mtbl.solver.problem import Problem
from mtbl.solver.routes.outcome import request_of, with_levels
from mtbl.solver.routes.parting import ended_apart
from mtbl.solver.routes.truncated_basis import Trial, TruncatedBasis
from mtbl.solver.routes.tuning import BASIS, ROUTES


def step(basis: TruncatedBasis, progress: Progress, rng: np.random.Generator) -> Progress:
    problem, tried = basis.problem, [Trial(*row) for row in progress.route.tried]
    earlier = everyone(progress.pool) if tried else []
    progress = replace(progress, phase="follow", iteration=progress.iteration + 1)
    if not (waiting := basis.waiting(tried, earlier)):
        record = SearchRecord(rounds=1, bond=BASIS.start_bond, is_undecided=waiting is None)
        progress = replace(progress, search=record)
        return progress if has_given_up(progress) else ended_apart(problem, progress, rng)
    # One from each slice of the range, so that those of one step are not close to each other.
    apart = min(ceil(len(waiting) / ROUTES.batch), BASIS.apart)
    batch, new = waiting[::apart][: max(ROUTES.batch, len(tried))], list[Candidate]()
    interval = request_of(problem).interval([c.energy for c in earlier])
    outcomes = parallel.each(
        lambda task: _followed(problem, task[0][1], earlier, task[1], interval, task[2]),
        zip(batch, np.abs(basis.overlaps(batch, earlier)), rng.spawn(len(batch)), strict=True),
    )
    for (pair, start), (end, kept) in zip(batch, outcomes, strict=True):
        tried.append(Trial(pair.energy, start.variance, end.energy, kept))
        # One that has met another of its step waits for the next, where it avoids that.
        is_apart = weight_in([c.state for c in new], end.state) < ACCURACY.distinct**2
        if is_apart and not _met(end, earlier):
            new.append(end)
    route = replace(progress.route, tried=[list(map(float, x)) for x in tried])
    progress = replace(progress, pool=pool_of(earlier + new), route=route)
    return with_levels(problem, progress, earlier + new)


def has_given_up(progress: Progress) -> bool:
    """Whether the basis cannot tell what is missing, and sweeps from below can still take over."""
    return progress.search.is_undecided and progress.route.rank <= ROUTES.most_below


def _followed(
    problem: Problem,
    start: Candidate,
    found: list[Candidate],
    overlaps: np.ndarray,
    wanted: Interval,
    rng: np.random.Generator,
) -> tuple[Candidate, float]:
    """Where the start leads, once the states found are taken out of it; and the weight kept."""

    def is_outside(c: Candidate) -> bool:
        margin = float(largest_error(c.variance))
        return not wanted[0] - margin <= c.energy <= wanted[1] + margin

    h, bond, tol = problem.hamiltonian, problem.last_bond, problem.tol
    # A penalty on a state that is itself inexact keeps the variance up, so it is a last resort.
    rivals = [c.state for c, x in zip(found, overlaps, strict=True) if x**2 > BASIS.rival]
    new = followed(h, start.state, rivals, bond, tol, rng, is_outside)
    if met := _met(new, found):
        near = {c.state for c, x in zip(found, overlaps, strict=True) if x > ACCURACY.distinct}
        rivals = [c.state for c in found if c.state in near or c.state in met]
        new = followed(h, start.state, rivals, bond, tol, rng, is_outside)
    return new, weight_in([start.state], new.state)


def _met(new: Candidate, found: list[Candidate]) -> list[State]:
    """The states found, of about its energy, if the new one has ended among them."""
    alike = [c for c in found if c.state.charge == new.state.charge]
    nearest = sorted(alike, key=lambda c: abs(c.energy - new.energy))[: BASIS.band]
    weights = {c.state: abs(overlap(c.state, new.state)) ** 2 for c in nearest}
    is_among = sum(weights.values()) > BASIS.rival
    return [state for state, x in weights.items() if is_among and x > ACCURACY.distinct**2]
