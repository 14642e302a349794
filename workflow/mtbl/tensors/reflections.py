"""Householder's reductions of a small block, whose m x n numbers lie by columns.

See Golub and Van Loan, Matrix Computations, sections 5.2, 5.4 and 8.3.
"""

import numpy as np

from mtbl.tensors.compiler import kernel
from mtbl.tensors.vectors import add_to, copy, dot, norm, set_to

VANISHED = 1e-100
"""The square of a smaller norm may underflow."""


@kernel(_nrt=False)
def _reflector(vector: np.ndarray) -> tuple[complex, float]:
    """Make it v, so that 1 - conj(factor) v v^H takes it to (length, 0, ...); return those two."""
    first, size = vector[0], norm(vector)
    length = -size if first.real >= 0 else size
    if size > VANISHED:
        set_to(vector, 1 / (first - length), vector)
    vector[0] = 1
    return ((length - first) / length if size > VANISHED else 0 * first), length


@kernel(_nrt=False)
def triangulate(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """Leaves R and the reflectors as LAPACK's geqrf does."""
    for j in range(n):
        factors[j], length = _reflector(a[j * (m + 1) : (j + 1) * m])
        _apply_reflector(a, m, n, j, factors[j].conjugate())
        a[j * (m + 1)] = length


@kernel(_nrt=False)
def accumulate(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """Replace the reflectors by the first n columns of their product."""
    for j in range(n - 1, -1, -1):
        _apply_reflector(a, m, n, j, factors[j])
        column = a[j * m : (j + 1) * m]
        set_to(column, -factors[j], column)
        for i in range(j):
            column[i] = 0
        column[j] += 1


@kernel(_nrt=False)
def _apply_reflector(a: np.ndarray, m: int, n: int, j: int, factor: complex) -> None:
    """That of column j, to the later columns."""
    reflector = a[j * (m + 1) : (j + 1) * m]
    reflector[0] = 1
    for later in range(j + 1, n):
        column = a[later * m + j : (later + 1) * m]
        add_to(column, -factor * dot(reflector, column), reflector)


@kernel(_nrt=False)
def tridiagonalise(
    a: np.ndarray, diagonal: np.ndarray, beside: np.ndarray, factors: np.ndarray, work: np.ndarray
) -> None:
    """Leaves the reflectors as `triangulate` does; the first does nothing."""
    n = len(diagonal)
    for j in range(1, n):
        diagonal[j - 1], v, w = a[(j - 1) * (n + 1)].real, a[(j - 1) * n + j : j * n], work[j:]
        factors[j], beside[j - 1] = _reflector(v)
        for i in range(n - j):
            w[i] = factors[j] * dot(a[(j + i) * n + j : (j + i + 1) * n], v)
        add_to(w, -factors[j] * dot(w, v) / 2, v)
        for i in range(n - j):
            column, x, y = a[(j + i) * n + j :], w[i].conjugate(), v[i].conjugate()
            for row in range(np.uint64(n - j)):
                column[row] -= x * v[row] + y * w[row]
    diagonal[-1] = a[n * n - 1].real
    for j in range(n - 1, 0, -1):
        copy(a, (j - 1) * n + j, a, j * (n + 1), n - j)


@kernel(_nrt=False)
def bidiagonalise(
    a: np.ndarray, m: int, n: int, diagonal: np.ndarray, beside: np.ndarray, work: np.ndarray
) -> None:
    """Leaves the left reflectors as `triangulate` does, and their factors first in `work`."""
    rank = len(diagonal)
    for j in range(rank):
        work[j], diagonal[j] = _reflector(a[j * (m + 1) : (j + 1) * m])
        _apply_reflector(a, m, n, j, work[j].conjugate())
        v, w = work[m : m + n - j - 1], work[m + n : 2 * m + n - j - 1]
        if not len(v):
            break
        for i in range(len(v)):
            v[i] = a[(j + 1 + i) * m + j].conjugate()
        factor, beside[j] = _reflector(v)
        for row in range(len(w)):
            w[row] = 0
        for i in range(len(v)):
            add_to(w, v[i], a[(j + 1 + i) * m + j + 1 :])
        for i in range(len(v)):
            add_to(a[(j + 1 + i) * m + j + 1 : (j + 2 + i) * m], -factor * v[i].conjugate(), w)
    # A wide matrix has one more column, which rotations from the right remove.
    extra, beside[rank - 1] = beside[rank - 1], 0.0
    for j in range(rank - 1, -1, -1):
        if extra:
            size = np.sqrt(diagonal[j] ** 2 + extra**2)
            c, s, diagonal[j] = diagonal[j] / size, extra / size, size
            extra = -s * beside[j - 1]
            beside[j - 1] *= c
