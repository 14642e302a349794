"""The sparse matrices that the automaton works on.

SciPy's own cost 0.1 ms an operation, which on a long chain of small tensors is all of the time.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Sparse:
    """The nonzero entries of a complex matrix, sorted by row."""

    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    shape: tuple[int, int]

    @staticmethod
    def of(matrix: np.ndarray) -> Sparse:
        rows, columns = matrix.nonzero()
        return Sparse(rows, columns, matrix[rows, columns].astype(complex), matrix.shape)

    @staticmethod
    def collect(parts: Sequence[tuple[Any, Any, Any]], shape: tuple[int, int]) -> Sparse:
        """The matrix of (rows, columns, values) in any order, with no entry twice."""
        rows, columns, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        order = np.argsort(rows, kind="stable")
        return Sparse(rows[order], columns[order], values[order], shape)

    @staticmethod
    def stack(blocks: Sequence[Sparse]) -> Sparse:
        """One above the other."""
        parts, height = [], 0
        for block in blocks:
            parts.append((block.rows + height, block.columns, block.values))
            height += block.shape[0]
        return Sparse.collect(parts, (height, blocks[0].shape[1]))

    @property
    def T(self) -> Sparse:
        return Sparse.collect([(self.columns, self.rows, self.values)], self.shape[::-1])

    def __abs__(self) -> Sparse:
        return Sparse(self.rows, self.columns, abs(self.values), self.shape)

    def reshape(self, height: int, width: int) -> Sparse:
        rows, columns = np.divmod(self.rows * self.shape[1] + self.columns, width)
        return Sparse.collect([(rows, columns, self.values)], (height, width))

    def take(self, rows: Any) -> Sparse:
        """The matrix of these rows, in this order, repeats allowed."""
        starts, ends = self.rows.searchsorted(rows), self.rows.searchsorted(rows, "right")
        counts = ends - starts
        new = np.repeat(np.arange(len(counts)), counts)
        entries = np.arange(len(new)) + (ends - counts.cumsum())[new]
        shape = (len(counts), self.shape[1])
        return Sparse(new, self.columns[entries], self.values[entries], shape)

    def dense(self, real: bool = False) -> np.ndarray:
        matrix = np.zeros(self.shape, float if real else complex)
        matrix[self.rows, self.columns] = self.values.real if real else self.values
        return matrix

    def csr(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self.values, (self.rows, self.columns)), self.shape)
