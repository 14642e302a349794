"""Steps of method="dmrg", and the survey that finds the sectors for the Krylov methods."""

from collections import Counter
from dataclasses import replace

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Progress, ranked
from mtbl.solver.verification import suspects
from mtbl.sweeps.candidate import ROUGH_BOND
from mtbl.sweeps.refine import Pool
from mtbl.sweeps.search import Search, contenders

SURVEY_BOND = 16
SURVEY_VARIANCE = 1e-6
SURVEY_ROUNDS = 300


def search(problem: Problem, rng: np.random.Generator) -> Search:
    options = problem.options
    bond = options.sweep_bond or options.max_bond
    return Search(problem.hamiltonian, problem.sectors, options.k, bond, problem.tol, rng)


def dmrg_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    race = search(problem, rng)
    pool = race.swept(progress.pool or _first_pool(problem, race))
    following = race.prepared(pool)
    if following is None or progress.iteration + 1 >= problem.max_iter:
        pool = race.measured(pool)
        following = race.prepared(pool)
    levels = [Level(c.state, c.energy, c.variance) for members in pool.values() for c in members]
    levels, verification = ranked(levels, problem.target), progress.verification
    if following is None or _has_grown(pool, following):
        states, verification = suspects(problem, levels, verification, following is None, rng)
        following = (
            race.joined(pool, states, max(ROUGH_BOND, verification.bond)) if states else following
        )
    reached = problem.meets_tol(level.variance for level in levels)
    return replace(
        progress,
        phase="sweep",
        levels=levels,
        iteration=progress.iteration + 1,
        pool=following or pool,
        verification=verification,
        stop_reason="running" if following else "tolerance" if reached else "stagnation",
    )


def survey(problem: Problem, rng: np.random.Generator) -> Pool:
    """Rough sweeps, good enough to tell which sectors hold the lowest levels."""
    race = search(problem, rng)
    race.max_bond, race.tol = min(race.max_bond, SURVEY_BOND), SURVEY_VARIANCE
    pool = _first_pool(problem, race)
    for _ in range(SURVEY_ROUNDS):
        following = race.prepared(pool := race.swept(pool))
        if following is None:
            break
        pool = following
    return pool


def block_sizes(problem: Problem, pool: Pool, guards: int) -> dict[int, int]:
    """The Ritz vectors of each sector: its share of `block`, or its contenders and guards."""
    if problem.options.block:
        lowest = sorted((c.energy, sector) for sector, members in pool.items() for c in members)
        sizes = Counter(sector for _, sector in lowest[: problem.options.block])
        for spare in range(problem.options.block - sizes.total()):
            sizes[lowest[spare % len(lowest)][1]] += 1
    else:
        sizes = Counter({q: n + guards for q, n in contenders(pool, problem.options.k).items()})
    return {sector: min(size, problem.dimension(sector)) for sector, size in sizes.items()}


def _has_grown(before: Pool, after: Pool) -> bool:
    pairs = (zip(members, after[sector], strict=False) for sector, members in before.items())
    return any(new.bond > old.bond for members in pairs for old, new in members)


def _first_pool(problem: Problem, race: Search) -> Pool:
    return race.start([canonical(s, race.max_bond) for s in problem.starts])
