"""Loops over flat arrays. NumPy's own forms of them would take numba seconds each to compile."""

import numpy as np

from mtbl.tensors.blas import ADJOINT, PLAIN, gemv
from mtbl.tensors.compiler import kernel


@kernel(_nrt=False, fastmath={"reassoc"})
def norm(data: np.ndarray) -> float:
    total = 0.0
    for i in range(len(data)):
        total += data[i].real ** 2 + data[i].imag ** 2
    return np.sqrt(total)


@kernel(_nrt=False, fastmath={"reassoc"})
def dot(bra: np.ndarray, ket: np.ndarray) -> complex:
    total = ket.dtype.type(0)
    for i in range(len(ket)):
        total += bra[i].conjugate() * ket[i]
    return total


@kernel(_nrt=False)
def add_to(total: np.ndarray, weight: complex, term: np.ndarray) -> None:
    for i in range(len(total)):
        total[i] += weight * term[i]


@kernel(_nrt=False)
def set_to(target: np.ndarray, weight: complex, source: np.ndarray) -> None:
    """The start of `target` becomes weight * source."""
    for i in range(len(source)):
        target[i] = weight * source[i]


@kernel(_nrt=False)
def set_identity(zeros: np.ndarray, n: int) -> None:
    for i in range(n):
        zeros[i * (n + 1)] = 1


@kernel(_nrt=False)
def copy(source: np.ndarray, start: int, target: np.ndarray, at: int, count: int) -> None:
    for i in range(np.uint64(count)):
        target[np.uint64(at) + i] = source[np.uint64(start) + i]


@kernel(_nrt=False)
def row_overlaps(rows: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    """<row|x>, for rows that lie end to end."""
    size, count = len(x), len(rows) // len(x)
    if count:
        gemv((ADJOINT, size, count, 1.0, (rows, 0), size, (x, 0), 1, 0.0, (out, 0), 1))


@kernel(_nrt=False)
def add_rows(factor: float, rows: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    size, count = len(out), len(rows) // len(out)
    if count:
        gemv((PLAIN, size, count, factor, (rows, 0), size, (weights, 0), 1, 1.0, (out, 0), 1))


@kernel(_nrt=False)
def fill_at_random(data: np.ndarray, size: float, random: np.ndarray) -> None:
    """Evenly between -size and size, by Knuth's congruential generator, whose state is `random`."""
    state = np.uint64(random[0])
    for i in range(len(data)):
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        data[i] = np.int64(state) * 2.0**-63 * size
    random[0] = np.int64(state)
