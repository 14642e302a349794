"""quimb's DMRG-X on the random-field Heisenberg chain, from product states near zero energy."""

from time import perf_counter
from typing import Any

import numpy as np
from quimb.tensor import DMRGX, MPS_computational_state

from benchmarks.clock import Clock

BONDS = (4, 8, 8, 12, 12, 16, 16, 20, 20, 24)
"""Of each sweep. A site costs the sixth power of the bond, so it grows only as it must."""
MOST_SWEEPS = 100
DRAWS = 256
"""The product states of which the nearest to zero energy is the start."""


class _Capped(DMRGX):
    """Stops by its own rule, the variance, or else after the sweep in which the time runs out."""

    def __init__(self, H: Any, start: Any, cpu_seconds: float) -> None:
        super().__init__(H, start, BONDS)
        self._clock, self._cap = Clock(), cpu_seconds

    def _check_convergence(self, tol: float) -> bool:
        return bool(super()._check_convergence(tol)) or self._clock.seconds > self._cap


def solve(
    H: Any, fields: np.ndarray, tol: float, cpu_seconds: float, seed: int
) -> tuple[float, float]:
    """The seconds for one state with Sz = 0, and its variance."""
    halves = np.tile([0.5, -0.5], (DRAWS, len(fields) // 2))
    spins = np.random.default_rng(seed).permuted(halves, axis=1)
    energies = (spins[:, 1:] * spins[:, :-1]).sum(axis=1) - spins @ fields
    start = MPS_computational_state([int(Sz < 0) for Sz in spins[np.abs(energies).argmin()]])
    began = perf_counter()
    peer = _Capped(H, start, cpu_seconds)
    peer.solve(tol, max_sweeps=MOST_SWEEPS, sweep_sequence="RL")
    return perf_counter() - began, abs(peer.variance)
