"""Products and factorisations by NumPy's BLAS and LAPACK: the plain twins of the tuned routines.

A matrix that is factorised has its m x n numbers by columns, as LAPACK has them.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.dense.vectors import add_to, dot, set_to


@kernel()
def add_product(
    is_adjoint: bool,
    shape: tuple[int, int, int],
    weight: complex,
    a: np.ndarray,
    b: np.ndarray,
    c: np.ndarray,
) -> None:
    """C += weight A B, or weight A^H B, for row-major blocks at the start of these arrays.

    `shape` has the rows and columns of C, and the length of the sum.
    """
    m, n, k = shape
    right = b[: k * n].reshape(k, n)
    if is_adjoint:
        product = np.dot(np.conj(a[: m * k]).reshape(k, m).T, right)
    else:
        product = np.dot(a[: m * k].reshape(m, k), right)
    add_to(c[: m * n], weight, product.ravel())


@kernel(allocates=False)
def row_overlaps(rows: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    """<row|x>, for rows that lie end to end."""
    for i in range(len(rows) // len(x)):
        out[i] = dot(rows[i * len(x) :], x)


@kernel(allocates=False)
def add_rows(factor: float, rows: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    """out += factor * the weighted sum of rows that lie end to end."""
    for i in range(len(rows) // len(out)):
        add_to(out, factor * weights[i], rows[i * len(out) :])


@kernel()
def qr(a: np.ndarray, m: int, n: int, lengths: np.ndarray) -> None:
    """Replace n <= m columns by those of Q. `lengths` gets the sizes of R's diagonal."""
    q, r = np.linalg.qr(a[: m * n].reshape(n, m).T)
    _store(q, a)
    for j in range(n):
        lengths[j] = abs(r[j, j])


@kernel()
def svd(a: np.ndarray, m: int, n: int, u: np.ndarray, values: np.ndarray) -> bool:
    """The left singular vectors, and the values in descending order; False if LAPACK fails."""
    try:
        vectors, found, _ = np.linalg.svd(a[: m * n].reshape(n, m).T, False)
    except Exception:  # numba can catch no narrower class
        return False
    _store(vectors, u)
    set_to(values, 1.0, found)
    return True


@kernel()
def eigh(a: np.ndarray, n: int, values: np.ndarray) -> None:
    """Replace a Hermitian matrix by its eigenvectors, in ascending order of their values."""
    found, vectors = np.linalg.eigh(a[: n * n].reshape(n, n).T)
    _store(vectors, a)
    set_to(values, 1.0, found)


@kernel(allocates=False)
def _store(matrix: np.ndarray, flat: np.ndarray) -> None:
    m, n = matrix.shape
    for j in range(n):
        for i in range(m):
            flat[j * m + i] = matrix[i, j]
