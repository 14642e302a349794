"""What is refused for lack of memory, and what runs under a lower cap."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import mtbl
from mtbl.models import lattices, oscillators, size, xxz
from mtbl.search.tuning import SEARCH


class Begun(Exception):
    pass


def test_a_tol_lets_many_levels_begin_under_a_cap_that_fits(monkeypatch):
    def run(loop, *_):
        raise Begun(loop.problem.options.max_bond)

    monkeypatch.setattr("mtbl.solver.loop.Loop.run", run)
    H = oscillators(64, list(np.sqrt(np.arange(1, 65) / 2)), lattice="complete")
    with pytest.raises(Begun) as begun:
        mtbl.eigsh(H, 100, tol=1e-6, max_bond=500, max_memory=8)
    assert 25 < begun.value.args[0] < 500
    with pytest.raises(mtbl.InputError, match="give a tol"):
        mtbl.eigsh(H, 100, max_bond=500, max_memory=8)


def test_a_cap_that_is_never_reached_changes_nothing():
    H = mtbl.models.ising(30, h=3)
    ample, tight = (mtbl.eigsh(H, tol=1e-8, max_bond=10**6, max_memory=m) for m in (1, 0.01))
    assert tight.converged and not tight.warnings
    assert tight.energies == pytest.approx(ample.energies, abs=1e-8)


def test_a_cap_that_keeps_a_state_from_tol_is_named():
    with pytest.warns(mtbl.errors.ConvergenceWarning):
        result = mtbl.eigsh(xxz(30), tol=1e-14, max_bond=500, max_memory=0.001)
    assert not result.converged
    assert f"allowed a bond of only {max(result.bonds)}," in result.warnings[-1]


def test_too_little_for_the_first_bond_is_refused():
    with pytest.raises(mtbl.InputError, match="lower k"):
        mtbl.eigsh(xxz(30), tol=1e-8, max_memory=1e-6)


def test_an_mpo_that_cannot_fit_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setattr(size, "memory_limit", lambda: (2**28, "this machine has"))
    with pytest.raises(mtbl.InputError, match="for an MPO of 3600 sites"):
        xxz(lattices.square(60, 60))


def test_the_search_takes_room_only_for_the_lanczos_steps_that_it_makes(monkeypatch):
    """A chain of 1,000 sites may take 8,000 steps, whose vectors would fill 60 GB."""
    solve = partial(mtbl.eigsh, mtbl.models.xxz(20, delta=0.7), 3, max_bond=16)
    usual = solve()
    monkeypatch.setattr("mtbl.search.lanczos._FIRST_ROOM", 1)
    monkeypatch.setattr("mtbl.search.objective.SEARCH", replace(SEARCH, max_steps=10**6))
    tracemalloc.start()
    try:
        result, peak = solve(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2e8
    assert result.energies == pytest.approx(usual.energies, abs=1e-5)
    assert result.completeness == "searched"
