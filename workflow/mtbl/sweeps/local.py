"""The local eigenproblem of DMRG, compiled: on small blocks Python's overhead would dominate."""

import numpy as np

from mtbl.mps.sweeper import LocalProblem
from mtbl.tensors.blas import ADJOINT, PLAIN, VECTORS, gemm, stev
from mtbl.tensors.compiler import kernel
from mtbl.tensors.contract import OperatorSite, apply_site, attach
from mtbl.tensors.tensor import Tensor, norm

STEPS = 10
REDUCTION = 0.1
"""A local solve ends when its residual has shrunk by this; the neighbours will move it anyway."""


def lowest_vector(problem: LocalProblem) -> np.ndarray:
    """Of the operator plus |term><term| for each term, by a few Lanczos steps from the centre."""
    assert problem.operator is not None
    avoided = np.concatenate([problem.centre.data[:0], *problem.terms])
    return _lanczos(*problem.operator, problem.centre, avoided)


@kernel()
def _lanczos(
    left: Tensor, site: OperatorSite, right: Tensor, centre: Tensor, avoided: np.ndarray
) -> np.ndarray:
    size = len(centre.data)
    steps = min(STEPS, size)
    vectors = np.empty(steps * size, centre.data.dtype)
    diagonal, beside = np.zeros(steps), np.zeros(steps)
    image = centre.data
    length = norm(image)
    enough = 0.0
    for n in range(steps):
        vector = vectors[n * size : (n + 1) * size]
        for i in range(size):
            vector[i] = image[i] * (1 / length)
        image = attach(
            apply_site(left, Tensor(centre.left, centre.mid, centre.right, vector), site), right
        )
        _add_projection(1.0, avoided, vector, image)
        known = vectors[: (n + 1) * size]
        diagonal[n] = _add_projection(-1.0, known, image, image)[n].real
        _add_projection(-1.0, known, image, image)
        weights = _lowest_of_tridiagonal(diagonal[: n + 1], beside)
        beside[n] = length = norm(image)
        if not n:
            enough = max(REDUCTION * length, 1e-14 * (1 + abs(diagonal[0])))
        if abs(weights[n]) * length <= enough:
            break
    out = np.zeros(size, vectors.dtype)
    for n in range(len(weights)):
        vector = vectors[n * size : (n + 1) * size]
        for i in range(size):
            out[i] += weights[n] * vector[i]
    return out


@kernel()
def _add_projection(factor: float, rows: np.ndarray, x: np.ndarray, out: np.ndarray) -> np.ndarray:
    """out += factor * sum of |row><row|x>; returns each <row|x>."""
    size, count = len(x), len(rows) // len(x)
    parts = np.empty(count, x.dtype)
    if count:
        matrix, vector = (rows, 0), (parts, 0)
        gemm((ADJOINT, PLAIN, count, 1, size, 1.0, matrix, size, (x, 0), size, 0.0, vector, count))
        gemm(
            (PLAIN, PLAIN, size, 1, count, factor, matrix, size, vector, count, 1.0, (out, 0), size)
        )
    return parts


@kernel()
def _lowest_of_tridiagonal(diagonal: np.ndarray, beside: np.ndarray) -> np.ndarray:
    n = len(diagonal)
    work, info = np.empty(n * (n + 2)), np.zeros(1, np.int32)
    stev(
        (
            VECTORS,
            n,
            (diagonal.copy(), 0),
            (beside.copy(), 0),
            (work, 0),
            n,
            (work, n * n),
            (info, 0),
        )
    )
    return work[:n]
