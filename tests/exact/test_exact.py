import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mtbl import exact, models
from mtbl.errors import InputError

SPECTRA = json.loads((Path(__file__).parents[1] / "data" / "spectra.json").read_text())
HUBBARD, _, FERRO, _, ANTIFERRO, _ = SPECTRA


@cache
def solved(number):
    case = SPECTRA[number]
    couplings = {key: case[key] for key in ("L", "t", "u", "mu", "J", "delta", "h") if key in case}
    H = getattr(exact, case["model"])(**couplings)
    return H, exact.diagonalise(H, len(case["levels"]))


def assert_matches(spectrum, case):
    assert_allclose(spectrum.energies, case["levels"], rtol=0, atol=1e-10)
    assert [charges["Sz"] for charges in spectrum.charges] == case["Sz"]
    assert {charges.get("N") for charges in spectrum.charges} == {case.get("N")}


@pytest.mark.parametrize(
    ("name", "arguments"), [("hubbard", (4, 0.7, 3.1, 0.4)), ("xxz", (7, 0.7, -1.3, 0.4))]
)
def test_matrix_equals_the_mpo(name, arguments):
    matrix = getattr(exact, name)(*arguments).matrix.toarray()
    assert_allclose(matrix, np.asarray(getattr(models, name)(*arguments).to_dense()), atol=1e-13)


@pytest.mark.parametrize("number", [0, 2, 4])
def test_diagonalisation_of_the_small_systems(number):
    H, spectrum = solved(number)
    assert_matches(spectrum, SPECTRA[number])
    vectors = spectrum.vectors.T
    assert_allclose(H.matrix @ vectors, vectors * spectrum.energies, atol=1e-11)
    assert_allclose(vectors.T @ vectors, np.eye(len(spectrum.energies)), atol=1e-12)


def test_a_level_is_completed_within_and_across_sectors():
    assert len(exact.diagonalise(exact.hubbard(4), 2).energies) == 4
    # Free fermions: four ways to lift one of them, two in this sector of dimension 400.
    H = exact.hubbard(6, u=0)
    spectrum = exact.diagonalise(H, 2, sector={"N": 6, "Sz": 0})
    modes = -2 * np.cos(np.pi * np.arange(1, 5) / 7)
    gap = modes[3] - modes[2]
    assert_allclose(spectrum.energies, 2 * modes[:3].sum() + np.array([0, gap, gap]))
    assert list(spectrum.level(1)) == [1, 2]
    assert len(exact.diagonalise(H, 2, sector={"N": 6}).energies) == 5


def test_whole_spectrum():
    H = exact.xxz(6, delta=0.3, h=0.2)
    expected = np.linalg.eigvalsh(H.matrix.toarray())
    assert_allclose(exact.diagonalise(H, 64).energies, expected, atol=1e-12)


def test_truncation_agrees_with_quimb():
    from quimb.tensor import MatrixProductState

    vector = np.random.default_rng(0).normal(size=(3**6, 2)) @ [1, 1j]
    state = MatrixProductState.from_dense(vector, 3, cutoff=0)
    state.right_canonicalize_()
    state.left_compress(max_bond=4, cutoff=0)
    expected = np.asarray(state.to_dense()).ravel()
    assert_allclose(exact.truncate(vector, 3, 4), expected / np.linalg.norm(expected), atol=1e-12)


def test_optimal_errors_and_exact_bonds():
    errors = exact.optimal_errors(*solved(4), 16)
    assert_allclose(errors.member, ANTIFERRO["truncated_to_16_relative_error"], rtol=0.02)
    assert [exact.exact_bond(v, 2) for v in solved(2)[1].vectors] == FERRO["exact_bond"]


def test_optimal_error_depends_on_the_member_of_a_multiplet():
    H, spectrum = solved(0)
    errors = exact.optimal_errors(H, spectrum, 32)
    assert_allclose(errors.member, HUBBARD["truncated_to_32_relative_error"], rtol=0.02)
    assert errors.high[1] > 100 * errors.low[1]
    polluted = 1j * spectrum.vectors[3] + 0.1 * spectrum.vectors[0]
    assert_allclose(exact.projected_error(H, spectrum, 1, polluted, 32), errors.member[3], 1e-3)
    mixed = exact.projected_error(H, spectrum, 1, spectrum.vectors[1:4].sum(axis=0), 32)
    assert 10 * errors.low[1] < mixed < 1.1 * errors.high[1]


@pytest.mark.parametrize("case", SPECTRA, ids=lambda case: f"{case['model']}-{case['L']}")
def test_integrable_chains_against_the_recorded_spectra(case):
    if case is FERRO:
        case = case | {"levels": case["levels"][:7], "Sz": case["Sz"][:7]}
    L, k = case["L"], len(case["levels"])
    if case["model"] == "hubbard":
        assert_matches(exact.lieb_wu_levels(L, k, case["t"], case["u"], case["mu"]), case)
    else:
        solve = exact.bethe_levels if case["J"] > 0 else exact.one_magnon_levels
        assert_matches(solve(L, k, case["J"], case["h"]), case)


def assert_right_until_refused(levels, H):
    expected = exact.diagonalise(H, 40)
    with pytest.raises(InputError, match="states can be given") as refusal:
        levels(40)
    count = int(str(refusal.value).split("only ")[1].split()[0])
    spectrum = levels(count)
    assert_allclose(spectrum.energies, expected.energies[:count], rtol=0, atol=1e-10)
    assert spectrum.charges == expected.charges[:count]


@pytest.mark.parametrize("L", [7, 10])
@pytest.mark.parametrize(("J", "h"), [(1, 1), (1, 0.4), (0.9, -1.7), (-1, 0.3), (-4, -2.1)])
def test_heisenberg_levels_skip_nothing(L, J, h):
    solve = exact.bethe_levels if J > 0 else exact.one_magnon_levels
    assert_right_until_refused(lambda k: solve(L, k, J, h), exact.xxz(L, J, J, h))


@pytest.mark.parametrize("L", [4, 6])
@pytest.mark.parametrize(("t", "u", "mu"), [(1, 8, 0), (0.5, 9, 1), (1, 2, 0), (1, 8, -2.4)])
def test_lieb_wu_levels_skip_nothing(L, t, u, mu):
    H = exact.hubbard(L, t, u, mu)
    assert_right_until_refused(lambda k: exact.lieb_wu_levels(L, k, t, u, mu), H)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exact.hubbard(50), "too long"),
        (lambda: exact.xxz(4, h=np.nan), "h must be"),
        (lambda: exact.diagonalise(exact.xxz(4), 17), "above the dimension"),
        (lambda: exact.diagonalise(exact.xxz(4), 1, {"Sz": 0.5}), "empty"),
        (lambda: exact.diagonalise(exact.xxz(4), 1, {"N": 2}), "not a charge"),
        (lambda: exact.bethe_levels(8, 1, J=-1), "J must be positive"),
        (lambda: exact.bethe_levels(8, 1, h=0), "h must not be zero"),
        (lambda: exact.lieb_wu_levels(7, 1), "L must be even"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_rounding_does_not_decide_between_equal_schmidt_values():
    two_magnons = np.array([i.bit_count() == 2 for i in range(2**16)], float)
    rng = np.random.default_rng(0)
    bell_pairs = np.kron(np.eye(2).ravel(), np.eye(2).ravel())
    for vector, bond in ((two_magnons, 2), (bell_pairs, 1)):
        noisy = vector + 1e-14 * rng.normal(size=(8, len(vector)))
        first, *others = (exact.truncate(row, 2, bond) for row in noisy)
        assert np.allclose(others, first, atol=1e-9, rtol=0)
