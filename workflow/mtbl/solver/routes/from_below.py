"""Levels at a low shift, by computing all levels below it."""

from dataclasses import replace

import numpy as np

from mtbl.interior.density import log_size, mean_energy
from mtbl.interior.request import Request
from mtbl.precision import TIE
from mtbl.scheduler.candidate import Candidate, everyone
from mtbl.scheduler.progress import RUNNING, Progress, RouteRecord, SearchRecord
from mtbl.scheduler.scheduler import Scheduler
from mtbl.solver.methods import scheduler_for
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.routes.outcome import ended, request_of, too_many, with_levels
from mtbl.solver.routes.tuning import ROUTES


def first_survey(problem: Problem, rng: np.random.Generator) -> Progress:
    """A rough state at the nearer end of the spectrum, and the density of levels that it gives."""
    mean = mean_energy(problem.hamiltonian, rng)
    sign = 1 if request_of(problem).centre <= mean else -1
    progress = surveyed(problem, Progress(route=RouteRecord(sign=sign)), 1, rng)
    density = [float(_energies(progress)[0]), sign * mean, log_size(problem.hamiltonian)]
    return replace(progress, route=replace(progress.route, density=density))


def surveyed(
    problem: Problem, progress: Progress, rank: int, rng: np.random.Generator, verify: bool = False
) -> Progress:
    """The progress with so many of the lowest levels in its pool, at a small bond."""
    bond = min(ROUTES.survey_bond, problem.options.max_bond)
    tol = max(ROUTES.survey_tol, problem.tol) * problem.hamiltonian.unit**2
    options = Options(min(rank, problem.size), bond, tol=tol, verify=verify)
    scheduler = _lowest(problem, progress, options)
    # The survey is one iteration of the run, however many sweeps it takes.
    own = replace(progress, iteration=0, search=SearchRecord())
    while own.stop_reason == RUNNING:
        own = scheduler.step(own, rng)
    route = replace(progress.route, rank=rank)
    own = replace(
        own, stop_reason=RUNNING, phase="survey", iteration=progress.iteration, route=route
    )
    return with_levels(problem, own, in_true_sign(own))


def needed_rank(problem: Problem, progress: Progress) -> int:
    """The lowest levels that hold the wanted ones and end above them, as far as the pool tells."""
    request, energies = framed(problem, progress), _energies(progress)
    high = request.interval(energies)[1]
    inside = int(np.searchsorted(energies, high + TIE))
    # Unless a wanted level is the interval's end, only one beyond it shows that none is missing.
    is_closed = request.half_width is None and inside and energies[inside - 1] > high - TIE
    least = request.k if request.half_width is None else 1
    return min(max(inside + (not is_closed), least), problem.size)


def extrapolated_rank(problem: Problem, progress: Progress) -> float:
    """The levels below the request, from how the number of those surveyed grows with energy."""
    energies = _energies(progress)[: progress.route.rank]
    half, whole = energies[[len(energies) // 2, -1]] - energies[0]
    if half <= ROUTES.survey_tol:  # one degenerate level says nothing of the next
        return len(energies)
    power = np.clip(np.log(2) / np.log(max(whole / half, 1.01)), 1, ROUTES.steepest)
    return len(energies) * (max(framed(problem, progress).top - energies[0], 0) / whole) ** power


def step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """A step towards the lowest levels, whose number is settled on the way."""
    options, rank = problem.options, needed_rank(problem, progress)
    if progress.search.spaces:
        # A rough newcomer raises the rank for a step, and each rise calls for another search.
        rank = max(rank, progress.route.rank)
    progress = replace(progress, route=replace(progress.route, rank=rank))
    kept = {name: getattr(options, name) for name in ("tol", "lock", "max_iter", "verify")}
    scheduler = _lowest(problem, progress, Options(rank, options.max_bond, **kept))
    progress = scheduler.step(progress, rng)
    progress = with_levels(problem, progress, in_true_sign(progress))
    if (progress.route.wanted or 0) > request_of(problem).k:
        raise too_many(problem, progress.route.wanted or 0)
    if progress.stop_reason in (RUNNING, "max_iter"):
        return progress
    if needed_rank(problem, progress) > rank:
        return replace(progress, stop_reason=RUNNING)
    return ended(problem, progress)  # the levels below need not have met `tol`


def framed(problem: Problem, progress: Progress) -> Request:
    """The request, for the sign of H that the pool has."""
    request = request_of(problem)
    return request if progress.route.sign > 0 else request.mirrored


def in_true_sign(progress: Progress) -> list[Candidate]:
    return [replace(c, energy=progress.route.sign * c.energy) for c in everyone(progress.pool)]


def _energies(progress: Progress) -> np.ndarray:
    return np.sort([c.energy for c in everyone(progress.pool)])


def _lowest(problem: Problem, progress: Progress, options: Options) -> Scheduler:
    h = problem.hamiltonian if progress.route.sign > 0 else problem.hamiltonian.negated
    return scheduler_for(Problem(options, h, problem.sectors, problem.starts))
