"""Hamiltonians of the kinds that make solvers skip a level or return one twice."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from mtbl.models import from_terms, ising, xxz

CASES = json.loads((Path(__file__).parents[1] / "data" / "hard_cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_hard_case_at_the_defaults_over_ten_seeds(solve, case):
    H = from_terms(case["terms"], case["sites"], spin=case["spin"])
    shift = {key: case[key] for key in ("sigma", "which") if key in case}
    matrix = H.to_dense()
    for seed in range(10):
        solve(H, case["k"], case["levels"], matrix, seed=seed, **shift)


@pytest.mark.parametrize("seed", range(24))
def test_random_hamiltonian(solve, seed):
    rng = np.random.default_rng(seed)
    spin = rng.choice([0.5, 1])
    L = int(rng.integers(2, 9 if spin == 0.5 else 6))
    names = [["Sz"], ["Sx", "Sz"], ["Sx", "Sy", "Sz"]][seed % 3]
    terms = [
        [
            float(rng.choice([-1, 1]) if seed % 2 else rng.normal()),  # equal sizes give multiplets
            [[str(rng.choice(names)), int(i)] for i in rng.permutation(L)[: rng.integers(1, 4)]],
        ]
        for _ in range(rng.integers(1, 3 * L))
    ]
    solve(from_terms(terms, L, spin=spin), int(rng.integers(1, min(2**L, 9))), seed=seed)


@pytest.mark.parametrize("axis", ["Sz", "Sx"])
def test_commuting_terms_with_many_local_minima(recwarn, axis):
    L, rng = 13, np.random.default_rng(7)
    couplings = {pair: rng.normal() for pair in combinations(range(L), 2)}
    spins = 0.5 - (np.arange(2**L)[:, None] >> np.arange(L) & 1)
    levels = sum(J * spins[:, i] * spins[:, j] for (i, j), J in couplings.items())
    H = from_terms([[J, [[axis, i], [axis, j]]] for (i, j), J in couplings.items()], L)
    assert np.allclose(mtbl.eigsh(H, 6).energies, np.sort(levels)[:6])


def test_close_levels_of_a_long_chain():
    L = 60
    result = mtbl.eigsh(xxz(L, J=-4, delta=-4, h=2), 4, max_bond=10, tol=1e-14)
    assert result.converged
    magnons = 2 + 4 * (1 - np.cos(np.pi * np.arange(3) / L))
    assert np.allclose(result.energies, 1 - 2 * L + np.append(0, magnons), atol=1e-10, rtol=0)
    assert [charges["Sz"] for charges in result.charges] == [30, 29, 29, 29]


def test_near_degenerate_pair_of_a_long_chain():
    L, h = 20, 0.6
    modes = 2 * np.linalg.svd(h * np.eye(L) + np.eye(L, k=1), compute_uv=False)[::-1]
    expected = -modes.sum() / 2 + np.array([0, modes[0], modes[1]])
    result = mtbl.eigsh(ising(L, h=h), 3, tol=1e-13)
    assert np.allclose(result.energies, expected, atol=1e-9, rtol=0)


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e7), (0, 2.5), (0, 0)])
def test_scales_and_offsets(solve, scale, offset):
    bonds = [[scale, [[o, i], [o, i + 1]]] for i in range(5) for o in ("Sx", "Sy", "Sz")]
    solve(from_terms([*bonds, [offset, []]], 6), 4, atol=1e-7 * (scale or 1))


@pytest.mark.parametrize("method", ["auto", "dmrg", "mtbl"])
@pytest.mark.parametrize("symmetry", [True, False])
def test_a_start_that_is_a_high_eigenstate(solve, method, symmetry):
    start = qtn.MPS_computational_state("000000")
    solve(xxz(6, h=0.1), 1, v0=start, method=method, symmetry=symmetry)


@pytest.mark.parametrize("method", ["auto", "mtbl"])
def test_every_level(solve, method):
    solve(ising(5), 32, method=method)


def test_a_guard_that_falls_slowly_stays_a_contender(recwarn):
    """On a long chain, a random state is still far above its level after its first sweeps."""
    result = mtbl.eigsh(xxz(100, h=1), 4, max_bond=32, method="dmrg", tol=1e-6)
    assert np.allclose(result.energies, mtbl.exact.bethe_levels(100, 4).energies, atol=1e-3, rtol=0)
    assert [charges["Sz"] for charges in result.charges] == [13, 14, 13, 14]


@pytest.mark.parametrize("seed", range(8))
def test_sectors_of_one_or_two_states(solve, seed):
    sites = [mtbl.sites.spin(0.5), mtbl.sites.boson(2)]
    H = from_terms([[1, [["S+", 0], ["b", 1]], "h.c."]], sites=sites)
    solve(H, 2 + seed % 4, seed=seed, method=["auto", "mtbl"][seed // 4])
