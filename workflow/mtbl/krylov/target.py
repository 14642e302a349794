"""Which levels are wanted. That decides the Krylov operator and the choice of Ritz vectors."""

from collections.abc import Sequence

import numpy as np

from mtbl.krylov.basis import Basis, projection_weights
from mtbl.krylov.space import Space, V


class Lowest:
    """The lowest levels, from the Krylov space of H."""

    power = 1
    """The highest power of H that must be projected."""

    def next_vector(self, space: Space[V], basis: Basis[V], against: Sequence[int]) -> V | None:
        """The operator applied to the first of `against`, orthogonalised against them all."""
        overlaps, h = basis.matrices(against)[:2]
        vectors = [basis.vectors[i] for i in against]
        return space.orthogonal_image(vectors[0], vectors, projection_weights(overlaps, h[:, 0]))

    def ritz_vectors(self, projected: np.ndarray, count: int) -> np.ndarray:
        """The wanted Ritz vectors as columns, from the powers of H in an orthonormal basis."""
        return np.linalg.eigh(projected[1])[1][:, :count]

    def finished(self, space: Space[V], vector: V) -> tuple[V, float]:
        """The state to keep for a truncated Ritz vector, and its variance."""
        return vector, space.variance(vector)

    def rank(self, energies: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """An energy that is smaller for a state that is more wanted."""
        return energies
