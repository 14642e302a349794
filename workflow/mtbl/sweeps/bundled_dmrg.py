"""Block-Lanczos DMRG on a bundled MPS (Baker, Foley and Senechal, arXiv:2109.08181)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.mps.sweeper import LocalProblem
from mtbl.sweeps.bundle import Bundle, data_of
from mtbl.tensors.decompose import left_singular


@dataclass(frozen=True)
class BundledTuning:
    """Generous, so that this baseline is limited by its bond alone."""

    lanczos_steps: int = 10
    exhausted: float = 1e-11
    """A Lanczos direction this short is rounding."""
    least_gain: float = 1e-8
    patience: int = 3
    """The run ends after so many sweeps in a row that gain less, in the mean energy a site."""


BUNDLED = BundledTuning()


def bundled_dmrg(
    h: Hamiltonian, k: int, max_bond: int, rng: np.random.Generator, home: int | None = None
) -> Iterator[list[State]]:
    """The k states after each two-site sweep, until several sweeps in a row gain nothing."""
    bundle = Bundle(h, k, max_bond, rng, home, needs_h=True)
    best, idle = np.inf, 0
    while idle < BUNDLED.patience:
        bundle.sweep_side(_block_lanczos, is_left=False)
        bundle.sweep_side(_block_lanczos, is_left=True)
        energy = bundle.diagonalise().mean() / len(h.dims)
        best, idle = min(best, energy), 0 if energy < best - BUNDLED.least_gain else idle + 1
        yield bundle.states()


def _block_lanczos(problem: LocalProblem) -> np.ndarray:
    """The lowest Ritz vectors of the centres' Krylov space, as many as there are centres."""
    new = np.linalg.qr(data_of(problem).T).Q.T
    basis, images = new[:0], []
    for _ in range(BUNDLED.lanczos_steps):
        basis = np.vstack([basis, new])
        images.append(new := np.array([problem.apply(row.copy()) for row in new]))
        for _ in range(2):  # normalising a short direction magnifies what the first pass left
            directions, lengths = left_singular((new - (new @ basis.conj().T) @ basis).T)
            new = directions.T[lengths > BUNDLED.exhausted]
            if not len(new):
                break
        if not len(new):
            break
    rotation = np.linalg.eigh(basis.conj() @ np.vstack(images).T).eigenvectors
    return rotation[:, : len(problem.centres)].T @ basis
