"""Our own loops, and the calls of LAPACK beyond them, against NumPy on awkward matrices."""

import numpy as np
import pytest

from mtbl.tensors.decompose import eigenpairs, left_singular
from mtbl.tensors.dense.factorise import SMALL_EIGH, SMALL_SVD

KINDS = ["full", "rank two", "graded", "sparse", "clustered", "shifted identity", "zero"]
LARGE = max(SMALL_SVD, SMALL_EIGH) + 1

pytestmark = [pytest.mark.parametrize("kind", KINDS), pytest.mark.parametrize("is_real", [1, 0])]


def matrices(kind, is_real):
    rng = np.random.default_rng(KINDS.index(kind))

    def normal(*shape):
        return rng.normal(size=shape) + (0 if is_real else 1j * rng.normal(size=shape))

    for m, n in [*rng.integers(1, 20, (60, 2)), (LARGE, LARGE + 3)]:
        rank, a = min(m, n), normal(m, n)
        u, _, vh = np.linalg.svd(a, full_matrices=False)
        yield {
            "full": a,
            "rank two": normal(m, 2) @ normal(2, n),
            "graded": a * 10.0 ** -rng.uniform(0, 30, n),
            "sparse": a * (rng.random((m, n)) < 0.1),
            "clustered": u * 10.0 ** -rng.integers(0, 20, rank) @ vh,
            "shifted identity": np.eye(m, n, rng.integers(-2, 3)) * a[0, 0],
            "zero": 0 * a,
        }[kind] * 10.0 ** rng.integers(-20, 20)


def assert_near(found, expected, scale=1):
    assert np.abs(found - expected).max() <= 1e-13 * scale


def test_singular_values_and_left_vectors(kind, is_real):
    for a in matrices(kind, is_real):
        (u, values), size = left_singular(a), np.linalg.norm(a)
        assert_near(values, np.linalg.svd(a, compute_uv=False), size)
        assert_near(u.conj().T @ u, np.eye(len(values)))
        assert_near(u * values**2 @ u.conj().T, a @ a.conj().T, size**2)


def test_eigenpairs(kind, is_real):
    for a in matrices(kind, is_real):
        square = a[: min(a.shape), : min(a.shape)]
        h = square + square.conj().T
        (values, vectors), size = eigenpairs(h), np.linalg.norm(h)
        assert_near(values, np.linalg.eigvalsh(h), size)
        assert_near(vectors.conj().T @ vectors, np.eye(len(h)))
        assert_near(h @ vectors, vectors * values, size)
