"""How far a state's energy may lie from its level."""

import numpy as np

from mtbl.solver.problem import Problem

ERROR_PER_VARIANCE = 1.5
"""Truncation adds local excitations, so its error is the variance over their energy: a few units
of the local terms. This errs on the safe side by a factor of about five."""
ROUNDING = 1e-14


def errors(
    problem: Problem, energies: np.ndarray | float, variances: np.ndarray | float
) -> np.ndarray:
    """In the solver's units, like the arguments."""
    h = problem.hamiltonian
    rounding = ROUNDING * (len(h.dims) + np.abs(energies) + abs(h.offset) / h.unit)
    return np.minimum(ERROR_PER_VARIANCE * variances, np.sqrt(variances)) + rounding
