"""When a run looks for missing levels, and what it records of the search."""

from dataclasses import replace

import numpy as np

from mtbl.krylov.shift_invert import ShiftInvert
from mtbl.mps.compress import canonical
from mtbl.mps.measure import weight_in
from mtbl.mps.state import State
from mtbl.search import missing
from mtbl.search.rules import TIE
from mtbl.search.window import WindowHunt
from mtbl.solver.accuracy import OVERSTATED, errors
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Verification
from mtbl.sweeps.candidate import FIRST_SWEEPS, Candidate
from mtbl.sweeps.refine import Refiner

SAME_STATE = 0.9
"""A suspect with this weight in a state that is held already tells nothing new."""
NEW_STATE = 0.5
"""A state with less weight than this in those of the latest round was not among them."""
INSIDE, RESOLVED = 1e-4, 1e-4
"""A window is searched but for this share at its ends, where a tie with the furthest level lies;
and only if it is this wide, since squared distances lose half of the digits."""


def suspects(
    problem: Problem,
    levels: list[Level],
    before: Verification,
    is_final: bool,
    rng: np.random.Generator,
) -> tuple[list[State], Verification]:
    """States that a run at rest must refine before it may end on the first k of `levels`.

    The first round comes as soon as those k are accurate enough, so that no large bond is spent on
    wrong ones. When the run would end, there is another if they have changed since.
    """
    k = problem.options.k
    if not problem.options.verifies:
        return [], before
    blur = _errors(problem, levels[:k]).max()
    margin = missing.margin(levels[k].energy - levels[0].energy if levels[k:] else np.inf)
    new = _newcomers(problem, levels, before.levels) if is_final and before.rounds else 0
    is_sharp = blur < min(margin, OVERSTATED * missing.LOSS_PER_SITE * len(levels[0].state))
    if not (new or (not before.rounds and (is_final or is_sharp))):
        return [], before
    hunt = missing.Hunt(problem.hamiltonian, _known(levels[:k]), margin, blur, rng)
    hunt.run()
    states = [
        state
        for energy, state in hunt.suspects
        if energy < levels[k - 1].energy
        or all(weight_in([level.state], state) < SAME_STATE for level in levels[k:])
    ]
    return states[: k + 1], _recorded(before, hunt, levels[:k], new)


def nearer_the_shift(
    problem: Problem, levels: list[Level], before: Verification, rng: np.random.Generator
) -> tuple[list[State], Verification]:
    """States that prove a level to be missing. A run that refines k given states seeks none."""
    target, k = problem.target, problem.options.k
    assert isinstance(target, ShiftInvert)
    if not problem.options.verifies or len(problem.starts) >= k:
        return [], before
    reach = max(abs(x.energy - target.shift) - np.sqrt(x.variance) for x in levels[:k])
    radius = reach / 2 if target.side else reach
    centre = target.shift + target.side * radius
    hunt = WindowHunt(problem.hamiltonian, _known(levels[:k]), centre, radius * (1 - INSIDE), rng)
    if radius > RESOLVED:
        hunt.run()
    new = sum(_is_new(level, before.levels) for level in levels[:k] if before.rounds)
    done = _recorded(before, hunt, levels[:k], new)
    return [state for _, state in hunt.suspects], replace(done, is_missing=bool(hunt.suspects))


def audited(problem: Problem, levels: list[Level], rng: np.random.Generator) -> Verification:
    """For a method whose steps are prescribed, and cannot take up what a search finds."""
    if problem.options.sigma is not None:
        return nearer_the_shift(problem, levels, Verification(), rng)[1]
    states, done = suspects(problem, levels, Verification(), True, rng)
    wanted, bond = levels[: problem.options.k], problem.options.max_bond
    refine = Refiner(problem.hamiltonian, bond, problem.tol, rng)
    limit = wanted[-1].energy - _errors(problem, wanted).max() - TIE
    for state in states:
        lower = [Candidate(x.state, x.energy, x.variance, bond) for x in wanted]
        lower = [c for c in lower if c.state.charge == state.charge]
        candidate = Candidate(canonical(state, bond), limit, 0.0, bond)
        for _ in range(FIRST_SWEEPS):
            candidate = refine.swept(candidate, lower, rng)
        weight = weight_in([c.state for c in lower], candidate.state)
        # The energy of the part that is orthogonal to the wanted states is at most this.
        if (
            candidate.energy - weight * wanted[0].energy < (1 - weight) * limit
            and weight < NEW_STATE
        ):
            return replace(done, is_missing=True)
    return done


def _recorded(
    before: Verification, hunt: missing.Hunt | WindowHunt, levels: list[Level], found: int
) -> Verification:
    return Verification(
        levels=levels,
        rounds=before.rounds + 1,
        spaces=before.spaces + hunt.spaces,
        bond=max(before.bond, hunt.bond),
        found=before.found + int(found),
        is_undecided=hunt.is_undecided,
    )


def _known(levels: list[Level]) -> list[missing.Known]:
    return [(level.energy, level.state) for level in levels]


def _errors(problem: Problem, levels: list[Level]) -> np.ndarray:
    return errors(problem, *np.array([(level.energy, level.variance) for level in levels]).T)


def _newcomers(problem: Problem, levels: list[Level], earlier: list[Level]) -> int:
    """The wanted states that the latest round did not have, but for members of a cut multiplet.

    Those tie with the highest earlier state, within its error, and with an unwanted one.
    """
    wanted, highest = levels[: problem.options.k], earlier[-1]
    unwanted = min(level.energy for level in [highest, *levels[len(wanted) :]])
    limit = max(unwanted, highest.energy - _errors(problem, [highest])[0])
    return sum(
        level.energy + 2 * error < limit and _is_new(level, earlier)
        for level, error in zip(wanted, _errors(problem, wanted), strict=True)
    )


def _is_new(level: Level, earlier: list[Level]) -> bool:
    return missing.is_new((level.energy, level.state), _known(earlier), NEW_STATE)
