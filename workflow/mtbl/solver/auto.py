"""Steps of method="auto": sweeps, then MTBL beyond `sweep_bond`; near a shift, MTBL alone."""

from dataclasses import replace

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block, rayleigh_ritz
from mtbl.mps.compress import canonical
from mtbl.solver.krylov_steps import WINDOW, mtbl_step
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Progress, Verification
from mtbl.solver.sweep_steps import block_sizes, dmrg_step
from mtbl.solver.verdict import may_have_skipped, shortfalls
from mtbl.solver.verification import nearer_the_shift

FIRST_SHIFTED_BOND = 8
SMALL_BOND = 32
"""Up to here, growing the bond costs more than it saves."""


def auto_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    if problem.options.sigma is not None:
        return _shifted_step(problem, progress, rng)
    if not problem.options.sweep_bond:
        # A checkpoint of 1.0.0 may hold blocks, for a last restart; its pool has the same states.
        return dmrg_step(problem, replace(progress, blocks={}), rng)
    if progress.blocks:
        return mtbl_step(problem, progress, rng)
    after = dmrg_step(problem, progress, rng)
    return after if after.stop_reason == "running" else _handed_over(problem, after, rng)


def _shifted_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    after = _grown_step(problem, progress, rng)
    unsearched = replace(after, verification=Verification())
    if after.stop_reason == "running" or any(shortfalls(problem, unsearched)):
        return after
    states, verification = nearer_the_shift(problem, after.levels, after.verification, rng)
    after = replace(after, verification=verification)
    if not states or verification.rounds > problem.options.k + 1:
        return after
    blocks = dict(after.blocks)
    bond = min(problem.last_bond, max(after.bond, *(state.bond for state in states)))
    for sector in sorted({state.charge for state in states}):
        space = problem.space(sector, bond, rng)
        own = [canonical(state, bond) for state in states if state.charge == sector]
        basis = blocks[sector].basis.extended(space, *own)
        size = min(len(basis), problem.dimension(sector))
        blocks[sector] = rayleigh_ritz(space, problem.target, basis, size)
    return replace(after, blocks=blocks, bond=bond, trail=[], stop_reason="running")


def _grown_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """Sweeps cannot aim at a shift, so this is MTBL alone, doubling its bond while that helps."""
    largest = problem.last_bond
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
    bond = problem.options.max_bond
    return replace(progress, blocks=blocks, bond=bond, trail=[], stop_reason="running")
