"""Orthonormal bases for the left leg of tensors, sector by sector.

The bases are taken from `columns(tensor)`, whose blocks are what LAPACK expects.
"""

import numpy as np

from mtbl.tensors.blas import PLAIN, THIN, geqrf, gesdd, gesvd, orgqr
from mtbl.tensors.compiler import kernel
from mtbl.tensors.tensor import Tensor, as_matrix, layout, merge, transpose

NEGLIGIBLE = 1e-14
"""Singular values below this fraction of the largest are rounding."""


@kernel()
def columns(tensor: Tensor) -> Tensor:
    """The block-diagonal matrix whose rows are the tensor's columns."""
    return as_matrix(transpose(tensor))


@kernel()
def together(first: Tensor, second: Tensor) -> Tensor:
    """The columns of two tensors with the same left leg."""
    both = np.empty((len(first.left) + len(second.left), 2), np.int64)
    for side in range(2):
        for row in range(len(both)):
            beyond = row - len(first.left)
            both[row, side] = first.left[row, side] if beyond < 0 else second.left[beyond, side]
    data = np.empty(len(first.data) + len(second.data), first.data.dtype)
    end = 0
    parts = ((first, layout(*first[:3])[0]), (second, layout(*second[:3])[0]))
    for sector in range(len(first.right)):
        for part, at in parts:
            if at[sector, 0, 0] >= 0:
                size = part.left[at[sector, 0, 0], 1] * part.right[sector, 1]
                _copy(part.data, at[sector, 0, 1], data, end, size)
                end += size
    return Tensor(merge(both), first.mid, first.right, data)


@kernel()
def spanning_basis(matrix: Tensor) -> Tensor:
    """An isometry whose range holds all the columns."""
    ranks, vectors, starts = _room_for_vectors(matrix)
    at, _ = layout(*matrix[:3])
    info = np.zeros(1, np.int32)
    for sector in range(len(ranks)):
        m, n = matrix.right[sector, 1], ranks[sector]
        if n == m:
            for i in range(m):
                vectors[starts[sector] + i * (m + 1)] = 1
        elif n:
            _copy(matrix.data, at[sector, 0, 1], vectors, starts[sector], m * n)
            a, work = (vectors, starts[sector]), np.empty(33 * n, vectors.dtype)
            geqrf((m, n, a, m, (work, 0), (work, n), 32 * n, (info, 0)))
            orgqr((m, n, n, a, m, (work, 0), (work, n), 32 * n, (info, 0)))
    return _isometry(matrix, ranks, vectors, starts)


@kernel()
def dominant_basis(matrix: Tensor, max_bond: int) -> Tensor:
    """The leading left singular vectors of the columns, at most `max_bond` in all sectors."""
    ranks, vectors, starts = _room_for_vectors(matrix)
    at, _ = layout(*matrix[:3])
    values = np.empty(len(vectors))  # placed like the vectors
    for sector in range(len(ranks)):
        if ranks[sector]:
            m, n = matrix.right[sector, 1], matrix.left[at[sector, 0, 0], 1]
            first = starts[sector]
            _svd(matrix.data[at[sector, 0, 1] :], m, n, vectors[first:], values[first:])
    kept = np.zeros(len(ranks), np.int64)
    floor = 0.0
    for _ in range(max_bond):  # each sector's values descend, so merge them
        best, value = -1, -1.0
        for sector in range(len(ranks)):
            if kept[sector] < ranks[sector] and values[starts[sector] + kept[sector]] > value:
                best, value = sector, values[starts[sector] + kept[sector]]
        if value < floor:
            break
        floor = max(floor, NEGLIGIBLE * value)
        kept[best] += 1
    return _isometry(matrix, kept, vectors, starts)


def left_singular(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """U and the singular values of a dense matrix."""
    m, n = matrix.shape
    u, s = np.empty(m * min(m, n), matrix.dtype), np.empty(min(m, n))
    _svd(matrix.flatten("F"), m, n, u, s)
    return u.reshape(-1, m).T, s


@kernel()
def _svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> None:
    k = min(m, n)
    size = 4 * k * k + 64 * (m + n)
    a, vt, work = np.empty(m * n, u.dtype), np.empty(k * n, u.dtype), np.empty(size, u.dtype)
    rwork, iwork = np.empty(k * (5 * k + 7 + 2 * max(m, n))), np.zeros(8 * k + 1, np.int32)
    arguments = (m, n, (a, 0), m, (s, 0), (u, 0), m, (vt, 0), k, (work, 0), size, (rwork, 0))
    _copy(source, 0, a, 0, m * n)
    gesdd((THIN, *arguments, (iwork, 1), (iwork, 0)))
    if iwork[0]:  # gesdd sometimes does not converge
        _copy(source, 0, a, 0, m * n)
        gesvd((THIN, PLAIN, *arguments, (iwork, 0)))
    if iwork[0]:
        raise ArithmeticError("the SVD did not converge")


@kernel()
def _room_for_vectors(matrix: Tensor) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each sector's largest possible rank, zeros for that many vectors, and where they start."""
    at, _ = layout(*matrix[:3])
    ranks, starts = np.zeros(len(at), np.int64), np.zeros(len(at) + 1, np.int64)
    for sector in range(len(at)):
        if at[sector, 0, 0] >= 0:
            ranks[sector] = min(matrix.right[sector, 1], matrix.left[at[sector, 0, 0], 1])
        starts[sector + 1] = starts[sector] + ranks[sector] * matrix.right[sector, 1]
    return ranks, np.zeros(starts[-1], matrix.data.dtype), starts


@kernel()
def _isometry(
    matrix: Tensor, counts: np.ndarray, vectors: np.ndarray, starts: np.ndarray
) -> Tensor:
    """From the first `counts` vectors of each sector."""
    right, data = np.empty((len(counts), 2), np.int64), np.empty(len(vectors), vectors.dtype)
    sectors = end = 0
    for sector in range(len(counts)):
        right[sectors, 0], right[sectors, 1] = matrix.right[sector, 0], counts[sector]
        sectors += counts[sector] > 0
        m = matrix.right[sector, 1]
        for i in range(m):
            for j in range(counts[sector]):
                data[end] = vectors[starts[sector] + j * m + i]
                end += 1
    return Tensor(matrix.right, matrix.mid, right[:sectors], data[:end].copy())


@kernel()
def _copy(source: np.ndarray, start: int, target: np.ndarray, at: int, count: int) -> None:
    # A slice assignment would take seconds to compile.
    for i in range(np.uint64(count)):
        target[np.uint64(at) + i] = source[np.uint64(start) + i]
