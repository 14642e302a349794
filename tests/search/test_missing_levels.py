"""Levels that sweeps pass over, on chains of free fermions whose levels are known exactly."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from mtbl.landscape.rivals import Rivals
from mtbl.models import spinless_fermions, xxz
from mtbl.mps.measure import mean_and_variance, overlap
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.scheduler import Scheduler
from mtbl.search import objective
from mtbl.search.lanczos import TangentLanczos
from mtbl.search.missing import Search
from mtbl.search.transfers import transfers
from mtbl.search.tuning import SearchTuning
from mtbl.sites import default_sector
from mtbl.solver import report
from mtbl.solver.completeness import missing_states
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.updates.sweep import SweepUpdate
from mtbl.tensors.group import add

CASES = json.loads((Path(__file__).parents[1] / "data" / "skipped_levels.json").read_text())


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_uneven_chains_on_which_a_level_is_easily_skipped(case, method):
    potential = np.array(case["potential"])
    H = spinless_fermions(len(potential), t=case["hopping"], mu=-potential)
    result = mtbl.eigsh(H, case["k"], method=method, **case["options"])
    assert result.converged
    assert np.allclose(result.energies, case["levels"], atol=1e-7, rtol=0)


def test_a_particle_is_moved_across_the_chain_within_one_sector(monkeypatch):
    """Every start has two particles in two of four wells, but none in the pair of the third level.
    The amplitude to tunnel there is below 1e-40."""
    L, wells = 120, [1, 40, 79, 118]
    potential = np.zeros(L)
    potential[wells] = [-9.0, -8.7, -9.2, -8.55]
    modes = np.linalg.eigvalsh(np.diag(potential) - 0.3 * (np.eye(L, k=1) + np.eye(L, k=-1)))
    H, levels = spinless_fermions(L, t=0.3, mu=-potential), sorted(map(sum, combinations(modes, 2)))
    starts = [
        qtn.MPS_computational_state(["01"[i in (wells[a], wells[b])] for i in range(L)])
        for a, b in ((0, 2), (1, 2), (0, 1), (0, 3), (1, 3))
    ]
    monkeypatch.setattr("mtbl.solver.updates.sweep.low_states", lambda *_: [])
    monkeypatch.setattr(SweepUpdate, "random_state", lambda update, *_: update.given[-1])
    options = {"k": 3, "sector": {"N": 2}, "tol": 1e-9, "method": "dmrg", "v0": starts}
    unchecked = mtbl.eigsh(H, verify=False, **options)
    assert np.max(unchecked.energies - levels[:3]) > 0.01
    assert not unchecked.search
    monkeypatch.setattr(Rivals, "states", [])  # the global stage would find it first
    result = mtbl.eigsh(H, **options)
    assert np.allclose(result.energies, levels[:3], atol=1e-7, rtol=0)
    assert result.converged
    assert result.search["found"] >= 1


def test_a_method_that_cannot_take_up_a_missed_level_says_so():
    H, options = xxz(6), {"k": 4, "method": "mtbl", "block": 4, "symmetry": False, "tol": 1e-10}
    triplet = np.linalg.eigvalsh(H.to_dense())[1:4]
    start = mtbl.eigsh(H, 4, sector={"Sz": 0}).states
    unchecked = mtbl.eigsh(H, v0=start, verify=False, **options)
    assert unchecked.converged
    assert unchecked.energies[3] > triplet[2] + 0.1
    with pytest.warns(mtbl.ConvergenceWarning, match="a level is missing"):
        result = mtbl.eigsh(H, v0=start, **options)
    assert np.array_equal(result.energies, unchecked.energies)
    assert not result.converged


@pytest.mark.parametrize("which", ["nearest", "above"])
def test_a_level_skipped_near_a_shift_is_found(which):
    L = 14
    H, magnons = xxz(L, J=-4, delta=-4, h=2), mtbl.exact.one_magnon_levels(L, 4).energies[1:4]
    sector = {"Sz": L / 2 - 1}
    states = mtbl.eigsh(H, 3, sector=sector).states
    options = Options(2, sigma=magnons[0] - 0.01, which=which, sector=sector)
    problem = Problem.checked(H, options, [])
    h, given = problem.hamiltonian, Problem.checked(H, options, states).starts
    levels = [Candidate(state, *mean_and_variance(h.one_and_h, state), 64) for state in given]

    def search(*kept):
        chosen, rng = [levels[i] for i in kept], np.random.default_rng(0)
        return missing_states(problem, Progress(levels=chosen, stop_reason="tolerance"), rng)

    assert search(0, 2)[1].is_missing
    found, record = search(0, 1)
    assert (found, record.is_missing, record.is_undecided) == ([], False, False)


def test_adaptive_mtbl_takes_up_a_level_that_it_skipped_near_a_shift(monkeypatch):
    H = xxz(6, h=0.1)
    levels = np.linalg.eigvalsh(H.to_dense())[:4]
    without_second = [s for n, s in enumerate(mtbl.eigsh(H, 4).states) if n != 1]
    given = Problem.checked(H, Options(2), without_second).starts
    monkeypatch.setattr("mtbl.solver.routes.router.Router._most_below", -1)
    monkeypatch.setattr("mtbl.solver.routes.sample.Sample.starts", lambda *_, **__: given)
    options = {"sigma": -3.0, "tol": 1e-10, "method": "mtbl"}
    unchecked = mtbl.eigsh(H, 2, verify=False, **options)
    assert unchecked.energies[1] == pytest.approx(levels[2])
    result = mtbl.eigsh(H, 2, **options)
    assert np.allclose(result.energies, levels[:2])
    assert (result.converged, result.search["found"]) == (True, 1)


def test_errors_show_a_mixture_of_two_close_levels_that_its_variance_hides():
    H = mtbl.models.ising(8, h=0.3)
    exact = mtbl.eigsh(H, 2)
    even, odd = exact.states
    problem = Problem.checked(H, Options(2, symmetry=False), [even + odd, even - odd])
    h = problem.hamiltonian
    levels = [
        Candidate(state, *mean_and_variance(h.one_and_h, state), 64) for state in problem.starts
    ]
    result = report.result(problem, Progress(levels=levels), exact.history)
    true = exact.gaps[1] / 2
    assert true > 1000 * h.unit**2 * levels[0].variance
    assert np.all((result.errors > true) & (result.errors < 3 * true))


def test_a_search_that_cannot_decide_says_so(monkeypatch):
    monkeypatch.setattr(objective, "SEARCH", SearchTuning(max_steps=4, steps_per_site=0))
    with pytest.warns(mtbl.ConvergenceWarning, match="could not decide"):
        result = mtbl.eigsh(xxz(10, h=0.1), 2, tol=1e-6)
    assert not result.converged


@pytest.mark.parametrize(("L", "bond"), [(16, 10), (20, 6), (20, 12)])
def test_errors_bound_the_true_ones_without_dwarfing_them(recwarn, L, bond):
    result = mtbl.eigsh(xxz(L, h=1), 2, max_bond=bond)
    ratios = result.errors / (result.energies - mtbl.exact.bethe_levels(L, 2).energies[:2])
    assert np.all((ratios > 1) & (ratios < 30))
    assert f"max_bond={bond} limits" in result.table()


@pytest.mark.parametrize("phase", [1, 1j])
def test_a_known_mixture_does_not_hide_its_degenerate_partner(phase):
    """An electron of either spin moves to a far well. Each space holds only one of the two."""
    L, mu = 8, np.full(8, -9.0)
    mu[[0, 7]] = 0.2, -0.2
    terms = [[-mu[i], [[f"n_{spin}", i]]] for i in range(L) for spin in ("up", "dn")]
    terms += [
        [1e-3 * phase, [[f"c+_{s}", i], [f"c_{s}", i + 1]], "h.c."]
        for i in range(L - 1)
        for s in ("up", "dn")
    ]
    H = mtbl.models.from_terms(terms, L)

    def product(first, last):
        sites = first + "0" * (L - 2) + last
        return qtn.MPS_product_state([np.eye(4)["0ud2".index(name)] for name in sites])

    moved = product("u", "d"), product("d", "u")
    given = [product("2", "0"), product("u", "0"), product("d", "0"), moved[0] + phase * moved[1]]
    problem = Problem.checked(H, Options(4), [*given, moved[0] - phase * moved[1]])
    *known, partner = problem.starts
    h = problem.hamiltonian
    found = [(mean_and_variance(h.one_and_h, state)[0], state) for state in known]
    search = Search(h, objective.below_the_kth(h, found, 0.0, 0.0), np.random.default_rng(0))
    search._collect(search._reference(*found[1]), partner.charge - known[1].charge)
    assert max(abs(overlap(partner, state)) for _, state in search.found) > 0.99


def test_a_bound_pair_that_changes_a_charge_is_searched():
    """An exciton in another irrep lies far below its electron and hole apart."""
    H = mtbl.models.from_fcidump(Path(__file__).parents[2] / "examples" / "N2.FCIDUMP")
    h = Problem.checked(H, Options(sector=default_sector(H)), []).hamiltonian
    ground, *others = h.symmetry.sectors
    singles = [one[0] for one in transfers(h, ground, with_doubles=True) if len(one) == 1]
    assert {add(ground, change) for change in singles} == {ground, *others}


def test_two_particles_on_a_fine_grid_converge():
    """Their levels are a ten-thousandth of the local terms apart, far within the margin."""
    L = 200
    H = mtbl.models.from_terms([(-1, [("c+", i), ("c", i + 1)], "h.c.") for i in range(L - 1)], L)
    a, b, c = -2 * np.cos(np.pi * np.arange(1, 4) / (L + 1))
    result = mtbl.eigsh(H, 2, sector={"N": 2}, tol=1e-12, max_bond=8)
    assert result.energies == pytest.approx([a + b, a + c], abs=1e-8)
    assert result.converged


def test_a_tol_that_cannot_resolve_the_levels_is_not_converged():
    H = 1e-6 * xxz(30, h=0)
    with pytest.warns(mtbl.ConvergenceWarning, match="cannot resolve"):
        assert not mtbl.eigsh(H, 4, tol=1e-8).converged
    assert mtbl.eigsh(H, 4, tol=1e-18).converged


def test_a_margin_that_overshoot_widens_hands_over_more_than_k_plus_one(monkeypatch):
    """Several more levels of the band lie within it, and their order cannot be trusted."""
    counts, joined = [], Scheduler.joined
    monkeypatch.setattr(Scheduler, "joined", lambda *a: counts.append(len(a[2])) or joined(*a))
    monkeypatch.setattr(TangentLanczos, "overshoot", lambda *_: 1.0)
    result = mtbl.eigsh(spinless_fermions(80, t=1, mu=0), 1, sector={"N": 1})
    assert result.energies == pytest.approx([-2 * np.cos(np.pi / 81)], abs=1e-5)
    assert result.search["minima"] == 0
    assert max(counts) > 4
