"""Steps of method="auto": sweeps for the approach, MTBL restarts to mix, order and finish."""

from dataclasses import replace

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block
from mtbl.search.rules import TIE
from mtbl.solver.krylov_steps import WINDOW, mtbl_step
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Progress, block_levels
from mtbl.solver.sweep_steps import block_sizes, dmrg_step, search
from mtbl.solver.verdict import may_have_skipped

FIRST_SHIFTED_BOND = 8
SMALL_BOND = 32
"""Up to here, growing the bond costs more than it saves."""


def auto_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    if problem.options.sigma is not None:
        return _shifted_step(problem, progress, rng)
    if not progress.blocks:
        after = dmrg_step(problem, progress, rng)
        return after if after.stop_reason == "running" else _handed_over(problem, after, rng)
    after = mtbl_step(problem, progress, rng)
    return after if problem.options.sweep_bond else _judged(problem, progress, after, rng)


def _shifted_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """Sweeps cannot aim at a shift, so this is MTBL alone, doubling its bond while that helps."""
    largest = round(max(problem.full_bonds))
    first = largest if largest <= SMALL_BOND else FIRST_SHIFTED_BOND
    bond = progress.bond or max([first, *(state.bond for state in problem.starts)])
    after = mtbl_step(problem, replace(progress, bond=min(bond, largest)), rng)
    if after.stop_reason == "tolerance":
        if not may_have_skipped(problem, after) or (bond >= largest and len(after.trail) > WINDOW):
            return after
        after = replace(after, stop_reason="running")
    elif len(after.trail) < 2 or after.trail[-1][1].max() < 0.1 * after.trail[-2][1].max():
        return after
    if bond >= largest:
        return after
    return replace(
        after, bond=min(2 * bond, largest), trail=after.trail[-1:], stop_reason="running"
    )


def _handed_over(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """The sweeps' best states and guards, as the blocks of MTBL."""
    blocks = {}
    for sector, size in block_sizes(problem, progress.pool, guards=1).items():
        members = progress.pool[sector][:size]
        space = problem.space(sector, problem.options.max_bond, rng)
        basis = Basis.of(space, 1, *[c.state for c in members])
        variances = np.array([c.variance for c in members])
        blocks[sector] = Block(basis, np.full(len(members), np.nan), variances)
    reached = max(c.bond for members in progress.pool.values() for c in members)
    bond = problem.options.max_bond if problem.options.sweep_bond else reached
    return replace(progress, blocks=blocks, bond=bond, trail=[], stop_reason="running")


def _judged(
    problem: Problem, before: Progress, after: Progress, rng: np.random.Generator
) -> Progress:
    """Sweep again if the restart found what the sweeps missed; else end on the better states."""
    k = problem.options.k
    pairs = list(zip(before.levels[:k], after.levels[:k], strict=True))
    if any(old.energy - new.energy > old.variance + TIE for old, new in pairs):
        race = search(problem, rng)
        pool = dict(before.pool)
        for sector, block in after.blocks.items():
            found = [race.candidate(level.state) for level in block_levels(block)]
            pool[sector] = sorted(found, key=lambda c: c.energy) + pool[sector][len(found) :]
        return replace(after, pool=pool, blocks={}, stop_reason="running")
    # At the limit of the bond, a truncated Ritz vector is a little worse than a swept state.
    levels = min(before.levels, after.levels, key=lambda levels: _merit(problem, levels[:k]))
    reached = problem.meets_tol(level.variance for level in levels)
    return replace(after, levels=levels, stop_reason="tolerance" if reached else "stagnation")


def _merit(problem: Problem, levels: list[Level]) -> tuple[int, float]:
    short = sum(level.variance > problem.tol for level in levels)
    return short, sum(level.energy for level in levels)
