"""The implicit QR iterations that finish a small SVD or eigendecomposition.

See Golub and Van Loan, Matrix Computations, sections 8.3 and 8.6. Each takes a real matrix as its
`diagonal` and the numbers `beside` it, and leaves the values in the first, in descending order. It
rotates and sorts the vectors of `length` numbers alike, and returns whether it has converged.
"""

import numpy as np

from mtbl.tensors.compiler import kernel
from mtbl.tensors.lanes import BYTES, load, plus_times, store, zeros

EPSILON = float(np.finfo(float).eps)
PASSES = 30
"""Allowed for each value. Convergence is cubic, and takes about two."""


@kernel(_nrt=False, fastmath={"contract"})
def diagonalise_tridiagonal(
    diagonal: np.ndarray, beside: np.ndarray, vectors: np.ndarray, length: int
) -> bool:
    floor, last = _rounding(diagonal, beside), len(diagonal) - 1
    for _ in range(PASSES * len(diagonal)):
        first, last = _unreduced(beside, last, floor)
        if not last:
            _sort(diagonal, vectors, length)
            return True
        x = diagonal[first] - _shift(diagonal[last - 1], beside[last - 1], diagonal[last])
        y = beside[first]
        for k in range(first, last):
            c, s, r = _givens(x, y)
            if k > first:
                beside[k - 1] = r
            mixed = s * (diagonal[k + 1] - diagonal[k]) + 2 * c * beside[k]
            diagonal[k] += s * mixed
            diagonal[k + 1] -= s * mixed
            x = beside[k] = c * mixed - beside[k]
            y = s * beside[k + 1]
            beside[k + 1] *= c
            _rotate(vectors, length, k, k + 1, c, s)
    return False


@kernel(_nrt=False, fastmath={"contract"})
def diagonalise_bidiagonal(
    diagonal: np.ndarray, beside: np.ndarray, vectors: np.ndarray, length: int
) -> bool:
    """Of an upper bidiagonal matrix, and its left vectors. A vanishing number on the diagonal
    would stall the iteration, so it is raised to the size of rounding."""
    floor, last = _rounding(diagonal, beside), len(diagonal) - 1
    for _ in range(PASSES * len(diagonal)):
        first, last = _unreduced(beside, last, floor)
        if not last:
            for k in range(len(diagonal)):
                diagonal[k] = abs(diagonal[k])
            _sort(diagonal, vectors, length)
            return True
        for k in range(first, last + 1):
            diagonal[k] = diagonal[k] if abs(diagonal[k]) > floor / 4 else floor / 4
        p, q, e = diagonal[last - 1], diagonal[last], beside[last - 1]
        above = beside[last - 2] ** 2 if last - 1 > first else 0.0
        x = diagonal[first] ** 2 - _shift(p * p + above, p * e, q * q + e * e)
        y = diagonal[first] * beside[first]
        for k in range(first, last):
            c, s, r = _givens(x, y)
            if k > first:
                beside[k - 1] = r
            x, e = c * diagonal[k] + s * beside[k], c * beside[k] - s * diagonal[k]
            y, q = s * diagonal[k + 1], c * diagonal[k + 1]
            c, s, diagonal[k] = _givens(x, y)
            x, diagonal[k + 1] = c * e + s * q, c * q - s * e
            beside[k], y = x, s * beside[k + 1]
            beside[k + 1] *= c
            _rotate(vectors, length, k, k + 1, c, s)
    return False


@kernel(_nrt=False)
def _rounding(diagonal: np.ndarray, beside: np.ndarray) -> float:
    size = 0.0
    for k in range(len(diagonal)):
        size = max(size, abs(diagonal[k]), abs(beside[k]))
    return EPSILON * size


@kernel(_nrt=False)
def _unreduced(beside: np.ndarray, last: int, floor: float) -> tuple[int, int]:
    """The first and last index of the last block that is not yet diagonal."""
    while last and abs(beside[last - 1]) <= floor:
        last -= 1
        beside[last] = 0
    first = last
    while first and abs(beside[first - 1]) > floor:
        first -= 1
    return first, last


@kernel(_nrt=False)
def _shift(first: float, between: float, second: float) -> float:
    """Wilkinson's: the eigenvalue of a 2 x 2 matrix that is nearer its second entry."""
    half = (first - second) / 2
    return second - between**2 / (half + np.copysign(np.sqrt(half**2 + between**2), half))


@kernel(_nrt=False, fastmath={"contract"}, forceinline=True)
def _givens(x: float, y: float) -> tuple[float, float, float]:
    """The cosine, sine and length."""
    r = np.sqrt(x * x + y * y)
    return (x / r, y / r, r) if r else (1.0, 0.0, 0.0)


@kernel(_nrt=False, forceinline=True)
def _rotate(vectors: np.ndarray, length: int, p: int, q: int, c: float, s: float) -> None:
    i = 0
    while i < length:
        left = length - i
        x, y = load(vectors, p * length + i, left), load(vectors, q * length + i, left)
        store(vectors, p * length + i, left, plus_times(plus_times(zeros(), c, x), s, y))
        store(vectors, q * length + i, left, plus_times(plus_times(zeros(), c, y), -s, x))
        i += BYTES // vectors.itemsize


@kernel(_nrt=False)
def _sort(values: np.ndarray, vectors: np.ndarray, length: int) -> None:
    for place in range(len(values)):
        best = place
        for k in range(place, len(values)):
            best = k if values[k] > values[best] else best
        if best != place:
            values[place], values[best] = values[best], values[place]
            _rotate(vectors, length, place, best, 0.0, 1.0)
