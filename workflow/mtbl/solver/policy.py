"""The vector space and the target that a run's options ask for."""

import numpy as np

from mtbl.krylov.shift_invert import OrdinaryShiftInvert, ShiftInvert
from mtbl.krylov.target import Lowest
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.space import MPSSpace
from mtbl.mps.state_space import StateSpace
from mtbl.solver.options import Options

POLICIES: dict[str, tuple[type[StateSpace], str]] = {
    "fast": (MPSSpace, "sketch"),
    "paper": (PaperSpace, "svd"),
}
"""Each truncation policy's space, and its default compression."""


def space(
    options: Options, h: Hamiltonian, sector: int, bond: int, rng: np.random.Generator
) -> StateSpace:
    policy, compression = POLICIES[options.truncation]
    return policy(
        h,
        sector,
        bond,
        rng,
        compression=options.compression or compression,
        linear_solve=options.linear_solve,
        work_bond=options.work_bond,
    )


def target(options: Options, h: Hamiltonian) -> Lowest:
    if options.sigma is None:
        return Lowest()
    kind = OrdinaryShiftInvert if options.ritz_values == "ordinary" else ShiftInvert
    side = "nearest" if options.which == "sample" else options.which
    return kind((options.sigma - h.offset) / h.unit, side, options.purify)
