"""The timing of the search for missing levels, and what a run makes of the states found."""

from dataclasses import replace
from itertools import islice

import numpy as np

from mtbl.krylov.shift_invert import ShiftInvert
from mtbl.mps.compress import canonical
from mtbl.mps.measure import weight_in
from mtbl.mps.state import State
from mtbl.precision import TIE
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.search.missing import Search, is_new
from mtbl.search.objective import Level, Objective, below_the_kth, in_window
from mtbl.search.tuning import SEARCH, WINDOW
from mtbl.solver.accuracy import ACCURACY, errors
from mtbl.solver.global_stage import first_rivals, further_rivals, is_proved
from mtbl.solver.problem import Problem
from mtbl.solver.updates.sweep import SweepUpdate
from mtbl.solver.verdict import shortfalls


def missing_states(
    problem: Problem, progress: Progress, rng: np.random.Generator
) -> tuple[list[State], SearchRecord]:
    """The states that the run must refine before it may end, and the new record of the search.

    A run that cannot take them in gets none, and a record that says whether a level is missing.
    """
    if problem.options.sigma is not None:
        return _excitations(problem, progress, rng)
    levels, record, is_over = progress.levels, progress.search, progress.stop_reason != RUNNING
    is_prescribed = problem.options.is_prescribed
    if is_prescribed:
        if not is_over or not is_sound(problem, progress):
            return [], record
        states, landscape = first_rivals(problem, levels, rng)
        record = _excitations(problem, progress, rng)[1]
        wanted = levels[: problem.options.k]
        is_missing = record.is_missing or any(_is_lower(problem, wanted, x, rng) for x in states)
        return [], replace(record, is_missing=is_missing, landscape=replace(landscape, needed=0))
    if not record.landscape.starts and (is_over or progress.phase == "sweep"):
        states, landscape = first_rivals(problem, levels, rng)
        record = replace(record, landscape=landscape)
        if states:
            return states, record
    if is_proved(problem, levels, record.landscape):
        return [], record
    states, record = _excitations(problem, replace(progress, search=record), rng)
    if is_over and not states:
        has_paid = count_newcomers(problem, levels, record.landscape.levels) > 0
        states, landscape = further_rivals(problem, levels, record.landscape, has_paid, rng)
        record = replace(record, landscape=landscape)
    return states, record


def _excitations(
    problem: Problem, progress: Progress, rng: np.random.Generator
) -> tuple[list[State], SearchRecord]:
    """What a round of the search in tangent spaces finds, if one is due."""
    k, before = problem.options.k, progress.search
    if progress.stop_reason == RUNNING and (before.rounds or progress.phase != "sweep"):
        return [], before  # only sweeps search early; MTBL is left to show what it finds by itself
    objective = replace(
        _objective(problem, progress.levels),
        is_rugged=before.landscape.is_rugged,
        has_rivals=before.landscape.minima > 0,
    )
    is_over = progress.stop_reason != RUNNING
    newcomers = count_newcomers(problem, progress.levels, before.levels) if is_over else 0
    if not _is_time(problem, progress, objective, newcomers):
        return [], before
    search = Search(problem.hamiltonian, objective, rng, has_wide_margin=objective.has_rivals)
    if objective.ceiling > WINDOW.least_radius**2:
        search.run()
    record = SearchRecord(
        levels=progress.levels[:k],
        rounds=before.rounds + 1,
        spaces=before.spaces + search.spaces,
        bond=max(before.bond, search.bond),
        found=before.found + newcomers,
        is_undecided=search.is_undecided,
        landscape=before.landscape,
    )
    if objective.is_folded:
        return [], replace(record, is_missing=bool(search.found))
    kth, guards = progress.levels[k - 1].energy, [c.state for c in progress.levels[k:]]
    above = (
        state
        for energy, state in search.found
        if energy >= kth and all(weight_in([x], state) < SEARCH.held for x in guards)
    )
    states = [state for energy, state in search.found if energy < kth]
    states = [*states, *islice(above, SEARCH.most_above)][: search.room]
    if problem.options.is_prescribed:
        is_missing = any(_is_lower(problem, record.levels, state, rng) for state in states)
        return [], replace(record, is_missing=is_missing)
    # An excitation has twice the bond of its tangent space, and most of that is idle.
    return [canonical(state, max(CONVERGENCE.rough_bond, record.bond)) for state in states], record


