"""The update of the two baselines on a bundled MPS, which end by rules of their own."""

from dataclasses import replace

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.scheduler.candidate import Stall
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.update import Due, Pace, Update
from mtbl.solver.problem import Problem
from mtbl.sweeps.bundled_dmrg import bundled_dmrg
from mtbl.sweeps.mtu import mtu


class Baseline(Update):
    """The bundle is not part of a checkpoint: a resumed run repeats the sweeps from its seed."""

    holds_block = True
    pace = Pace(Stall(1), at_cap=None, least=0)

    def __init__(self, problem: Problem) -> None:
        options, rng = problem.options, np.random.default_rng(problem.options.seed)
        self.hamiltonian, self.phase = problem.hamiltonian, options.method
        self.first_bond = self.max_bond = options.max_bond
        method = mtu if options.method == "mtu" else bundled_dmrg
        sweeps = method(self.hamiltonian, options.k, options.max_bond, rng, options.bundle_site)
        self._sweeps = enumerate(sweeps)

    def __call__(self, progress: Progress, due: Due, rng: np.random.Generator) -> Progress:
        states = next((own for done, own in self._sweeps if done == progress.iteration), None)
        if states is None:
            return replace(progress, stop_reason="stagnation")
        pool = {0: [self.candidate(canonical(state)) for state in states]}
        return Progress(pool, phase=self.phase, iteration=progress.iteration + 1)
