"""Plain arrays as the vector space: the methods in exact arithmetic."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import spsolve

from mtbl.parallel import Outcome, Task


class DenseSpace:
    """The space on which a Hermitian matrix, dense or sparse, acts."""

    def __init__(self, matrix: np.ndarray | scipy.sparse.sparray, seed: int = 0) -> None:
        self.matrix = matrix
        self.rng = np.random.default_rng(seed)
        self.products = 0

    def each(
        self, function: Callable[[Any, Task], Outcome], tasks: Iterable[Task]
    ) -> list[Outcome]:
        return [function(self, task) for task in tasks]

    def random(self) -> np.ndarray:
        vector = self.rng.normal(size=int(self.matrix.shape[0]))
        return vector / np.linalg.norm(vector)

    def elements(self, bras: Sequence[np.ndarray], ket: np.ndarray, power: int) -> np.ndarray:
        images = [ket]
        for _ in range(power):
            images.append(self.matrix @ images[-1])
        return np.array(images) @ np.conj(bras).T

    def variance(self, vector: np.ndarray) -> float:
        image = self.matrix @ vector
        return float(np.linalg.norm(image - np.vdot(vector, image) * vector) ** 2)

    def combine(self, weights: np.ndarray, vectors: Sequence[np.ndarray]) -> np.ndarray | None:
        total = weights @ np.array(vectors)
        size = np.linalg.norm(total)
        return total / size if size > 1e-14 * np.abs(weights).max() else None

    def orthogonal_image(
        self, vector: np.ndarray, against: Sequence[np.ndarray], weights: np.ndarray
    ) -> np.ndarray | None:
        self.products += 1
        return self.orthogonal_part(self.matrix @ vector, against, weights)

    def orthogonal_part(
        self, vector: np.ndarray, against: Sequence[np.ndarray], weights: np.ndarray
    ) -> np.ndarray | None:
        return self.combine(np.append(1, -weights), [vector, *against])

    def solve(self, vector: np.ndarray, shift: float) -> np.ndarray:
        self.products += 1
        shifted = scipy.sparse.csc_array(self.matrix) - shift * scipy.sparse.eye_array(len(vector))
        solution = spsolve(shifted.astype(np.result_type(shifted.dtype, vector)), vector)
        return solution / np.linalg.norm(solution)
