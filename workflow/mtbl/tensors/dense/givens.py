"""The implicit QR iterations, by Givens rotations, that finish a small SVD or eigendecomposition.

See Golub and Van Loan, Matrix Computations, sections 8.3 and 8.6. Each takes a real matrix as its
diagonal `alpha` and off-diagonal `beta`, and leaves the values in `alpha`, in descending order. It
rotates and sorts the vectors of `length` numbers alike, and returns whether it has converged.
"""

import numpy as np

from mtbl.compiler.kernel import kernel

EPSILON = float(np.finfo(float).eps)
QR_PASSES = 30
"""The iterations allowed for each value. Convergence is cubic, and takes about two."""


@kernel(allocates=False, fastmath=("contract",))
def diagonalise_tridiagonal(
    alpha: np.ndarray, beta: np.ndarray, vectors: np.ndarray, length: int
) -> bool:
    floor, last = _rounding(alpha, beta), len(alpha) - 1
    for _ in range(QR_PASSES * len(alpha)):
        first, last = _unreduced(beta, last, floor)
        if not last:
            _sort(alpha, vectors, length)
            return True
        x = alpha[first] - _shift(alpha[last - 1], beta[last - 1], alpha[last])
        y = beta[first]
        for k in range(first, last):
            c, s, r = _givens(x, y)
            if k > first:
                beta[k - 1] = r
            mixed = s * (alpha[k + 1] - alpha[k]) + 2 * c * beta[k]
            alpha[k] += s * mixed
            alpha[k + 1] -= s * mixed
            x = beta[k] = c * mixed - beta[k]
            y = s * beta[k + 1]
            beta[k + 1] *= c
            _rotate(vectors, length, k, k + 1, c, s)
    return False


@kernel(allocates=False, fastmath=("contract",))
def diagonalise_bidiagonal(
    alpha: np.ndarray, beta: np.ndarray, vectors: np.ndarray, length: int
) -> bool:
    """The SVD of an upper bidiagonal matrix. A vanishing number on the diagonal would
    stall the iteration, so it is raised to the size of rounding."""
    floor, last = _rounding(alpha, beta), len(alpha) - 1
    for _ in range(QR_PASSES * len(alpha)):
        first, last = _unreduced(beta, last, floor)
        if not last:
            for k in range(len(alpha)):
                alpha[k] = abs(alpha[k])
            _sort(alpha, vectors, length)
            return True
        for k in range(first, last + 1):
            alpha[k] = alpha[k] if abs(alpha[k]) > floor / 4 else floor / 4
        p, q, e = alpha[last - 1], alpha[last], beta[last - 1]
        above = beta[last - 2] ** 2 if last - 1 > first else 0.0
        x = alpha[first] ** 2 - _shift(p * p + above, p * e, q * q + e * e)
        y = alpha[first] * beta[first]
        for k in range(first, last):
            c, s, r = _givens(x, y)
            if k > first:
                beta[k - 1] = r
            x, e = c * alpha[k] + s * beta[k], c * beta[k] - s * alpha[k]
            y, q = s * alpha[k + 1], c * alpha[k + 1]
            c, s, alpha[k] = _givens(x, y)
            x, alpha[k + 1] = c * e + s * q, c * q - s * e
            beta[k], y = x, s * beta[k + 1]
            beta[k + 1] *= c
            _rotate(vectors, length, k, k + 1, c, s)
    return False


@kernel(allocates=False)
def _rounding(alpha: np.ndarray, beta: np.ndarray) -> float:
    size = 0.0
    for k in range(len(alpha)):
        size = max(size, abs(alpha[k]), abs(beta[k]))
    return EPSILON * size


@kernel(allocates=False)
def _unreduced(beta: np.ndarray, last: int, floor: float) -> tuple[int, int]:
    """The first and last index of the last block that is not yet diagonal."""
    while last and abs(beta[last - 1]) <= floor:
        last -= 1
        beta[last] = 0
    first = last
    while first and abs(beta[first - 1]) > floor:
        first -= 1
    return first, last


@kernel(allocates=False)
def _shift(first: float, between: float, second: float) -> float:
    """Wilkinson's shift: the eigenvalue of a 2 x 2 matrix that is nearer its second entry."""
    half = (first - second) / 2
    return second - between**2 / (half + np.copysign(np.sqrt(half**2 + between**2), half))


@kernel(allocates=False, fastmath=("contract",), inline=True)
def _givens(x: float, y: float) -> tuple[float, float, float]:
    """The cosine and sine of the rotation that takes (x, y) to (r, 0); and r."""
    r = np.sqrt(x * x + y * y)
    return (x / r, y / r, r) if r else (1.0, 0.0, 0.0)


@kernel(allocates=False, fastmath=("contract",), inline=True)
def _rotate(vectors: np.ndarray, length: int, p: int, q: int, c: float, s: float) -> None:
    first, second = np.uint64(p * length), np.uint64(q * length)
    for i in range(np.uint64(length)):
        x, y = vectors[first + i], vectors[second + i]
        vectors[first + i], vectors[second + i] = c * x + s * y, c * y - s * x


@kernel(allocates=False)
def _sort(values: np.ndarray, vectors: np.ndarray, length: int) -> None:
    for place in range(len(values)):
        best = place
        for k in range(place, len(values)):
            best = k if values[k] > values[best] else best
        if best != place:
            values[place], values[best] = values[best], values[place]
            _rotate(vectors, length, place, best, 0.0, 1.0)
