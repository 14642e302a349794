import json
from functools import reduce
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mtbl import models
from mtbl.errors import InputError

HARD_CASES = json.loads((Path(__file__).parents[1] / "data" / "hard_cases.json").read_text())
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def place(matrix, site, L, before=None):
    eye = np.eye(len(matrix))
    left = [eye if before is None else before] * site
    return reduce(np.kron, [*left, matrix, *[eye] * (L - site - 1)])


def annihilators(modes):
    return [place(np.diag([1], 1), i, modes, before=Z) for i in range(modes)]


def dense(H):
    return np.asarray(H.to_dense())


def levels(H):
    return np.linalg.eigvalsh(dense(H))


def pairs(L, periodic, distance=1):
    return [(i, (i + distance) % L) for i in range(L if periodic else L - distance)]


def coupled(matrix, strengths, L, periodic, distance=1):
    bonds = zip(strengths, pairs(L, periodic, distance), strict=True)
    return sum(s * place(matrix, i, L) @ place(matrix, j, L) for s, (i, j) in bonds)


def field(matrix, strengths):
    return sum(s * place(matrix, i, len(strengths)) for i, s in enumerate(strengths))


@pytest.mark.parametrize("periodic", [False, True])
class TestAgainstKroneckerProducts:
    @pytest.mark.parametrize("L", [2, 4])
    @pytest.mark.parametrize("spin", [0.5, 1, 1.5])
    def test_xxz(self, periodic, L, spin):
        from quimb import spin_operator

        x, y, z = (np.asarray(spin_operator(axis, S=spin)) for axis in "xyz")
        rng = np.random.default_rng(0)
        (J, delta), h = rng.normal(size=(2, L - 1 + periodic)), rng.normal(size=L)
        expected = sum(coupled(s, c, L, periodic) for s, c in ((x, J), (y, J), (z, delta)))
        H = models.xxz(L, J, delta, h, spin, periodic)
        assert_allclose(dense(H), expected - field(z, h), atol=1e-13)

    def test_ising(self, periodic):
        rng = np.random.default_rng(1)
        J, h = rng.normal(size=4 + periodic), rng.normal(size=5)
        expected = -coupled(Z, J, 5, periodic) - field(X, h)
        assert_allclose(dense(models.ising(5, J, h, periodic)), expected, atol=1e-13)

    def test_j1j2(self, periodic):
        rng = np.random.default_rng(2)
        J1, J2 = rng.normal(size=5 + periodic), rng.normal(size=4 + 2 * periodic)
        expected = -field(Z / 2, [0.3] * 6)
        for s in (X / 2, Y / 2, Z / 2):
            expected = expected + coupled(s, J1, 6, periodic) + coupled(s, J2, 6, periodic, 2)
        H = models.j1j2(6, J1, J2, h=0.3, periodic=periodic)
        assert_allclose(dense(H), expected, atol=1e-13)

    def test_spinless_fermions(self, periodic):
        rng = np.random.default_rng(3)
        (t, V), mu = rng.normal(size=(2, 4 + periodic)), rng.normal(size=5)
        c, n = annihilators(5), np.diag([0, 1])
        hops = sum(s * c[i].T @ c[j] for s, (i, j) in zip(t, pairs(5, periodic), strict=True))
        expected = -hops - hops.T + coupled(n, V, 5, periodic) - field(n, mu)
        H = models.spinless_fermions(5, t, V, mu, periodic)
        assert_allclose(dense(H), expected, atol=1e-13)

    def test_hubbard(self, periodic):
        rng = np.random.default_rng(4)
        t, (u, mu) = rng.normal(size=2 + periodic), rng.normal(size=(2, 3))
        swap = reduce(np.kron, [np.eye(4)[[0, 2, 1, 3]]] * 3)  # to empty, up, down, both
        c = [swap @ mode @ swap for mode in annihilators(6)]
        n = [mode.T @ mode for mode in c]
        bonds = list(zip(t, pairs(3, periodic), strict=True))
        hops = sum(w * c[2 * i + s].T @ c[2 * j + s] for w, (i, j) in bonds for s in (0, 1))
        expected, half = -hops - hops.T, np.eye(64) / 2
        for i in range(3):
            up, dn = n[2 * i : 2 * i + 2]
            expected += u[i] * (up - half) @ (dn - half) - mu[i] * (up + dn)
        assert_allclose(dense(models.hubbard(3, t, u, mu, periodic)), expected, atol=1e-13)


