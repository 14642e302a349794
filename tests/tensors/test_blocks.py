"""The block-sparse kernels against einsum and NumPy's SVD on the same numbers, made dense."""

import numpy as np
import pytest

from mtbl.tensors.contract import attach, multiply, project
from mtbl.tensors.decompose import columns, dominant_basis, left_singular, spanning_basis, together
from mtbl.tensors.tensor import NEUTRAL, Tensor, from_dense, layout, to_dense, transpose

pytestmark = [
    pytest.mark.parametrize("seed", range(5)),
    pytest.mark.parametrize("dtype", [float, complex]),
]
MID = np.array([0, 1, -1, 0])


def leg(rng):
    charges = np.sort(rng.choice(np.arange(-2, 3), 4, replace=False))
    return np.column_stack([charges, rng.integers(1, 9, 4)])


def tensor(rng, dtype, left, mid, right):
    data = rng.normal(size=(layout(left, mid, right)[1], 2)) @ [1, 1j]
    return Tensor(left, mid, right, data if dtype is complex else data.real.copy())


def test_rearranging_keeps_every_number(seed, dtype):
    rng = np.random.default_rng(seed)
    t = tensor(rng, dtype, leg(rng), MID, leg(rng))
    assert np.count_nonzero(to_dense(t)) == len(t.data)
    assert np.array_equal(from_dense(to_dense(t), *t[:3]).data, t.data)
    assert np.array_equal(to_dense(transpose(t)), to_dense(t).T)


def test_contractions(seed, dtype):
    rng = np.random.default_rng(seed)
    a, b, c = leg(rng), leg(rng), leg(rng)
    x, y = tensor(rng, dtype, a, MID, b), tensor(rng, dtype, c, MID, b)
    m = tensor(rng, dtype, a, NEUTRAL, c)
    matrix = to_dense(m)[:, 0]
    assert np.allclose(to_dense(multiply(m, y)), np.einsum("ac,cmb->amb", matrix, to_dense(y)))
    expected = np.einsum("ac,amb->cmb", matrix.conj(), to_dense(x))
    assert np.allclose(to_dense(project(m, x)), expected)
    attached = to_dense(Tensor(a, NEUTRAL, c, attach(x, y)))[:, 0]
    assert np.allclose(attached, np.einsum("amb,cmb->ac", to_dense(x), to_dense(y)))


def test_bases(seed, dtype):
    rng = np.random.default_rng(seed)
    left = leg(rng)
    parts = [tensor(rng, dtype, left, mid, leg(rng)) for mid in (MID[:2], NEUTRAL)]
    dense = np.hstack([to_dense(t).reshape(left[:, 1].sum(), -1) for t in parts])
    both = together(*map(columns, parts))
    q, u = to_dense(spanning_basis(both))[:, 0], to_dense(dominant_basis(both, 3, 0.0))[:, 0]
    assert np.allclose(q.conj().T @ q, np.eye(q.shape[1]))
    assert np.allclose(q @ q.conj().T @ dense, dense)
    values = np.linalg.svd(dense, compute_uv=False)
    assert np.allclose(u.conj().T @ u, np.eye(3))
    assert np.isclose(np.linalg.norm(u.conj().T @ dense), np.linalg.norm(values[:3]))
    assert np.allclose(left_singular(dense)[1], values)
