"""Loops over flat arrays. NumPy's own forms of them would take numba seconds each to compile."""

import numpy as np

from mtbl.compiler.kernel import kernel


@kernel(allocates=False, fastmath=("reassoc",))
def norm(data: np.ndarray) -> float:
    total = 0.0
    for i in range(len(data)):
        total += data[i].real ** 2 + data[i].imag ** 2
    return np.sqrt(total)


@kernel(allocates=False, fastmath=("reassoc",))
def dot(bra: np.ndarray, ket: np.ndarray) -> complex:
    total = ket.dtype.type(0)
    for i in range(len(ket)):
        total += bra[i].conjugate() * ket[i]
    return total


@kernel(allocates=False)
def add_to(total: np.ndarray, weight: complex, term: np.ndarray) -> None:
    for i in range(len(total)):
        total[i] += weight * term[i]


@kernel(allocates=False)
def set_to(target: np.ndarray, weight: complex, source: np.ndarray) -> None:
    """The start of `target` becomes weight * source."""
    for i in range(len(source)):
        target[i] = weight * source[i]


@kernel(allocates=False)
def set_identity(zeros: np.ndarray, n: int) -> None:
    for i in range(n):
        zeros[i * (n + 1)] = 1


@kernel(allocates=False)
def copy(source: np.ndarray, start: int, target: np.ndarray, at: int, count: int) -> None:
    for i in range(np.uint64(count)):
        target[np.uint64(at) + i] = source[np.uint64(start) + i]


@kernel(allocates=False)
def fill_at_random(data: np.ndarray, size: float, random: np.ndarray) -> None:
    """Fill evenly from -size to size, by Knuth's congruential generator with the state `random`."""
    state = np.uint64(random[0])
    for i in range(len(data)):
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        data[i] = np.int64(state) * 2.0**-63 * size
    random[0] = np.int64(state)
