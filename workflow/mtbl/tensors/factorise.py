"""QR, SVD and eigenvectors of one dense block, whose numbers lie by columns in a flat array.

LAPACK does the large blocks. On small ones its inner calls cost more than the arithmetic, so those
get the same methods as plain loops, which are up to three times as fast.
"""

import numpy as np

from mtbl.tensors.blas import PLAIN, THIN, UPPER, VECTORS, geqrf, gesdd, gesvd, orgqr, syevd
from mtbl.tensors.compiler import kernel
from mtbl.tensors.rotations import diagonalise_bidiagonal, diagonalise_tridiagonal
from mtbl.tensors.tensor import ZERO
from mtbl.tensors.vectors import add_to, copy, dot, norm, set_to

SMALL_QR, SMALL_SVD, SMALL_HERMITIAN = 48, 100, 120
"""The largest ranks for which the loops are the quicker."""
PANEL = 32
"""The columns that LAPACK may work on at once."""
VANISHED = 1e-100
"""The square of a smaller norm may underflow."""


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
    if k <= SMALL_SVD and _small_svd(source, m, n, u, s[:k]):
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


@kernel()
def eigenvectors(a: np.ndarray, n: int, values: np.ndarray) -> bool:
    """Replace a Hermitian matrix by them, in descending order. Returns whether that converged."""
    if n <= SMALL_HERMITIAN:
        beside, factors = np.zeros(n), np.zeros(n, a.dtype)
        _tridiagonalise(a, values[:n], beside, factors, np.empty(n, a.dtype))
        _reflected_basis(a, n, n, factors)
        return diagonalise_tridiagonal(values[:n], beside, a, n)
    size = 2 * n * n + PANEL * n
    work, rwork, iwork = np.empty(size, a.dtype), np.empty(size), np.empty(6 * n + 1, np.int32)
    room = ((work, 0), size, (rwork, 0), size, (iwork, 1), 6 * n, (iwork, 0))
    set_to(a, -1.0, a[: n * n])  # LAPACK's order is ascending
    syevd((VECTORS, UPPER, n, (a, 0), n, (values, 0), *room))
    set_to(values, -1.0, values[:n])
    return not iwork[0]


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
def _reflect(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    for j in range(n):
        factors[j], length = _reflector(a[j * (m + 1) : (j + 1) * m])
        _apply_reflector(a, m, n, j, factors[j].conjugate())
        a[j * (m + 1)] = length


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


@kernel(_nrt=False)
def _tridiagonalise(
    a: np.ndarray, diagonal: np.ndarray, beside: np.ndarray, factors: np.ndarray, work: np.ndarray
) -> None:
    """Leaves the reflectors as `_reflect` does; the first does nothing."""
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


@kernel()
def _small_svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> bool:
    size = norm(source[: m * n])
    a, work = np.empty(m * n, u.dtype), np.empty(2 * (m + n), u.dtype)
    set_to(a, 1 / max(size, VANISHED), source[: m * n])
    beside, k = np.zeros(len(s)), len(s)
    _bidiagonalise(a, m, n, s, beside, work)
    set_to(u, 1.0, a[: m * k])
    _reflected_basis(u, m, k, work)
    has_converged = diagonalise_bidiagonal(s, beside, u, m)
    set_to(s, size, s)
    return has_converged


@kernel(_nrt=False)
def _bidiagonalise(
    a: np.ndarray, m: int, n: int, diagonal: np.ndarray, beside: np.ndarray, work: np.ndarray
) -> None:
    """Leaves the left reflectors as `_reflect` does, with their factors at the start of `work`."""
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
