"""Steps of the two baselines on a bundled MPS."""

from dataclasses import replace

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.mps.convert import from_arrays
from mtbl.mps.measure import mean_and_variance
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Progress, ranked
from mtbl.sweeps.bundled_dmrg import bundled_dmrg
from mtbl.sweeps.mtu import mtu

METHODS = {"bundled-dmrg": bundled_dmrg, "mtu": mtu}


class BundledSteps:
    """The bundle is not part of a checkpoint: a resumed run repeats the sweeps from its seed."""

    def __init__(self, problem: Problem) -> None:
        options, rng = problem.options, np.random.default_rng(problem.options.seed)
        mpo = problem.hamiltonian.form.traceless
        method = METHODS[options.method]
        self._sweeps = enumerate(method(mpo, options.k, options.max_bond, rng, options.bundle_site))

    def __call__(self, problem: Problem, progress: Progress, _: np.random.Generator) -> Progress:
        bundle = next((b for done, b in self._sweeps if done == progress.iteration), None)
        if bundle is None:
            return replace(progress, stop_reason="stagnation")
        h = problem.hamiltonian
        states = [
            canonical(from_arrays([array.astype(h.dtype) for array in arrays])) for arrays in bundle
        ]
        levels = [Level(state, *mean_and_variance(h.one_and_h, state)) for state in states]
        reached = problem.meets_tol(level.variance for level in levels)
        return Progress(
            phase=problem.options.method,
            levels=ranked(levels, problem.target),
            iteration=progress.iteration + 1,
            stop_reason="tolerance" if reached else "running",
        )
