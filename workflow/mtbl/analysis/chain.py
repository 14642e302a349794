"""The canonical form and the transfer step that all measurements share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from quimb.tensor import MatrixProductState


def right_canonical(state: MatrixProductState) -> list[np.ndarray]:
    """The normalised state, each tensor an isometry from its left bond."""
    from mtbl.mps.convert import mps_arrays  # slow to import

    sites = mps_arrays(state)
    remainder = np.ones((1, 1))
    for n in reversed(range(len(sites))):
        site = sites[n] @ remainder
        q, r = np.linalg.qr(site.reshape(len(site), -1).T)
        sites[n] = q.T.reshape(-1, *site.shape[1:])
        remainder = r.T / np.linalg.norm(r)  # or a long chain's norm would overflow
    sites[0] = sites[0] * remainder.item()  # the phase, which matters between states
    return sites


def transfer(left: np.ndarray, site: np.ndarray, operator: np.ndarray | None = None) -> np.ndarray:
    """Carry an environment, with axes (bra, ket), over one site and the operator on it."""
    ket = (left @ site.reshape(len(site), -1)).reshape(site.shape)
    if operator is not None:
        ket = operator @ ket
    bond = site.shape[2]
    return site.reshape(-1, bond).conj().T @ ket.reshape(-1, bond)
