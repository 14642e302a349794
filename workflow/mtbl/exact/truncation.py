"""The paper's "optimal accuracy": the energy error of an exact state after SVD truncation.

It is an estimate, since a variational state can do slightly better, and on a degenerate level it
depends on which member is truncated.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import svd, svdvals

from mtbl.errors import InputError
from mtbl.exact.checks import check_count
from mtbl.exact.hamiltonians import Hamiltonian
from mtbl.exact.spectrum import Spectrum

MIXTURES = 32
"""Random members of a degenerate level that are tried for its range."""
EQUAL_SCHMIDT = 1e-9
"""Schmidt values this close, over the largest, are equal but for the error of a diagonalisation."""


class OptimalErrors(NamedTuple):
    """Relative energy errors, one for each state of the spectrum."""

    member: np.ndarray
    """The error of the exact state itself, which has definite charges, when it is truncated."""
    low: np.ndarray
    """The least over its level's states of definite charges and their sampled mixtures."""
    high: np.ndarray


def truncate(vector: np.ndarray, d: int, max_bond: int) -> np.ndarray:
    """The normalised vector after a sweep of truncated SVDs from left to right."""
    check_count(1, max_bond=max_bond)
    isometries, rest = [], vector.reshape(1, -1)
    while rest.shape[1] > d:
        u, s, vh = svd(rest.reshape(len(rest) * d, -1), full_matrices=False, lapack_driver="gesvd")
        _order_ties(u, s, vh, max_bond)
        isometries.append(u[:, :max_bond])
        rest = s[:max_bond, None] * vh[:max_bond]
    for isometry in reversed(isometries):
        rest = isometry @ rest.reshape(isometry.shape[1], -1)
    return rest.ravel() / np.linalg.norm(rest)


def _order_ties(u: np.ndarray, s: np.ndarray, vh: np.ndarray, kept: int) -> None:
    """Rotate equal Schmidt vectors that the cut would part into a fixed order, by the mean index of
    their basis states. Otherwise rounding would decide which are kept."""
    if kept >= len(s) or s[kept] <= EQUAL_SCHMIDT * s[0]:
        return
    tied = np.flatnonzero(np.abs(s - s[kept]) <= EQUAL_SCHMIDT * s[0])
    if tied[0] < kept:
        rotation = np.linalg.eigh((vh[tied] * np.arange(vh.shape[1])) @ vh[tied].conj().T)[1]
        u[:, tied], vh[tied] = u[:, tied] @ rotation, rotation.conj().T @ vh[tied]


def exact_bond(vector: np.ndarray, d: int, cutoff: float = 1e-10) -> int:
    """The most Schmidt values above the cutoff at any cut."""
    L = round(np.log(vector.size) / np.log(d))
    return max(int((svdvals(vector.reshape(d**i, -1)) > cutoff).sum()) for i in range(1, L))


def optimal_errors(H: Hamiltonian, spectrum: Spectrum, max_bond: int) -> OptimalErrors:
    """The error of truncating each state, and the range of that error over its level."""
    rng = np.random.default_rng(0)
    member, low, high = np.zeros((3, len(spectrum.energies)))
    for first in np.unique(spectrum.energies, return_index=True)[1]:
        level = spectrum.level(first)
        weights = np.eye(len(level))
        if len(level) > 1:
            weights = np.vstack([weights, rng.normal(size=(MIXTURES, len(level)))])
        vectors = _eigenspace(spectrum, first)
        errors = [_error(H, w @ vectors, spectrum.energies[first], max_bond) for w in weights]
        member[level], low[level], high[level] = errors[: len(level)], min(errors), max(errors)
    return OptimalErrors(member, low, high)


def projected_error(
    H: Hamiltonian, spectrum: Spectrum, index: int, state: np.ndarray, max_bond: int
) -> float:
    """The relative error of truncating the member of a level that is nearest to a dense state."""
    vectors, state = _eigenspace(spectrum, index), np.asarray(state).ravel()
    if state.size != vectors.shape[1]:
        raise InputError(f"the state has {state.size} amplitudes, not {vectors.shape[1]}")
    weights = vectors @ state
    if not np.linalg.norm(weights) > 1e-8 * np.linalg.norm(state):
        raise InputError(f"the state has no weight on the level of state {index}")
    return _error(H, weights @ vectors, spectrum.energies[index], max_bond)


def _eigenspace(spectrum: Spectrum, index: int) -> np.ndarray:
    if spectrum.vectors is None:
        raise InputError("this spectrum has no vectors; use exact.diagonalise")
    return spectrum.vectors[spectrum.level(index)]


def _error(H: Hamiltonian, vector: np.ndarray, energy: float, max_bond: int) -> float:
    # H - E annihilates the exact state, so taking it out first avoids the cancellation in <H> - E.
    lost = truncate(vector, H.d, max_bond) - vector / np.linalg.norm(vector)
    error = abs(np.vdot(lost, H.matrix @ lost - energy * lost))
    return float(error / (abs(energy) or 1.0))