def test_closed_forms():
    modes = -2 * np.cos(np.pi * np.arange(1, 5) / 5)
    assert levels(models.hubbard(4, u=0))[0] == pytest.approx(2 * modes[modes < 0].sum())
    assert levels(models.hubbard(2, u=3))[0] == pytest.approx(-np.hypot(3, 4) / 2)
    assert levels(models.ising(8, periodic=True))[0] == pytest.approx(-2 / np.sin(np.pi / 16))
    assert_allclose(levels(models.j1j2(8, periodic=True))[:2], -3)


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["name"])
def test_hard_cases(case):
    found = levels(models.from_terms(case["terms"], case["sites"], case["spin"]))
    if "sigma" in case:
        found = found[np.argsort(abs(found - case["sigma"]))]
    assert_allclose(np.sort(found[: case["k"]]), case["levels"], atol=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_random_terms_in_any_order(seed):
    rng, L = np.random.default_rng(seed), 5
    if seed % 2:
        c = annihilators(L)
        table = {"c": c, "c+": [mode.T for mode in c]}
    else:
        local = {"Sx": X, "Sy": Y, "Sz": Z, "S+": X + 1j * Y, "S-": X - 1j * Y, "n": Z + np.eye(2)}
        table = {name: [place(m / 2, i, L) for i in range(L)] for name, m in local.items()}
    terms, expected = [], 0
    for _ in range(40):
        factors = [(rng.choice(list(table)), rng.integers(L)) for _ in range(2 * rng.integers(3))]
        coefficient = complex(*rng.normal(size=2))
        terms.append((coefficient, factors))
        matrices = [table[name][i] for name, i in factors]
        expected += coefficient * reduce(np.matmul, matrices, np.eye(2**L))
    assert_allclose(dense(models.from_terms(terms, L)), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "bond", "tag"),
    [
        ("xxz", 5, "SPIN"),
        ("ising", 3, "SPIN"),
        ("j1j2", 8, "SPIN"),
        ("hubbard", 6, "HUBBARD"),
        ("spinless_fermions", 4, "FERMION"),
    ],
)
def test_models_are_real_and_have_the_textbook_bond(name, bond, tag):
    H = models.MODELS[name](30)
    assert (H.max_bond(), H.dtype) == (bond, "float64")
    for i in range(30):
        assert set(H[i].tags) - {f"I{i}"} == {tag}


def test_long_range_terms_share_channels():
    def heisenberg(decay, L):
        axes, bonds = ("Sx", "Sy", "Sz"), list(combinations(range(L), 2))
        terms = [(decay(j - i), [(s, i), (s, j)]) for i, j in bonds for s in axes]
        return models.from_terms(terms, L)

    assert heisenberg(lambda r: 0.7**r, 20).max_bond() == 5
    H = heisenberg(lambda r: r**-2, 8)
    expected = sum(
        coupled(s / 2, [r**-2] * (8 - r), 8, False, r) for s in (X, Y, Z) for r in range(1, 8)
    )
    assert H.dtype == "float64"
    assert_allclose(dense(H), expected, atol=1e-13)


def test_a_weak_term_survives_beside_a_strong_one():
    terms = [(1e10, [("Sz", 0), ("Sz", 1)]), (1e-10, [("Sx", 0), ("Sx", 1)])]
    assert_allclose(dense(models.from_terms(terms, 2))[0, 3], 0.25e-10)


def test_zero_hamiltonian():
    assert not dense(models.xxz(3, J=0, delta=0)).any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"L": 1}, "L must be"),
        ({"L": 4.5}, "L must be"),
        ({"L": 4, "J": np.nan}, "J must be finite"),
        ({"L": 4, "J": "1"}, "J must be finite"),
        ({"L": 4, "delta": 1j}, "delta must be finite and real"),
        ({"L": 4, "h": [1, 2, np.inf, 4]}, "h must be finite"),
        ({"L": 4, "J": [1, 2, 3, 4]}, r"J must be one number, or 3 \(one for each bond\); got 4"),
        ({"L": 4, "spin": 0.7}, "spin must be"),
        ({"L": 4, "periodic": "no"}, "periodic must be"),
    ],
)
def test_bad_model_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        models.xxz(**arguments)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ([], "empty"),
        (None, "list of terms"),
        ([(1, ("Sz", 0))], "term 1: expected"),
        ([(1, []), (np.nan, [])], "term 2: the coefficient"),
        ([(1, [("Sz", 4)])], "from 0 to 3; got 4"),
        ([(1, [("Sz", -1)])], "got -1"),
        ([(1, [("Szz", 0)])], "did you mean 'Sz'"),
        ([(1, [("c+", 0)])], "odd number"),
        ([(1, [("c+", 0), ("c", 1), ("Sz", 2)])], "term 1: a fermion site has no operator .Sz."),
    ],
)
def test_bad_terms(terms, message):
    with pytest.raises(InputError, match=message):
        models.from_terms(terms, 4)
