"""The block-sparse kernels against einsum and NumPy's SVD on the same numbers, made dense."""

import numpy as np
import pytest

from mtbl.tensors.blocks import layout
from mtbl.tensors.contract import close_right, multiply, project
from mtbl.tensors.decompose import (
    columns,
    dominant_basis,
    expanded_basis,
    left_singular,
    spanning_basis,
    together,
)
from mtbl.tensors.tensor import NEUTRAL, Tensor, from_dense, to_dense, transpose

pytestmark = [
    pytest.mark.parametrize("seed", range(5)),
    pytest.mark.parametrize("dtype", [float, complex]),
]
MID = np.array([0, 1, -1, 0])


def leg(rng, largest=9):
    charges = np.sort(rng.choice(np.arange(-2, 3), 4, replace=False))
    return np.column_stack([charges, rng.integers(1, largest, 4)])


def tensor(rng, dtype, left, mid, right):
    data = rng.normal(size=(layout(left, mid, right)[1], 2)) @ [1, 1j]
    return Tensor(left, mid, right, data if dtype is complex else data.real.copy())


def test_rearranging_keeps_every_number(seed, dtype):
    rng = np.random.default_rng(seed)
    t = tensor(rng, dtype, leg(rng), MID, leg(rng))
    assert np.count_nonzero(to_dense(t)) == len(t.data)
    assert np.array_equal(from_dense(to_dense(t), *t[:3]).data, t.data)
    assert np.array_equal(to_dense(transpose(t)), to_dense(t).T)


@pytest.mark.parametrize("largest", [4, 40], ids=["own loops", "BLAS"])
def test_contractions(seed, dtype, largest):
    rng = np.random.default_rng(seed)
    a, b, c = (leg(rng, largest) for _ in "abc")
    x, y = tensor(rng, dtype, a, MID, b), tensor(rng, dtype, c, MID, b)
    m = tensor(rng, dtype, a, NEUTRAL, c)
    matrix = to_dense(m)[:, 0]
    assert np.allclose(to_dense(multiply(m, y)), np.einsum("ac,cmb->amb", matrix, to_dense(y)))
    expected = np.einsum("ac,amb->cmb", matrix.conj(), to_dense(x))
    assert np.allclose(to_dense(project(m, x)), expected)
    attached = to_dense(Tensor(a, NEUTRAL, c, close_right(x, y)))[:, 0]
    assert np.allclose(attached, np.einsum("amb,cmb->ac", to_dense(x), to_dense(y)))


@pytest.mark.parametrize("largest", [9, 80], ids=["own loops", "LAPACK"])
def test_bases(seed, dtype, largest):
    rng = np.random.default_rng(seed)
    left = leg(rng, largest)
    parts = [
        tensor(rng, dtype, left, mid, leg(rng, largest // 2 + 4)) for mid in (MID[:2], NEUTRAL)
    ]
    dense = np.hstack([to_dense(t).reshape(left[:, 1].sum(), -1) for t in parts])
    both = together(*map(columns, parts))
    q, u = to_dense(spanning_basis(both))[:, 0], to_dense(dominant_basis(both, 3, 0.0))[:, 0]
    assert np.allclose(q.conj().T @ q, np.eye(q.shape[1]))
    assert np.allclose(q @ q.conj().T @ dense, dense)
    values = np.linalg.svd(dense, compute_uv=False)
    assert np.allclose(u.conj().T @ u, np.eye(3))
    assert np.isclose(np.linalg.norm(u.conj().T @ dense), np.linalg.norm(values[:3]))
    assert np.allclose(left_singular(dense)[1], values)


def test_a_expanded_basis_keeps_the_columns_and_adds_the_strongest_lead(seed, dtype):
    rng = np.random.default_rng(seed)
    rows, one = np.array([[0, 7], [1, 5]]), np.array([[0, 1], [1, 1]])
    own, expansion = (tensor(rng, dtype, rows, NEUTRAL, one) for _ in "ab")
    expansion.data[:7] *= 1e-3
    q = to_dense(expanded_basis(columns(own), columns(expansion), 1))[:, 0]
    held = np.column_stack([to_dense(own)[:, 0], to_dense(expansion)[:, 0, 1]])
    assert np.allclose(q.conj().T @ q, np.eye(3))
    assert np.allclose(q @ q.conj().T @ held, held)


@pytest.mark.parametrize("shape", [(12, 8), (8, 12)])
def test_a_small_svd_resolves_values_down_to_rounding(seed, dtype, shape):
    rng = np.random.default_rng(seed)
    u, _, vh = np.linalg.svd(rng.normal(size=shape) * (1j if dtype is complex else 1), False)
    values = np.append(np.logspace(0, -12, 7), 0)
    found, sizes = left_singular(u * values @ vh)
    assert np.allclose(sizes, values, atol=1e-14, rtol=0)
    assert np.allclose(found[:, :7].conj().T @ found[:, :7], np.eye(7), atol=1e-13)
