"""How far a state's energy may lie from its level."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mtbl.krylov.ritz import level_shift
from mtbl.mps.measure import elements
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level

ERROR_PER_VARIANCE = 1.5
"""Truncation adds local excitations, so its error is the variance over their energy: a few units
of the local terms. This errs on the safe side,"""
OVERSTATED = 5
"""by about this factor."""
ROUNDING = 1e-14
CLOSE = 0.5
"""Mixing with a level further off costs less than the variance shows."""
ERROR_PER_SHIFT = 2


def mixing(problem: Problem, levels: Sequence[Level], count: int) -> np.ndarray:
    """For the first `count` levels, the error that mixing with the next ones in energy shows.

    Two close levels may need a larger bond than their mixtures do, and no variance tells of that.
    """
    h, shifts = problem.hamiltonian.one_and_h, np.zeros(len(levels))
    order = sorted(range(len(levels)), key=lambda i: (levels[i].state.charge, levels[i].energy))
    for i, j in pairwise(order):
        a, b = levels[i], levels[j]
        is_close = abs(a.energy - b.energy) < CLOSE and a.state.charge == b.state.charge
        if is_close and min(i, j) < count:
            shift = level_shift(a.energy, b.energy, *elements([a.state], h, b.state)[:, 0])
            shifts[[i, j]] += ERROR_PER_SHIFT * shift
    return shifts[:count]


def errors(
    problem: Problem, energies: np.ndarray | float, variances: np.ndarray | float
) -> np.ndarray:
    """In the solver's units, like the arguments."""
    h = problem.hamiltonian
    rounding = ROUNDING * (len(h.dims) + np.abs(energies) + abs(h.offset) / h.unit)
    return np.minimum(ERROR_PER_VARIANCE * variances, np.sqrt(variances)) + rounding
