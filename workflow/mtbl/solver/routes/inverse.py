"""Shift-and-invert by a Krylov method: where it starts, and how its levels are checked."""

from dataclasses import replace
from functools import partial

import numpy as np

from mtbl.interior.density import Density
from mtbl.mps.state import State
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.solver.accuracy import errors
from mtbl.solver.charges import with_charges
from mtbl.solver.completeness import is_sound, missing_states
from mtbl.solver.methods import scheduler_for
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.routes import exact, from_below
from mtbl.solver.routes.outcome import pool_of, request_of, with_levels
from mtbl.solver.routes.sample import Sample
from mtbl.solver.routes.tuning import ROUTES


def step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    search = partial(_missing, problem) if problem.options.verifies else None
    return replace(scheduler_for(problem), search=search).step(progress, rng)


def after_survey(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """The block of the surveyed levels that may be wanted, after a search for missing ones."""
    request, verify = request_of(problem), problem.options.verifies
    rank = 0
    while rank < (needed := from_below.needed_rank(problem, progress)):
        progress = from_below.surveyed(problem, progress, rank := needed, rng, verify)
    levels = progress.levels
    low, high = request.interval([c.energy for c in levels], spare=1)
    slack = errors(problem.hamiltonian, levels)
    is_near = [low - x <= c.energy <= high + x for c, x in zip(levels, slack, strict=True)]
    block = [c for i, c in enumerate(levels[: 2 * request.k + 2]) if i <= request.k or is_near[i]]
    return _begun(problem, progress, "after survey", [c.state for c in block])


def from_starts(
    problem: Problem, progress: Progress, sample: Sample, rng: np.random.Generator
) -> Progress:
    """The block of any given states, and rough ones near the shift."""
    size = min(problem.options.block or problem.options.k + 1, problem.size)
    starts = problem.starts + sample.starts(size - len(problem.starts), [], rng)
    return _begun(problem, replace(progress, search=SearchRecord()), "far inside", starts)


def unsearched(problem: Problem, progress: Progress) -> SearchRecord:
    """The record for levels that lie too far inside the spectrum to be searched."""
    levels = progress.levels[: problem.options.k]
    request = from_below.framed(problem, progress)
    low, high = replace(request, k=len(levels)).interval(
        [progress.route.sign * c.energy for c in levels]
    )
    if high - low <= ROUTES.on_the_shift:
        return SearchRecord(is_proved=True)
    return SearchRecord(
        expected=max(Density(*progress.route.density).between(low, high), len(levels))
    )


def _begun(problem: Problem, progress: Progress, name: str, states: list[State]) -> Progress:
    update = scheduler_for(problem).update
    block = [update.candidate(state) for state in states]
    progress = replace(progress, pool=pool_of(block), route=replace(progress.route, name=name))
    return with_levels(problem, progress, block)


def _missing(
    problem: Problem, progress: Progress, rng: np.random.Generator
) -> tuple[list[State], SearchRecord]:
    """The exact check if the sectors are small, and else the best that the route allows."""
    before, options = progress.search, problem.options
    if progress.stop_reason == RUNNING or problem.refines_given_states:
        return [], before
    if not is_sound(problem, progress):
        return [], before
    symmetric = problem
    if not problem.hamiltonian.symmetry.charges:  # the check may use those that the run does not
        h = with_charges(problem.hamiltonian, Options())
        symmetric = Problem(options, h, list(h.symmetry.sectors), [])
    if pairs := exact.exact_pairs(symmetric, rng):
        states = exact.missing_among(problem, progress.levels, pairs, rng)
        found = before.found + len(states or ())
        record = replace(before, rounds=before.rounds + 1, found=found)
        record = replace(record, is_proved=states is None, is_missing=states is not None)
        can_take = not options.is_prescribed and record.rounds <= options.k + 1
        return (states or []) * can_take, record
    if progress.route.name == "after survey":
        return [], before
    if not progress.route.density:
        progress = replace(progress, route=from_below.first_survey(symmetric, rng).route)
    density = Density(*progress.route.density)
    if (
        progress.route.name
        or density.below(from_below.framed(problem, progress).top) > ROUTES.most_below
    ):
        return [], unsearched(problem, progress)
    return missing_states(problem, progress, rng)
