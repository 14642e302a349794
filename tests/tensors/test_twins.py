"""Each tuned routine against its plain twin, on the same numbers."""

from itertools import product

import numpy as np
import pytest

from mtbl.tensors.dense import factorise, plain, products
from mtbl.tensors.plan import A_B, AH_B, Plan, run

pytestmark = pytest.mark.parametrize("dtype", [float, complex])


def cases(dtype):
    rng = np.random.default_rng(0)

    def normal(size):
        return rng.normal(size=size) + (1j * rng.normal(size=size) if dtype is complex else 0)

    return [(normal, *shape) for shape in rng.integers(1, 40, (30, 3)).tolist()]


def outputs(function, *arguments):
    """Its array arguments after the call, which gets copies."""
    copies = [x.copy() if isinstance(x, np.ndarray) else x for x in arguments]
    function(*copies)
    return [x for x in copies if isinstance(x, np.ndarray)]


def test_products(dtype):
    for normal, m, n, k in cases(dtype):
        a, b, c = normal(m * k), normal(k * n), normal(m * n)
        calls = [("add_product", flag, (m, n, k), a[0], a, b, c) for flag in (False, True)]
        calls += [("row_overlaps", a, normal(k), normal(m)), ("add_rows", 0.5, a, c[:m], normal(k))]
        for name, *arguments in calls:
            tuned, twin = (outputs(getattr(home, name), *arguments) for home in (products, plain))
            assert np.allclose(tuned[-1], twin[-1], atol=1e-12, rtol=0)


def test_a_plan_s_product_of_every_small_shape_lands_on_its_targets_alone(dtype):
    """Real ones are made in tiles, where the processor has the registers."""
    normal = cases(dtype)[0][0]
    for kind, m, n, k in product((A_B, AH_B), range(1, 10), range(1, 30), (1, 7)):
        a, b, out, weights = normal(2 + m * k), normal(3 + k * n), normal(2 * m * n + 9), normal(3)
        left = a[2:].reshape(m, k) if kind == A_B else a[2:].reshape(k, m).conj().T
        targets, expected = np.array([0, 3, m * n + 6]), out.copy()
        for target, weight in zip(targets[1:], weights[1:], strict=True):
            expected[target : target + m * n] += weight * (left @ b[3:].reshape(k, n)).ravel()
        steps = np.array([[kind, m, n, k, 2, 3, 1, 3]])
        run(Plan(steps, targets, weights, np.empty(m * n, dtype), len(out)), a, b, out)
        assert np.allclose(out, expected, atol=1e-12, rtol=0)


def assert_same_columns(first, second, rows):
    """But for a phase each."""
    overlaps = np.sum(first.reshape(-1, rows).conj() * second.reshape(-1, rows), axis=1)
    assert np.allclose(np.abs(overlaps), 1, atol=1e-9, rtol=0)


def test_factorisations(dtype):
    for normal, m, n, _ in cases(dtype):
        rank, square = min(m, n), normal((m, m))
        calls = [
            ("qr", 0, normal(m * rank), m, rank, np.empty(rank)),
            ("svd", 1, normal(m * n), m, n, normal(m * rank), np.empty(rank)),
            ("eigh", 0, (square + square.conj().T).ravel(), m, np.empty(m)),
        ]
        for name, vectors, *arguments in calls:
            tuned, twin = (outputs(getattr(home, name), *arguments) for home in (factorise, plain))
            assert np.allclose(tuned[-1], twin[-1], atol=1e-11, rtol=0)
            assert_same_columns(tuned[vectors], twin[vectors], m)


def test_our_svd_can_stand_in_for_lapack_s_on_a_large_block(dtype):
    normal = cases(dtype)[0][0]
    a, values = normal(130 * 150), np.empty(130)
    assert factorise.golub_kahan(a, 130, 150, normal(130**2), values)
    assert np.allclose(values, np.linalg.svd(a.reshape(150, 130), compute_uv=False))
    assert not plain.svd(a * np.nan, 130, 150, normal(130**2), values)
