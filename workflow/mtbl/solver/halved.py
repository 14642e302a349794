"""A second point on each state's line of energy against variance, for `Result.extrapolate`.

The steps of a run seldom give one: at a small cap they are all at one bond, their variances are
estimates, and their states change places and are still on their way down. Some have no steps.
"""

from collections.abc import Sequence
from math import nan

import numpy as np

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.large_bond import is_large
from mtbl.mps.measure import mean_and_estimate, mean_and_variance
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import Progress
from mtbl.solver.problem import Problem


def halved(problem: Problem, progress: Progress, levels: Sequence[Candidate]) -> np.ndarray:
    """`Result.halved`. It costs an eighth of a variance, and a milder cut gives no better slope."""
    h, cap = problem.hamiltonian, problem.options.max_bond

    def point(level: Candidate) -> tuple[float, float]:
        is_limited = level.variance > problem.tol and level.state.bond >= cap > 1
        if not (is_limited and progress.stop_reason == "stagnation"):
            return nan, nan
        cut = canonical(level.state, cap // 2)
        # So large a state averages the estimate's noise down to a few per cent.
        if is_large(h.operator, level.state):
            energy, variance = mean_and_estimate(h.operator, cut)
        else:
            energy, variance = mean_and_variance(h.one_and_h, cut)
        if energy <= level.energy and not problem.options.is_interior:
            return nan, nan  # the cut has mixed in a lower level
        return problem.in_user_units(energy), h.unit**2 * variance

    return np.array(parallel.each(point, levels)).reshape(-1, 2)
