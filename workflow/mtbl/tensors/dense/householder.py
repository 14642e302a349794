"""Householder's reductions of a small block, whose m x n numbers lie by columns.

See Golub and Van Loan, Matrix Computations, sections 5.2, 5.4 and 8.3. `alpha` is the diagonal of
the result, and `beta` the numbers next to it. Reflector j is left in column j, below the diagonal.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.dense.vectors import add_to, copy, dot, norm, set_to

UNDERFLOW = 1e-100
"""The square of a smaller norm may underflow."""


@kernel(allocates=False)
def _reflector(vector: np.ndarray) -> tuple[complex, float]:
    """Make it v, so that 1 - conj(factor) v v^H takes it to (length, 0, ...); return those two."""
    first, size = vector[0], norm(vector)
    length = -size if first.real >= 0 else size
    if size > UNDERFLOW:
        set_to(vector, 1 / (first - length), vector)
    vector[0] = 1
    return ((length - first) / length if size > UNDERFLOW else 0 * first), length


@kernel(allocates=False)
def triangulate(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """Replace `a` by R and the reflectors of its QR decomposition, as LAPACK's geqrf does."""
    for j in range(n):
        factors[j], length = _reflector(a[j * (m + 1) : (j + 1) * m])
        _apply_reflector(a, m, n, j, factors[j].conjugate())
        a[j * (m + 1)] = length


@kernel(allocates=False)
def accumulate(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """Replace the reflectors by the first n columns of their product."""
    for j in range(n - 1, -1, -1):
        _apply_reflector(a, m, n, j, factors[j])
        column = a[j * m : (j + 1) * m]
        set_to(column, -factors[j], column)
        for i in range(j):
            column[i] = 0
        column[j] += 1


@kernel(allocates=False)
def _apply_reflector(a: np.ndarray, m: int, n: int, j: int, factor: complex) -> None:
    """Apply the reflector of column j to the later columns."""
    reflector = a[j * (m + 1) : (j + 1) * m]
    reflector[0] = 1
    for later in range(j + 1, n):
        column = a[later * m + j : (later + 1) * m]
        add_to(column, -factor * dot(reflector, column), reflector)


@kernel(allocates=False)
def tridiagonalise(
    a: np.ndarray, alpha: np.ndarray, beta: np.ndarray, factors: np.ndarray, work: np.ndarray
) -> None:
    """Reduce a Hermitian matrix to a real tridiagonal one. The first reflector does nothing."""
    n = len(alpha)
    for j in range(1, n):
        alpha[j - 1], v, w = a[(j - 1) * (n + 1)].real, a[(j - 1) * n + j : j * n], work[j:]
        factors[j], beta[j - 1] = _reflector(v)
        for i in range(n - j):
            w[i] = factors[j] * dot(a[(j + i) * n + j : (j + i + 1) * n], v)
        add_to(w, -factors[j] * dot(w, v) / 2, v)
        for i in range(n - j):
            column, x, y = a[(j + i) * n + j :], w[i].conjugate(), v[i].conjugate()
            for row in range(np.uint64(n - j)):
                column[row] -= x * v[row] + y * w[row]
    alpha[-1] = a[n * n - 1].real
    for j in range(n - 1, 0, -1):
        copy(a, (j - 1) * n + j, a, j * (n + 1), n - j)


@kernel(allocates=False)
def bidiagonalise(
    a: np.ndarray, m: int, n: int, alpha: np.ndarray, beta: np.ndarray, work: np.ndarray
) -> None:
    """Reduce a matrix to a real bidiagonal one. `work` starts with the left reflectors' factors."""
    rank = len(alpha)
    for j in range(rank):
        work[j], alpha[j] = _reflector(a[j * (m + 1) : (j + 1) * m])
        _apply_reflector(a, m, n, j, work[j].conjugate())
        v, w = work[m : m + n - j - 1], work[m + n : 2 * m + n - j - 1]
        if not len(v):
            break
        for i in range(len(v)):
            v[i] = a[(j + 1 + i) * m + j].conjugate()
        factor, beta[j] = _reflector(v)
        for row in range(len(w)):
            w[row] = 0
        for i in range(len(v)):
            add_to(w, v[i], a[(j + 1 + i) * m + j + 1 :])
        for i in range(len(v)):
            add_to(a[(j + 1 + i) * m + j + 1 : (j + 2 + i) * m], -factor * v[i].conjugate(), w)
    # A wide matrix has one more column, which rotations from the right remove.
    extra, beta[rank - 1] = beta[rank - 1], 0.0
    for j in range(rank - 1, -1, -1):
        if extra:
            size = np.sqrt(alpha[j] ** 2 + extra**2)
            c, s, alpha[j] = alpha[j] / size, extra / size, size
            extra = -s * beta[j - 1]
            beta[j - 1] *= c
