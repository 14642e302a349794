"""Problems whose low states lie far apart, and what a result says of its completeness."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import mtbl
from mtbl.landscape.tuning import CLASSICAL, LANDSCAPE
from mtbl.models import from_terms
from mtbl.solver.global_stage import further_rivals

pytestmark = pytest.mark.filterwarnings("ignore::mtbl.MultipletWarning")


def ladder(couplings):
    """Fully frustrated: each rung is a singlet, or a spin 1 of a Heisenberg chain."""
    L = 2 * len(couplings)
    bonds = [(J, 2 * i, 2 * i + 1) for i, J in enumerate(couplings)]
    bonds += [(1, i + a, i + b) for i in range(0, L - 2, 2) for a in (0, 1) for b in (2, 3)]
    return from_terms([(J, [(s, i), (s, j)]) for J, i, j in bonds for s in ("Sx", "Sy", "Sz")], L)


def haldane(n):
    """The open chain of n spins 1: White and Huse's energy a site, and that of the two ends."""
    return -1.401484 * n + 1.2079


def glass(pairs, L, seed):
    """An Ising glass, and its classical energies."""
    rng = np.random.default_rng(seed)
    terms = [(rng.normal(), [("Z", i), ("Z", j)]) for i, j in pairs]
    terms += [(0.2 * rng.normal(), [("Z", i)]) for i in range(L)]
    spins = 1 - 2 * (np.arange(2**L) >> np.arange(L)[:, None] & 1).astype(np.int8)
    energies = sum(J * np.prod([spins[i] for _, i in own], axis=0) for J, own in terms)
    return from_terms(terms, L), np.sort(energies)


@pytest.mark.parametrize(("rungs", "J"), [(64, 1.34), (24, 1.28), (24, 1.39)])
def test_a_ladder_near_its_transition_is_in_the_right_phase(rungs, J):
    result = mtbl.eigsh(ladder([J] * rungs), max_bond=32)
    expected = min(-0.75 * J * rungs, haldane(rungs) + J * rungs / 4)
    assert result.energies[0] == pytest.approx(expected, abs=0.05)
    assert (result.converged, result.completeness) == (True, "searched")


def test_adaptive_mtbl_finds_the_rival_phase():
    result = mtbl.eigsh(ladder([1.2] * 8), method="mtbl", max_bond=32, sector={"Sz": 0})
    eight_spins_one = -10.1246372
    assert result.energies[0] == pytest.approx(eight_spins_one + 8 * 1.2 / 4, abs=1e-2)


def test_each_half_of_a_ladder_has_its_own_phase():
    result = mtbl.eigsh(ladder([1.28] * 20 + [1.7] * 12), max_bond=32)
    expected = haldane(20) + 20 * 1.28 / 4 - 0.75 * 1.7 * 12
    assert result.energies[0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("method", ["auto", "mtbl"])
def test_the_levels_of_a_classical_torus_are_proved(method, tmp_path):
    pairs = [(i, j) for i in range(16) for j in ((i + 4) % 16, i // 4 * 4 + (i + 1) % 4)]
    H, energies = glass(pairs, 16, seed=3)
    result = mtbl.eigsh(H, 4, tol=1e-10, method=method)
    assert result.energies == pytest.approx(energies[:4], abs=1e-6)
    assert (result.converged, result.completeness) == (True, "proved")
    assert "Completeness: proved" in result.table()
    result.save(tmp_path / "glass.h5")
    assert mtbl.load(tmp_path / "glass.h5").completeness == "proved"


def test_a_glass_too_wide_for_the_beam_is_in_doubt(monkeypatch):
    monkeypatch.setattr("mtbl.landscape.classical.CLASSICAL", replace(CLASSICAL, beams=(4, 5)))
    H, _ = glass(combinations(range(14), 2), 14, seed=0)
    with pytest.warns(mtbl.ConvergenceWarning, match="landscape is rugged"):
        result = mtbl.eigsh(H, 6, tol=1e-10)
    assert (result.converged, result.completeness) == (False, "doubtful")


def test_starts_that_keep_paying_end_in_doubt(monkeypatch):
    monkeypatch.setattr(
        "mtbl.solver.completeness.further_rivals",
        lambda problem, levels, before, _, rng: further_rivals(problem, levels, before, True, rng),
    )
    few = replace(LANDSCAPE, most_starts=5)
    for module in ("global_stage", "doubts"):
        monkeypatch.setattr(f"mtbl.solver.{module}.LANDSCAPE", few)
    with pytest.warns(mtbl.ConvergenceWarning, match="landscape is rugged"):
        result = mtbl.eigsh(mtbl.models.xxz(6), max_bond=8)
    assert result.completeness == "doubtful"


def test_a_rival_that_the_cap_cannot_resolve_is_in_doubt():
    """The spin-1 phase is lower by 0.005, but at this bond it comes out above the singlets."""
    J = -(haldane(16) + 0.005) / 16
    with pytest.warns(mtbl.ConvergenceWarning, match="too entangled"):
        result = mtbl.eigsh(ladder([J] * 16), max_bond=6, sector={"Sz": 0})
    assert result.completeness == "doubtful"


def test_completeness_of_a_whole_space_and_of_an_unchecked_run():
    H = mtbl.models.xxz(3)
    assert mtbl.eigsh(H, 8).completeness == "proved"
    assert mtbl.eigsh(H, 2, verify=False).completeness == "unchecked"


def test_a_run_resumes_between_rounds_of_starts(tmp_path):
    H, path = ladder([1.25] * 8), tmp_path / "run.h5"
    whole = mtbl.eigsh(H, max_bond=16)

    def stop(step, _):
        if step.iteration == whole.history[-2].iteration:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mtbl.eigsh(H, max_bond=16, checkpoint=path, checkpoint_every=0, observer=stop)
    resumed = mtbl.eigsh(H, max_bond=16, checkpoint=path)
    assert resumed.search == whole.search
    assert resumed.energies == pytest.approx(whole.energies)
