"""Steps of PLM, TRL and MTBL: the sectors side by side, and the tests that end a run."""

from dataclasses import replace

import numpy as np

from mtbl import parallel
from mtbl.krylov import mtbl, plm, printed, trl
from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block, rayleigh_ritz
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace
from mtbl.solver.adaptive_steps import adaptive_step
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Progress, block_levels, ranked
from mtbl.solver.sweep_steps import block_sizes, survey

WINDOW = 6
"""Steps without progress that make a run stagnant."""
STEPS = {"mtbl": 5, "trl": 20, "plm": 10, "auto": 3}


def mtbl_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    options, target = problem.options, problem.target
    if options.is_adaptive and not progress.blocks:  # a checkpoint of 1.0.0 goes on as it began
        return adaptive_step(problem, progress, rng)
    if not progress.blocks:
        spaces, sizes = _spaces_and_sizes(problem, progress, rng, guards=1)
        blocks = {
            q: mtbl.start(
                space,
                target,
                sizes[q],
                options.start_steps,
                problem.starts_in(q),
                _product_start(problem, space),
            )
            for q, space in spaces.items()
        }
        phase = "mtbl" if problem.starts else "plm"
        # Not judged yet: given states may be eigenstates, though not the wanted ones.
        return replace(_after(problem, progress, phase, 0, spaces, blocks), stop_reason="running")
    spaces, sizes = _spaces_and_sizes(problem, progress, rng)
    steps = _steps(problem, progress, options.steps or STEPS[options.method])
    if len(spaces) > 1:  # side by side, each needs random numbers of its own
        for space, own in zip(spaces.values(), rng.spawn(len(spaces)), strict=True):
            space.rng = own
    new = parallel.each(lambda q: _restart(problem, spaces[q], progress.blocks[q], steps), spaces)
    blocks = dict(zip(spaces, new, strict=True))
    return _after(problem, progress, "mtbl", steps, spaces, blocks)


def trl_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    spaces, sizes = _spaces_and_sizes(problem, progress, rng)
    options = problem.options
    steps = options.steps or STEPS["trl"]
    if options.truncation == "paper" and not progress.blocks:
        steps += max(sizes.values())  # in Algorithm 2 the first space is as large as the later ones
    steps = _steps(problem, progress, steps)
    from_residual, against_kept = options.restart_from == "residual", options.orthogonalise != "new"
    blocks, lanczos = {}, {}
    for q, space in spaces.items():
        start = (progress.lanczos.get(q) or _first_vector(problem, space)).vectors[0]
        kept = progress.blocks.get(q)
        blocks[q], following = trl.cycle(
            space, problem.target, kept, start, sizes[q], steps, from_residual, against_kept
        )
        lanczos[q] = Basis.of(space, problem.target.power, following)
    return replace(_after(problem, progress, "trl", steps, spaces, blocks), lanczos=lanczos)


def plm_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    spaces, sizes = _spaces_and_sizes(problem, progress, rng)
    # Forming the Ritz vectors costs as much as all the steps so far, so do it ever less often.
    spacing = max(problem.options.steps or STEPS["plm"], progress.iteration // 6)
    steps = _steps(problem, progress, spacing)
    blocks, lanczos = {}, {}
    for q, space in spaces.items():
        basis = progress.lanczos.get(q) or _first_vector(problem, space)
        lanczos[q] = plm.lanczos(space, problem.target, basis, steps)
        blocks[q] = rayleigh_ritz(space, problem.target, lanczos[q], sizes[q])
    return replace(_after(problem, progress, "plm", steps, spaces, blocks), lanczos=lanczos)


def _restart(problem: Problem, space: StateSpace, block: Block[State], steps: int) -> Block[State]:
    arguments = (problem.target, block, steps, problem.tol, problem.options.orthogonalise == "all")
    if isinstance(space, PaperSpace):
        return printed.restart(space, *arguments)
    return mtbl.restart(space, *arguments)


def _steps(problem: Problem, progress: Progress, wanted: int) -> int:
    return min(wanted, problem.max_iter - progress.iteration)


def _product_start(problem: Problem, space: StateSpace) -> State | None:
    return space.random_product() if problem.options.start == "product" else None


def _first_vector(problem: Problem, space: StateSpace) -> Basis[State]:
    given = problem.starts_in(space.sector)
    first = space.combine(np.ones(len(given)), given) if given else _product_start(problem, space)
    return Basis.of(space, problem.target.power, first)


def _spaces_and_sizes(
    problem: Problem, progress: Progress, rng: np.random.Generator, guards: int = 0
) -> tuple[dict[int, StateSpace], dict[int, int]]:
    options = problem.options
    if progress.blocks:
        sizes = {sector: len(block.basis) for sector, block in progress.blocks.items()}
    elif len(problem.sectors) > 1 and options.sigma is None:
        sizes = block_sizes(problem, survey(problem, rng), guards)
    else:
        size = options.block or options.k + guards
        sizes = {sector: min(size, problem.dimension(sector)) for sector in problem.sectors}
    bond = progress.bond or options.max_bond
    return {sector: problem.space(sector, bond, rng) for sector in sizes}, sizes


def _after(
    problem: Problem,
    before: Progress,
    phase: str,
    steps: int,
    spaces: dict[int, StateSpace],
    blocks: dict[int, Block[State]],
) -> Progress:
    levels = ranked(
        [level for block in blocks.values() for level in block_levels(block)], problem.target
    )
    wanted = np.array([(level.energy, level.variance) for level in levels[: problem.options.k]]).T
    trail = [*before.trail, wanted]
    stop_reason = "running"
    if problem.meets_tol(wanted[1]):
        stop_reason = "tolerance"
    elif problem.options.stop_on_stagnation and _is_stagnant(problem, np.array(trail)):
        stop_reason = "stagnation"
    return replace(
        before,
        phase=phase,
        levels=levels,
        iteration=before.iteration + steps,
        products=before.products + sum(space.products for space in spaces.values()),
        stop_reason=stop_reason,
        blocks=blocks,
        trail=trail,
    )


def _is_stagnant(problem: Problem, trail: np.ndarray) -> bool:
    """Whether truncation undoes what the steps gain.

    Without it a step lowers the energy by about the variance over the local energy scale, however
    slowly the run converges, so a gain far below that tells a floor from slow progress.
    """
    if len(trail) <= WINDOW:
        return False
    energies, variances = trail[:, 0], trail[:, 1]
    now, before = variances[-WINDOW:].min(axis=0), variances[:-WINDOW].min(axis=0)
    improving = now < 0.8 * before
    if problem.options.sigma is None:
        gain = energies[:-WINDOW].min(axis=0) - energies[-WINDOW:].min(axis=0)
        improving |= gain > 0.01 * now + 1e-14 * np.abs(energies[-1])
    return not np.any(improving & (variances[-1] > problem.tol))
