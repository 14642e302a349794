"""QR and SVD of one dense block, whose m x n numbers lie by columns at the start of an array.

LAPACK does the large blocks. On small ones its calls cost more than the arithmetic, so those get
Householder's and Jacobi's methods as plain loops.
"""

import numpy as np

from mtbl.tensors.blas import PLAIN, THIN, geqrf, gesdd, gesvd, orgqr
from mtbl.tensors.compiler import kernel
from mtbl.tensors.tensor import ZERO
from mtbl.tensors.vectors import add_to, copy, dot, norm, set_to

SMALL_QR, SMALL_SVD = 32, 10
"""The most columns, and the largest rank, for which the loops are the quicker."""
PANEL = 32
"""The columns that LAPACK may work on at once."""
ORTHOGONAL = 1e-15
VANISHED = 1e-100
"""The square of a smaller norm may underflow."""
JACOBI_SWEEPS = 40
"""Convergence is quadratic, and takes about six."""


@kernel()
def reflect(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """R and the reflectors of a QR decomposition for n <= m, stored as LAPACK's geqrf does."""
    if n > SMALL_QR:
        work, info = np.empty(PANEL * n, a.dtype), np.empty(1, np.int32)
        geqrf((m, n, (a, 0), m, (factors, 0), (work, 0), len(work), (info, 0)))
    else:
        _reflect(a, m, n, factors)


@kernel()
def reflected_basis(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """The first n columns of Q, from what `reflect` left."""
    if n > SMALL_QR:
        work, info = np.empty(PANEL * n, a.dtype), np.empty(1, np.int32)
        orgqr((m, n, n, (a, 0), m, (factors, 0), (work, 0), len(work), (info, 0)))
    else:
        _reflected_basis(a, m, n, factors)


@kernel()
def svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> None:
    """The left singular vectors, and the values in descending order."""
    k = min(m, n)
    if k <= SMALL_SVD:
        _small_svd(source, m, n, u, s)
        return
    size = 4 * k * k + 64 * (m + n)
    a, vt, work = np.empty(m * n, u.dtype), np.empty(k * n, u.dtype), np.empty(size, u.dtype)
    rwork, iwork = np.empty(k * (5 * k + 7 + 2 * max(m, n))), np.zeros(8 * k + 1, np.int32)
    arguments = (m, n, (a, 0), m, (s, 0), (u, 0), m, (vt, 0), k, (work, 0), size, (rwork, 0))
    copy(source, ZERO, a, ZERO, m * n)
    gesdd((THIN, *arguments, (iwork, 1), (iwork, 0)))
    if iwork[0]:  # gesdd sometimes does not converge
        copy(source, ZERO, a, ZERO, m * n)
        gesvd((THIN, PLAIN, *arguments, (iwork, 0)))
    if iwork[0]:
        raise ArithmeticError("the SVD did not converge")


@kernel(_nrt=False)
def _reflect(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    for j in range(n):
        column = a[j * (m + 1) : (j + 1) * m]
        first, size = column[0], norm(column)
        factors[j] = 0
        if size > VANISHED:
            diagonal = -size if first.real >= 0 else size
            factors[j] = (diagonal - first) / diagonal
            set_to(column, 1 / (first - diagonal), column)
            _apply_reflector(a, m, n, j, factors[j].conjugate())
            column[0] = diagonal


@kernel(_nrt=False)
def _reflected_basis(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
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


@kernel()
def _small_svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> None:
    """Rotate the columns until they are orthogonal. If they outnumber the rows, rotate those, each
    with a unit vector after it that records the rotations."""
    k, length = min(m, n), max(m, n)
    stride = length if n <= m else n + m
    vectors, squares = np.zeros(k * stride, u.dtype), np.empty(k)
    if n <= m:
        copy(source, ZERO, vectors, ZERO, m * n)
    else:
        for i in range(m):
            vectors[i * stride + n + i] = 1
            for j in range(n):
                vectors[i * stride + j] = source[j * m + i].conjugate()
    _rotate_apart(vectors, length, stride, squares)
    for place in range(k):
        best = 0
        for j in range(k):
            best = j if squares[j] > squares[best] else best
        s[place], squares[best] = np.sqrt(squares[best]), -1.0
        factor = 1.0 if n > m else 1 / max(s[place], VANISHED)
        set_to(u[place * m :], factor, vectors[(best + 1) * stride - m : (best + 1) * stride])


@kernel(_nrt=False)
def _rotate_apart(vectors: np.ndarray, length: int, stride: int, squares: np.ndarray) -> None:
    """Make the first `length` numbers of the vectors orthogonal, and give their squared norms."""
    is_moving = True
    for _ in range(JACOBI_SWEEPS):
        total = 0.0
        for j in range(len(squares)):
            squares[j] = norm(vectors[j * stride : j * stride + length]) ** 2
            total += squares[j]
        if not is_moving:
            break
        is_moving, floor = False, 1e-3 * ORTHOGONAL**2 * total
        for p in range(len(squares)):
            for q in range(p + 1, len(squares)):
                if squares[p] <= floor or squares[q] <= floor:  # rounding, which is dropped
                    continue
                x, y = vectors[p * stride : (p + 1) * stride], vectors[q * stride :]
                overlap = dot(x[:length], y[:length])
                square = overlap.real**2 + overlap.imag**2
                if square <= length * ORTHOGONAL**2 * squares[p] * squares[q]:
                    continue
                half = (squares[q] - squares[p]) / 2
                ratio = 1 / (half + np.copysign(np.sqrt(half**2 + square), half))
                cosine = 1 / np.sqrt(1 + ratio**2 * square)
                sine = cosine * ratio * overlap
                for i in range(stride):
                    x[i], y[i] = (
                        cosine * x[i] - sine.conjugate() * y[i],
                        sine * x[i] + cosine * y[i],
                    )
                squares[p], squares[q] = squares[p] - ratio * square, squares[q] + ratio * square
                is_moving = True
