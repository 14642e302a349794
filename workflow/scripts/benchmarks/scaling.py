"""Time and memory of one sweep and of one restart against the length and the bond.

The state is random and without charges, so every bond is as large as it can be.
"""

import tracemalloc
from collections.abc import Iterator
from typing import Any

import numpy as np

import mtbl
from benchmarks.clock import Clock
from mtbl.krylov import mtbl as lanczos
from mtbl.krylov.target import Lowest
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.space import MPSSpace
from mtbl.scheduler.candidate import Candidate
from mtbl.solver.updates.sweep import SweepUpdate

SIZES = {
    "full": [(40, 32), (400, 32), (40, 64), (40, 128), (40, 256)],
    "smoke": [(10, 4), (30, 4), (10, 8)],
}
"""Sites and bond. Each differs from the first in one of the two."""


def rows(size: str) -> Iterator[dict[str, Any]]:
    for step in ("sweep", "restart"):
        _run(step, *SIZES["smoke"][0])  # loads the compiled kernels
        for L, bond in SIZES[size]:
            seconds, reached = _run(step, L, bond)
            row = {"step": step, "L": L, "M": bond, "bond": reached, "seconds": seconds}
            if bond == SIZES[size][0][1]:  # in a run of its own, since tracing slows it down
                tracemalloc.start()
                _run(step, L, bond)
                row["megabytes"] = tracemalloc.get_traced_memory()[1] / 1e6
                tracemalloc.stop()
            yield row


def _run(step: str, L: int, bond: int) -> tuple[float, int]:
    h, rng = Hamiltonian.from_mpo(mtbl.models.xxz(L, h=1)).without_charges, np.random.default_rng(0)
    space = MPSSpace(h, 0, bond, rng)
    block = lanczos.start(space, Lowest(), 1, 0, [space.random()])
    clock = Clock()
    if step == "sweep":
        start = Candidate(block.basis.vectors[0], block.energies[0], block.variances[0], bond)
        state = SweepUpdate(h, 1, bond, 0.0).swept(start, [], rng).state
    else:
        state = lanczos.restart(space, Lowest(), block, 1, 0.0).basis.vectors[0]
    return clock.seconds, state.bond
