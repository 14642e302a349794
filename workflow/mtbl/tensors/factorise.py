"""QR, SVD and eigenvectors of one dense block, whose numbers lie by columns in a flat array.

LAPACK does the large blocks. On small ones its inner calls cost more than the arithmetic, so those
get the same methods as plain loops, which are up to three times as fast.
"""

import numpy as np

from mtbl.tensors.blas import PLAIN, THIN, UPPER, VECTORS, geqrf, gesdd, gesvd, orgqr, syevd
from mtbl.tensors.compiler import kernel
from mtbl.tensors.reflections import (
    VANISHED,
    accumulate,
    bidiagonalise,
    triangulate,
    tridiagonalise,
)
from mtbl.tensors.rotations import diagonalise_bidiagonal, diagonalise_tridiagonal
from mtbl.tensors.tensor import ZERO
from mtbl.tensors.vectors import copy, norm, set_to

SMALL_QR, SMALL_SVD, SMALL_HERMITIAN = 48, 100, 120
"""The largest ranks for which the loops are the quicker."""
TALL = 10_000
"""The numbers in the singular vectors beyond which they are not, since LAPACK starts with a QR."""
PANEL = 32
"""The columns that LAPACK may work on at once."""


@kernel()
def reflect(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """R and the reflectors of a QR decomposition for n <= m, stored as LAPACK's geqrf does."""
    if n > SMALL_QR:
        work, info = np.empty(PANEL * n, a.dtype), np.empty(1, np.int32)
        geqrf((m, n, (a, 0), m, (factors, 0), (work, 0), len(work), (info, 0)))
    else:
        triangulate(a, m, n, factors)


@kernel()
def reflected_basis(a: np.ndarray, m: int, n: int, factors: np.ndarray) -> None:
    """The first n columns of Q, from what `reflect` left."""
    if n > SMALL_QR:
        work, info = np.empty(PANEL * n, a.dtype), np.empty(1, np.int32)
        orgqr((m, n, n, (a, 0), m, (factors, 0), (work, 0), len(work), (info, 0)))
    else:
        accumulate(a, m, n, factors)


@kernel()
def svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> None:
    """The left singular vectors, and the values in descending order."""
    k = min(m, n)
    if k <= SMALL_SVD and m * k <= TALL and _small_svd(source, m, n, u, s[:k]):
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
def eigenvectors(a: np.ndarray, n: int, values: np.ndarray) -> None:
    """Replace a Hermitian matrix by them, in ascending order."""
    if n <= SMALL_HERMITIAN and _small_eigenvectors(a, n, values):
        return
    size = 2 * n * n + PANEL * n
    work, rwork, iwork = np.empty(size, a.dtype), np.empty(size), np.empty(6 * n + 1, np.int32)
    room = ((work, 0), size, (rwork, 0), size, (iwork, 1), 6 * n, (iwork, 0))
    syevd((VECTORS, UPPER, n, (a, 0), n, (values, 0), *room))
    if iwork[0]:
        raise ArithmeticError("an eigenproblem did not converge")


@kernel()
def _small_eigenvectors(source: np.ndarray, n: int, values: np.ndarray) -> bool:
    a, beside = np.zeros(n * (n + 2), source.dtype), np.zeros(n)
    factors, work = a[n * n : n * (n + 1)], a[n * (n + 1) :]
    set_to(a, -1.0, source[: n * n])  # the rotations leave a descending order
    tridiagonalise(a, values[:n], beside, factors, work)
    accumulate(a, n, n, factors)
    has_converged = diagonalise_tridiagonal(values[:n], beside, a, n)
    if has_converged:
        set_to(source, 1.0, a[: n * n])
        set_to(values, -1.0, values[:n])
    return has_converged


@kernel()
def _small_svd(source: np.ndarray, m: int, n: int, u: np.ndarray, s: np.ndarray) -> bool:
    size = norm(source[: m * n])
    a, work = np.empty(m * n, u.dtype), np.empty(2 * (m + n), u.dtype)
    set_to(a, 1 / max(size, VANISHED), source[: m * n])
    beside, k = np.zeros(len(s)), len(s)
    bidiagonalise(a, m, n, s, beside, work)
    set_to(u, 1.0, a[: m * k])
    accumulate(u, m, k, work)
    has_converged = diagonalise_bidiagonal(s, beside, u, m)
    set_to(s, size, s)
    return has_converged
