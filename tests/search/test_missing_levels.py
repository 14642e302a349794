"""Levels that sweeps pass over, on chains of free fermions whose levels are known exactly."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.models import spinless_fermions, xxz
from mtbl.search import probe

CASES = json.loads((Path(__file__).parents[1] / "data" / "skipped_levels.json").read_text())


@pytest.mark.parametrize(
    ("name", "method"), [("quasiperiodic-28", "auto"), ("wells-34", "auto"), ("wells-34", "mtbl")]
)
def test_uneven_chains_on_which_a_level_is_easily_skipped(name, method):
    (case,) = [case for case in CASES if case["name"] == name]
    potential = np.array(case["potential"])
    H = spinless_fermions(len(potential), t=case["hopping"], mu=-potential)
    result = mtbl.eigsh(H, case["k"], method=method, **case["options"])
    assert result.converged
    assert np.allclose(result.energies, case["levels"], atol=1e-7, rtol=0)


def far_apart_wells(L=20):
    """The levels of two particles in four wells."""
    potential = np.zeros(L)
    potential[[1, 7, 13, 18]] = [-9.0, -8.7, -9.2, -8.55]
    modes = np.linalg.eigvalsh(np.diag(potential) - 0.3 * (np.eye(L, k=1) + np.eye(L, k=-1)))
    return spinless_fermions(L, t=0.3, mu=-potential), sorted(map(sum, combinations(modes, 2)))


def test_a_particle_is_moved_across_the_chain_within_one_sector(monkeypatch):
    monkeypatch.setattr("mtbl.sweeps.search.grown_states", lambda *_: [])
    H, levels = far_apart_wells()
    options = {"k": 3, "sector": {"N": 2}, "tol": 1e-9, "method": "dmrg"}
    unchecked = mtbl.eigsh(H, verify=False, **options)
    assert np.max(unchecked.energies - levels[:3]) > 0.01
    assert not unchecked.search
    result = mtbl.eigsh(H, **options)
    assert np.allclose(result.energies, levels[:3], atol=1e-7, rtol=0)
    assert result.converged
    assert result.search["found"] >= 1


def test_a_search_that_cannot_decide_says_so(monkeypatch):
    monkeypatch.setattr(probe, "MAX_STEPS", 4)
    with pytest.warns(mtbl.ConvergenceWarning, match="could not decide"):
        result = mtbl.eigsh(xxz(10, h=0.1), 2, tol=1e-6)
    assert not result.converged


def test_errors_bound_the_true_ones_without_dwarfing_them():
    result = mtbl.eigsh(xxz(16, h=1), 2, max_bond=10)
    ratios = result.errors / (result.energies - mtbl.exact.bethe_levels(16, 2).energies[:2])
    assert np.all((ratios > 1) & (ratios < 30))
    assert "max_bond=10 limits" in result.table()
