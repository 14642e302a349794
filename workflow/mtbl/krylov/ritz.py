"""Rayleigh-Ritz: from a basis to the block of states that a method keeps.

See Parlett, The Symmetric Eigenvalue Problem, chapter 11.
"""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.space import Space, V
from mtbl.krylov.target import Lowest
from mtbl.precision import TIE


@dataclass(frozen=True)
class Block(Generic[V]):
    """Ritz vectors as they are after truncation."""

    basis: Basis[V]
    ritz_values: np.ndarray
    variances: np.ndarray

    @property
    def energies(self) -> np.ndarray:
        return np.array([(column[1, -1] / column[0, -1]).real for column in self.basis.columns])

    def subset(self, indices: list[int]) -> "Block[V]":
        return Block(self.basis.subset(indices), self.ritz_values[indices], self.variances[indices])


def rayleigh_ritz(
    space: Space[V],
    target: Lowest,
    basis: Basis[V],
    size: int,
    locked: Block[V] | None = None,
    degenerate: float = 0.0,
) -> Block[V]:
    """The `size` best states. The `locked` ones lead the basis; they stay as they are, and the
    others are found orthogonal to them. Levels closer than `degenerate` count as one."""
    locked = locked or Block(Basis(target.power), np.empty(0), np.empty(0))
    fixed = len(locked.basis)
    for _ in range(size + 1):
        matrices = basis.matrices()
        orthonormal = orthonormal_combinations(matrices[0], fixed)
        missing = size - fixed - orthonormal.shape[1]
        if missing <= 0:
            break
        basis = basis.extended(space, *[None] * missing)
    weights = orthonormal @ target.ritz_vectors(orthonormal.conj().T @ matrices @ orthonormal, size)
    if degenerate:
        weights = unrotated(weights, matrices, range(fixed, size), degenerate)
    moments = np.einsum("ia,pia->pa", weights.conj(), matrices @ weights).real
    values = moments[1] / moments[0]
    spreads = np.maximum(moments[-1] - values**2, 0) if target.power == 2 else 0 * values
    ranks = [target.rank(locked.energies, locked.variances) - TIE, target.rank(values, spreads)]
    best = np.argsort(np.concatenate(ranks), kind="stable")[:size]
    kept, new = locked.subset(best[best < fixed].tolist()), best[best >= fixed] - fixed

    def ritz_vector(own: Space[V], i: int) -> tuple[V, float]:
        vector = own.combine(weights[:, i], basis.vectors)
        return target.finished(own, own.random() if vector is None else vector)

    finished = space.each(ritz_vector, new)
    return Block(
        kept.basis.extended(space, *[state for state, _ in finished]),
        np.append(kept.ritz_values, values[new]),
        np.append(kept.variances, [variance for _, variance in finished]),
    )


def level_shift(first: float, second: float, overlap: complex, element: complex) -> float:
    """How far Rayleigh-Ritz would move two nearly orthogonal states of these energies."""
    half = abs(second - first) / 2
    return float(np.hypot(half, abs(element - overlap * (first + second) / 2)) - half)


def unrotated(
    weights: np.ndarray, matrices: np.ndarray, old: range, degenerate: float
) -> np.ndarray:
    """Within each degenerate level, the combinations nearest to the `old` vectors of the basis.

    Any would do in exact arithmetic. But each old vector has adapted to its own truncation, and a
    rotation among them throws that away.
    """
    weights = weights.copy()
    values = np.einsum("ia,ia->a", weights.conj(), matrices[1] @ weights).real[: len(old)]
    first = 0
    while first < len(values):
        level = first + np.flatnonzero(values[first:] <= values[first] + degenerate)
        overlaps = matrices[0][old] @ weights[:, level]
        nearest = np.argsort(-np.linalg.norm(overlaps, axis=1))[: len(level)]
        u, _, vh = np.linalg.svd(overlaps[nearest])
        weights[:, level] = weights[:, level] @ (u @ vh).conj().T
        first += len(level)
    return weights