def _objective(problem: Problem, levels: list[Candidate]) -> Objective:
    h, target, k = problem.hamiltonian, problem.target, problem.options.k
    if not isinstance(target, ShiftInvert):
        span = levels[k].energy - levels[0].energy if levels[k:] else np.inf
        return below_the_kth(h, _as_levels(levels[:k]), span, errors(h, levels[:k]).max())
    furthest = max(abs(c.energy - target.shift) - np.sqrt(c.variance) for c in levels[:k])
    radius = max(furthest / 2 if target.side else furthest, 0)
    return in_window(h, _as_levels(levels[:k]), target.shift + target.side * radius, radius)


def _is_time(problem: Problem, progress: Progress, objective: Objective, newcomers: int) -> bool:
    """Whether to search now: when the run would end, unless its k states were searched already.

    An early search comes as soon as those are accurate enough, so that no large bond is spent on
    wrong ones.
    """
    if progress.stop_reason == RUNNING:
        usable_loss = ACCURACY.overstatement * SEARCH.loss_per_site * len(problem.hamiltonian.dims)
        return objective.error < min(objective.resolution, usable_loss)
    if problem.options.is_prescribed or objective.is_folded:  # only if all else is well
        return is_sound(problem, progress) and not problem.refines_given_states
    return bool(newcomers or not progress.search.rounds)


def is_sound(problem: Problem, progress: Progress) -> bool:
    return not any(shortfalls(problem, replace(progress, search=SearchRecord())))


def count_newcomers(problem: Problem, levels: list[Candidate], earlier: list[Candidate]) -> int:
    """The wanted states that are not among the earlier ones, but for members of a cut multiplet.

    Those tie with the highest earlier state, within its error, and with an unwanted one.
    """
    h, k = problem.hamiltonian, problem.options.k
    if not earlier:
        return 0
    wanted = levels[:k]
    if problem.options.sigma is None:
        unwanted = min(c.energy for c in [earlier[-1], *levels[k:]])
        limit = max(unwanted, earlier[-1].energy - errors(h, earlier)[-1])
        pairs = zip(wanted, errors(h, wanted), strict=True)
        wanted = [c for c, error in pairs if c.energy + 2 * error < limit]
    return len([x for x in _as_levels(wanted) if is_new(x, _as_levels(earlier), SEARCH.changed)])


def _is_lower(
    problem: Problem, wanted: list[Candidate], state: State, rng: np.random.Generator
) -> bool:
    """Whether two sweeps make the state a proof of a level that is missing among the wanted."""
    h, bond = problem.hamiltonian, problem.options.max_bond
    limit = wanted[-1].energy - errors(h, wanted).max() - TIE
    lower = [c for c in wanted if c.state.charge == state.charge]
    update = SweepUpdate(h, len(wanted), bond, problem.tol)
    candidate = Candidate(canonical(state, bond), limit, 0.0, bond)
    for _ in range(update.pace.least):
        candidate = update.swept(candidate, lower, rng)
    weight = weight_in([c.state for c in lower], candidate.state)
    # Over 1 - weight, this bounds the energy of the part that is orthogonal to the wanted states.
    rest = candidate.energy - weight * wanted[0].energy
    return weight < SEARCH.changed and rest < (1 - weight) * limit


def _as_levels(candidates: list[Candidate]) -> list[Level]:
    return [(c.energy, c.state) for c in candidates]
