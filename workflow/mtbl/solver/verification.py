"""When a run looks for missing levels, and what it records of the search."""

from dataclasses import replace

import numpy as np

from mtbl.mps.measure import overlap
from mtbl.mps.state import State
from mtbl.search.missing import Hunt
from mtbl.solver.accuracy import errors
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Verification

SAME_STATE = 0.9
"""A suspect with this weight in a state that is held already tells nothing new."""


def suspects(
    problem: Problem, levels: list[Level], before: Verification, rng: np.random.Generator
) -> tuple[list[State], Verification]:
    """States that a run must refine before it may end on the first k of `levels`.

    The search is repeated until a round leaves those k as they were.
    """
    k = problem.options.k
    energies, variances = np.array([(level.energy, level.variance) for level in levels[:k]]).T
    new = _newcomers(np.array(before.energies), energies, errors(problem, energies, variances))
    if not problem.options.verifies or (before.rounds and not new):
        return [], before
    hunt = Hunt(problem.hamiltonian, [(level.energy, level.state) for level in levels[:k]], rng)
    hunt.run()
    states = [
        state
        for energy, state in hunt.suspects
        if energy < energies[-1]
        or all(abs(overlap(level.state, state)) ** 2 < SAME_STATE for level in levels[k:])
    ]
    return states[: k + 1], replace(
        before,
        energies=energies.tolist(),
        rounds=before.rounds + 1,
        spaces=before.spaces + hunt.spaces,
        bond=max(before.bond, hunt.bond),
        found=before.found + new,
        is_undecided=hunt.is_undecided,
    )


def _newcomers(old: np.ndarray, new: np.ndarray, slack: np.ndarray) -> int:
    """How many of the new energies, both ascending, were not among the old."""
    matched = 0
    for energy, error in zip(new, slack, strict=True):
        matched += matched < len(old) and energy >= old[matched] - error
    return len(new) - matched if len(old) else 0
