"""Krylov vectors with their projected matrices.

Dependent vectors are removed by the canonical orthogonalisation of Szabo and Ostlund, Modern
Quantum Chemistry, section 3.4.5.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from mtbl import parallel
from mtbl.krylov.space import Space, V

SINGULAR = 1e-10
"""Directions with a smaller eigenvalue of the overlap matrix are linearly dependent."""


@dataclass(frozen=True)
class Basis(Generic[V]):
    """Vectors, not orthogonal after truncation, and each <i|H^p|j>, computed once."""

    power: int
    vectors: list[V] = field(default_factory=list)
    columns: list[np.ndarray] = field(default_factory=list)
    """columns[j][p, i] for i <= j."""

    @classmethod
    def of(cls, space: Space[V], power: int, *vectors: V | None) -> Basis[V]:
        return cls(power).extended(space, *vectors)

    def __len__(self) -> int:
        return len(self.vectors)

    def extended(self, space: Space[V], *new: V | None) -> Basis[V]:
        """The basis with more vectors. For None, where a recurrence broke down, a random one."""
        vectors = [*self.vectors, *(space.random() if v is None else v for v in new)]
        columns = parallel.each(
            lambda j: space.elements(vectors[: j + 1], vectors[j], self.power),
            reversed(range(len(self), len(vectors))),  # the longest first
        )
        return Basis(self.power, vectors, self.columns + columns[::-1])

    def matrices(self, indices: Sequence[int] | None = None) -> np.ndarray:
        """The overlap matrix, the projected H, and so on, of some or all of the vectors."""
        chosen = np.arange(len(self)) if indices is None else np.array(indices, int)
        dtype = np.result_type(float, *{self.columns[j].dtype for j in chosen})
        out = np.zeros((self.power + 1, len(chosen), len(chosen)), dtype)
        for at, j in enumerate(chosen):
            earlier = chosen <= j
            column = self.columns[j][:, chosen[earlier]]
            out[:, at, earlier], out[:, earlier, at] = column.conj(), column
        return out

    def subset(self, indices: Sequence[int]) -> Basis[V]:
        matrices = self.matrices(indices)
        columns = [matrices[:, : j + 1, j] for j in range(len(indices))]
        return Basis(self.power, [self.vectors[i] for i in indices], columns)


def projection_weights(overlaps: np.ndarray, products: np.ndarray) -> np.ndarray:
    """The weights of a projection on a span, from its overlap matrix and the inner products."""
    return np.linalg.lstsq(overlaps, products, rcond=SINGULAR)[0]


def orthonormal_combinations(overlaps: np.ndarray, excluded: int = 0) -> np.ndarray:
    """Canonical orthogonalisation of the span, less that of the first `excluded` vectors."""
    rest = np.eye(len(overlaps), dtype=overlaps.dtype)[:, excluded:]
    if excluded:
        rest[:excluded] = -projection_weights(
            overlaps[:excluded, :excluded], overlaps[:excluded, excluded:]
        )
        overlaps = rest.conj().T @ overlaps @ rest
    values, vectors = np.linalg.eigh(overlaps)
    kept = values > SINGULAR
    return rest @ (vectors[:, kept] / np.sqrt(values[kept]))
