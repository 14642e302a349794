"""When a run looks for missing levels, and what it records of the search."""

import numpy as np

from mtbl.mps.measure import overlap
from mtbl.mps.state import State
from mtbl.search import missing
from mtbl.solver.accuracy import errors
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Verification

SAME_STATE = 0.9
"""A suspect with this weight in a state that is held already tells nothing new."""
NEW_STATE = 0.5
"""A state with less weight than this in those of the latest round was not among them."""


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
    energies, variances = np.array([(level.energy, level.variance) for level in levels[:k]]).T
    blur = errors(problem, energies, variances)
    margin = missing.margin(levels[k].energy - energies[0] if levels[k:] else np.inf)
    new = _newcomers(levels[:k], blur, before.levels) if is_final and before.rounds else 0
    if not (new or (not before.rounds and (is_final or blur.max() < margin))):
        return [], before
    found = [(level.energy, level.state) for level in levels[:k]]
    hunt = missing.Hunt(problem.hamiltonian, found, margin, rng)
    hunt.run()
    states = [
        state
        for energy, state in hunt.suspects
        if energy < energies[-1]
        or all(_weight(state, [level]) < SAME_STATE for level in levels[k:])
    ]
    return states[: k + 1], Verification(
        levels=levels[:k],
        rounds=before.rounds + 1,
        spaces=before.spaces + hunt.spaces,
        bond=max(before.bond, hunt.bond),
        found=before.found + new,
        is_undecided=hunt.is_undecided,
    )


def _newcomers(levels: list[Level], blur: np.ndarray, earlier: list[Level]) -> int:
    """One that only ties with the highest earlier state is another member of a cut multiplet."""
    return sum(
        level.energy + error < earlier[-1].energy and _weight(level.state, earlier) < NEW_STATE
        for level, error in zip(levels, blur, strict=True)
    )


def _weight(state: State, levels: list[Level]) -> float:
    return sum(abs(overlap(level.state, state)) ** 2 for level in levels)
