"""QR, SVD and eigenvectors of one block; `plain.py` says what each takes and gives.

LAPACK does the large blocks. On small ones its inner calls cost more than the arithmetic, so those
get the same methods as plain loops.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.compiler.switches import TUNED
from mtbl.tensors.dense import plain
from mtbl.tensors.dense.givens import diagonalise_bidiagonal, diagonalise_tridiagonal
from mtbl.tensors.dense.householder import (
    UNDERFLOW,
    accumulate,
    bidiagonalise,
    triangulate,
    tridiagonalise,
)
from mtbl.tensors.dense.vectors import norm, set_to

SMALL_QR, SMALL_SVD, SMALL_EIGH = (48, 100, 120) if "factorisations" in TUNED else (0, 0, 0)
"""The largest ranks for which the loops are the quicker."""


@kernel()
def qr(a: np.ndarray, m: int, n: int, lengths: np.ndarray) -> None:
    """`plain.qr`."""
    if n > SMALL_QR:
        plain.qr(a, m, n, lengths)
        return
    factors = np.empty(n, a.dtype)
    triangulate(a, m, n, factors)
    for j in range(n):
        lengths[j] = abs(a[j * (m + 1)])
    accumulate(a, m, n, factors)


@kernel()
def svd(a: np.ndarray, m: int, n: int, u: np.ndarray, values: np.ndarray) -> None:
    """`plain.svd`. Either method stands in if the other fails, as LAPACK's gesdd can."""
    is_small = m * min(m, n) <= SMALL_SVD**2  # LAPACK is quick on a tall block: it starts with a QR
    if is_small and golub_kahan(a, m, n, u, values):
        return
    if not (plain.svd(a, m, n, u, values) or golub_kahan(a, m, n, u, values)):
        raise ArithmeticError("the SVD did not converge")


@kernel()
def eigh(a: np.ndarray, n: int, values: np.ndarray) -> None:
    """`plain.eigh`, which also stands in if our iteration does not converge."""
    if not (n <= SMALL_EIGH and _symmetric_qr(a, n, values)):
        plain.eigh(a, n, values)


@kernel()
def golub_kahan(source: np.ndarray, m: int, n: int, u: np.ndarray, values: np.ndarray) -> bool:
    """The SVD by the method of LAPACK's gesvd. Returns whether it has converged."""
    size, k = norm(source[: m * n]), min(m, n)
    a, work = np.empty(m * n, u.dtype), np.empty(2 * (m + n), u.dtype)
    set_to(a, 1 / max(size, UNDERFLOW), source[: m * n])
    alpha, beta = values[:k], np.zeros(k)
    bidiagonalise(a, m, n, alpha, beta, work)
    set_to(u, 1.0, a[: m * k])
    accumulate(u, m, k, work)
    has_converged = diagonalise_bidiagonal(alpha, beta, u, m)
    set_to(alpha, size, alpha)
    return has_converged


@kernel()
def _symmetric_qr(source: np.ndarray, n: int, values: np.ndarray) -> bool:
    a, beta = np.zeros(n * (n + 2), source.dtype), np.zeros(n)
    factors, work = a[n * n : n * (n + 1)], a[n * (n + 1) :]
    set_to(a, -1.0, source[: n * n])  # the rotations leave a descending order
    tridiagonalise(a, values[:n], beta, factors, work)
    accumulate(a, n, n, factors)
    has_converged = diagonalise_tridiagonal(values[:n], beta, a, n)
    if has_converged:
        set_to(source, 1.0, a[: n * n])
        set_to(values, -1.0, values[:n])
    return has_converged
