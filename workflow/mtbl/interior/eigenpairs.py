"""The eigenpairs of a sparse Hermitian matrix that lie nearest a point of its spectrum.

Subspace iteration with the inverse finds every member of a degenerate level; see Saad, Numerical
Methods for Large Eigenvalue Problems, chapter 5. Ordered by their distance from one basis state,
the rows form a block-tridiagonal matrix, whose dense blocks are far quicker to factorise than a
general sparse one: it fills in almost wholly.
"""

from functools import cached_property
from itertools import pairwise
from math import ceil, inf
from typing import Any

import numpy as np
import scipy

from mtbl.interior.tuning import EXACT_CHECK


class NearestPairs:
    """`values` and `vectors`, the nearest `centre` first, are all within `radius` of it."""

    def __init__(
        self, matrix: "scipy.sparse.csr_array", centre: float, rng: np.random.Generator
    ) -> None:
        self._matrix, self._rng, self._asked = matrix, rng, centre
        self._lowest, self._highest = _extremes(matrix, rng)
        # From far outside, all levels lie at about one distance, and the iteration would crawl.
        self.centre = float(np.nan_to_num(np.clip(centre, self._lowest, self._highest), neginf=0))
        self._block = np.empty((matrix.shape[0], 0), matrix.dtype)
        self.values, self.vectors, self.radius = np.empty(0), self._block, 0.0

    @property
    def is_affordable(self) -> bool:
        sizes = np.diff(self._layers[1]).astype(float)
        return self._is_dense_from_below or bool(np.sum(sizes**3) <= EXACT_CHECK.largest_layer**3)

    @property
    def _is_dense_from_below(self) -> bool:
        return self._asked == -inf and self._matrix.shape[0] <= EXACT_CHECK.largest_dense

    @property
    def has_more(self) -> bool:
        return self.radius < inf

    @property
    def reach(self) -> float:
        """No unknown level is nearer than this to the point that was asked for."""
        return abs(self.centre - self._asked) + self.radius

    def covers(self, low: float, high: float) -> bool:
        """Whether no level between these is unknown."""
        return self._furthest(low, high) < self.radius or not self.has_more

    def next_count(self, low: float, high: float) -> int:
        """Twice the known pairs, or as many as should cover these energies if that is fewer."""
        growth = EXACT_CHECK.overshoot * self._furthest(low, high) / (self.radius or inf)
        return ceil(len(self.values) * (growth if 1 < growth < 2 else 2))

    def extend(self, count: int) -> bool:
        """Find at least so many pairs, if there are so many. Returns whether that worked."""
        size, tuning = self._matrix.shape[0], EXACT_CHECK
        width = max(2 * count + tuning.spare, self._block.shape[1])
        while len(self.values) < count and self.radius < inf:
            if size <= tuning.small or (size <= tuning.largest_layer and width > size / 8):
                self._keep(*np.linalg.eigh(self._matrix.toarray()), inf)
            elif self._is_dense_from_below:
                # More cost little: the reduction to tridiagonal form takes most of the time.
                last, dense = min(max(2 * count, size // 4), size - 1), self._matrix.toarray("F")
                values, vectors = scipy.linalg.eigh(
                    dense, overwrite_a=True, subset_by_index=(0, last)
                )
                self._keep(values, vectors, values[-1] - self.centre if last < size - 1 else inf)
            elif width > tuning.widest_block:
                return False
            else:
                self._iterate(count, width)
                width *= 2
        return True

    def _furthest(self, low: float, high: float) -> float:
        """From the centre, of the part of the spectrum between these."""
        low, high = max(low, self._lowest), min(high, self._highest)
        return max(self.centre - low, high - self.centre) if low <= high else -inf

    def _iterate(self, count: int, width: int) -> None:
        fresh = self._rng.normal(size=(len(self._block), width - self._block.shape[1]))
        block = np.hstack([self._block, fresh])
        for _ in range(EXACT_CHECK.rounds):
            block = np.linalg.qr(self._solve(block))[0]
            image = self._matrix @ block
            values, weights = np.linalg.eigh(block.conj().T @ image)
            block, image = block @ weights, image @ weights
            residuals = np.linalg.norm(image - block * values, axis=0)
            distances = np.hypot(values - self.centre, residuals)
            order = np.argsort(distances, kind="stable")
            sharp = order[: np.cumprod(residuals[order] < EXACT_CHECK.residual).sum()]
            if len(sharp) >= count:
                self._keep(values[sharp], block[:, sharp], distances[sharp[-1]])
                break
        self._block = block

    def _keep(self, values: np.ndarray, vectors: np.ndarray, radius: float) -> None:
        order = np.argsort(np.abs(values - self.centre), kind="stable")
        self.values, self.vectors, self.radius = values[order], vectors[:, order], radius

    def _solve(self, block: np.ndarray) -> np.ndarray:
        """With one step of refinement, since no pivot crosses the layers."""
        first = self._substituted(block)
        return first + self._substituted(block - self._matrix @ first + self._pole * first)

    def _substituted(self, block: np.ndarray) -> np.ndarray:
        order, starts = self._layers
        inverses, couplings, adjoints = self._factors
        parts = np.split(block[order].astype(self._matrix.dtype), starts[1:-1])
        for j, inverse in enumerate(inverses):
            passed = adjoints[j - 1] @ parts[j - 1] if j else 0
            parts[j] = inverse @ (parts[j] - passed)
        for j in reversed(range(len(couplings))):
            parts[j] -= inverses[j] @ (couplings[j] @ parts[j + 1])
        return np.vstack(parts)[np.argsort(order)]

    @property
    def _pole(self) -> float:
        return self.centre + EXACT_CHECK.off_centre

    @cached_property
    def _factors(self) -> tuple[list[np.ndarray], list[Any], list[Any]]:
        """The inverse of each layer's Schur complement, and its couplings to and from the next."""
        order, starts = self._layers
        matrix = self._matrix[order][:, order]
        layers = [slice(a, b) for a, b in pairwise(starts)]
        couplings = [matrix[a, b] for a, b in pairwise(layers)]
        inverses, adjoints = list[np.ndarray](), [x.conj().T.tocsr() for x in couplings]
        for j, layer in enumerate(layers):
            own = matrix[layer, layer].toarray()
            own.flat[:: len(own) + 1] -= self._pole
            if j:
                adjoint = adjoints[j - 1]
                own -= adjoint @ (adjoint @ inverses[-1].conj().T).conj().T
            inverses.append(np.linalg.inv(own))
        return inverses, couplings, adjoints

    @cached_property
    def _layers(self) -> tuple[np.ndarray, np.ndarray]:
        """An order of the rows, and where each layer starts in it. A layer is coupled only to the
        one before and the one after."""
        graph = scipy.sparse.csr_array(abs(self._matrix))
        order = scipy.sparse.csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True)[::-1]
        entries, reach = graph[order][:, order].tocoo(), np.arange(len(order))
        np.maximum.at(reach, entries.row, entries.col)
        reach, starts = np.maximum.accumulate(reach), [0]
        while starts[-1] < len(order):
            needed = reach[starts[-1] - 1] + 1 if starts[-1] else 0
            starts.append(min(max(needed, starts[-1] + EXACT_CHECK.thinnest_layer), len(order)))
        return order, np.array(starts)


def _extremes(matrix: "scipy.sparse.csr_array", rng: np.random.Generator) -> tuple[float, float]:
    """Bounds that lie just outside the spectrum."""
    if matrix.shape[0] <= EXACT_CHECK.small or not matrix.count_nonzero():
        return -inf, inf
    start, tol = rng.normal(size=matrix.shape[0]), EXACT_CHECK.edge
    # Lanczos's tolerance is relative, so the spectrum is moved off zero.
    far = 2 * float(abs(matrix).sum(axis=1).max())
    moved = matrix + far * scipy.sparse.eye_array(len(start))
    low, high = (
        scipy.sparse.linalg.eigsh(moved, 1, which=end, v0=start, tol=tol)[0][0]
        for end in ("SA", "LA")
    )
    return low - far - 3 * tol * far, high - far + 3 * tol * far
