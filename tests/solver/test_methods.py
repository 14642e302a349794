"""What each method and option promises."""

import json
import shutil
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from quimb.tensor import MPS_computational_state

import mtbl
from mtbl.models import hubbard, spinless_fermions, xxz
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import Progress
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.verdict import shortfalls

SPECTRA = json.loads((Path(__file__).parents[1] / "data" / "spectra.json").read_text())


def test_defaults_reach_table_one():
    """One run in twenty shares the triplet's bond among its charges so that its error doubles."""
    errors = []
    for seed in range(7):
        with pytest.warns(mtbl.MultipletWarning, match="k=5 cuts"):
            result = mtbl.eigsh(hubbard(8), 5, max_bond=32, seed=seed)
        errors.append(1 - result.energies / SPECTRA[0]["levels"][:5])
        assert max(abs(a.H @ b) for a, b in combinations(result.states, 2)) < 1e-3
        assert sorted(charges["Sz"] for charges in result.charges[1:4]) == [-1, 0, 1]
        assert result.converged
    assert np.all((np.array(errors) > 0) & (np.array(errors) < [2e-7, 2e-8, 2e-8, 3e-6, 2e-7]))
    assert np.median(errors, axis=0)[3] < 1.5e-6


@pytest.mark.parametrize("method", ["dmrg", "mtbl", "trl", "plm"])
@pytest.mark.parametrize("symmetry", [True, False])
@pytest.mark.parametrize("truncation", ["fast", "paper"])
def test_methods_are_exact_at_full_bond(solve, method, symmetry, truncation):
    options = {"method": method, "symmetry": symmetry, "truncation": truncation}
    result = solve(xxz(6, delta=0.8, h=0.3), 3, tol=1e-14, **options)
    assert result.stop_reason == "tolerance"
    assert [charges["Sz"] for charges in result.charges] == [0, 1, 0]


@pytest.mark.parametrize("method", ["bundled-dmrg", "mtu"])
def test_baselines(solve, method):
    solve(xxz(4, h=0.3), 2, method=method, atol=1e-4)


def test_restarts_cure_what_truncation_does_to_lanczos(recwarn):
    H, exact = xxz(16, J=-4, delta=-4, h=2), SPECTRA[2]["levels"][:5]
    paper = {"max_bond": 2, "symmetry": False, "truncation": "paper", "block": 5}
    plain = mtbl.eigsh(H, 5, method="plm", max_iter=200, **paper)
    restarted = mtbl.eigsh(H, 5, method="mtbl", max_iter=100, **paper)
    assert np.abs(restarted.energies - exact).max() < 1e-4 < 0.1 < (plain.energies - exact).max()
    assert not plain.converged


@pytest.mark.parametrize(
    ("options", "products"),
    [
        ({"method": "mtbl", "block": 3, "steps": 4, "start_steps": 7}, 7 + 3 * 3 * (4 + 1)),
        ({"method": "trl", "steps": 6}, 12),
        ({"method": "trl", "steps": 6, "restart_from": "residual"}, 12),
        ({"method": "plm"}, 12),
    ],
)
def test_products_are_counted_and_the_limit_is_reported(options, products):
    with pytest.warns(mtbl.ConvergenceWarning, match="raise max_iter"):
        result = mtbl.eigsh(xxz(12, h=0.2), 2, max_bond=6, symmetry=False, max_iter=12, **options)
    assert (result.products, result.history[-1].iteration) == (products, 12)
    assert (result.stop_reason, result.converged) == ("max_iter", False)


@pytest.mark.parametrize("method", ["auto", "dmrg", "mtbl"])
def test_too_small_a_bond_gives_the_best_states_and_says_so(recwarn, method):
    H = xxz(6, h=0.1)
    result = mtbl.eigsh(H, 2, max_bond=3, tol=1e-10, method=method)
    assert (result.stop_reason, result.converged) == ("stagnation", False)
    assert "raise max_bond (now 3)" in str(recwarn.pop(mtbl.ConvergenceWarning).message)
    assert np.allclose(result.energies, np.linalg.eigvalsh(H.to_dense())[:2], atol=0.12)


def test_states_that_the_bond_cannot_keep_apart_are_not_passed_off(recwarn):
    result = mtbl.eigsh(xxz(8), 2, max_bond=2, sector={"Sz": 0})
    assert not result.converged
    assert any("not distinct" in warning for warning in result.warnings)


def test_bond_grows_only_as_far_as_tol_needs():
    loose, tight = (mtbl.eigsh(xxz(24), max_bond=200, tol=tol) for tol in (1e-3, 1e-8))
    assert loose.variances[0] <= 1e-3
    assert tight.variances[0] <= 1e-8
    assert loose.states[0].max_bond() <= 16 < tight.states[0].max_bond() < 100


def test_restarts_carry_on_from_the_sweep_bond():
    result = mtbl.eigsh(xxz(20, h=0.05), 2, max_bond=48, sweep_bond=12, tol=1e-6)
    swept = [step for step in result.history if step.phase == "sweep"][-1]
    assert swept.bond == 12
    assert result.variances.max() <= 1e-6 < swept.variances.min()
    assert result.history[-1].locked.all()


def test_residual_lock_bounds_the_norm():
    cycle = {"method": "mtbl", "adaptive": False, "symmetry": False}
    result = mtbl.eigsh(xxz(8, h=0.1), lock="residual", tol=1e-5, **cycle)
    assert result.variances[0] <= 1e-10 < result.history[-2].variances[0]


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("sector", [{"N": 3, "Sz": 0.5}, {"n": 5}, [{"N": 2}, {"N": 6, "Sz": 1}]])
def test_sectors(solve, sector, method):
    H = hubbard(4, u=3, mu=0.3)
    digits = np.arange(256)[:, None] // 4 ** np.arange(4) % 4
    charges = {"n": (digits % 2 + digits // 2).sum(1), "sz": (digits % 2 - digits // 2).sum(1) / 2}
    inside = np.any(
        [
            np.all([charges[name.lower()] == value for name, value in wanted.items()], axis=0)
            for wanted in (sector if isinstance(sector, list) else [sector])
        ],
        axis=0,
    )
    levels = np.linalg.eigvalsh(H.to_dense()[np.ix_(inside, inside)])[:3]
    solve(H, 3, levels, sector=sector, method=method)


def test_sectors_are_found_among_many():
    L, mu = 30, 0.9
    modes = -2 * np.cos(np.pi * np.arange(1, L + 1) / (L + 1)) - mu
    nearest = modes[np.argsort(np.abs(modes))[0]]
    result = mtbl.eigsh(spinless_fermions(L, mu=mu), 2, tol=1e-8)
    assert np.allclose(result.energies, modes[modes < 0].sum() + np.array([0, abs(nearest)]))
    filled = np.count_nonzero(modes < 0)
    assert [charges["N"] for charges in result.charges] == [filled, filled + np.sign(nearest)]


def test_too_few_levels_on_the_wanted_side(recwarn):
    result = mtbl.eigsh(xxz(4, h=0.1), 2, sigma=-1.3, which="below")
    assert not result.converged
    assert "only 1 of the 2 levels found lie below" in result.warnings[-1]


def test_a_shift_that_passes_over_levels_of_larger_bond_says_so(solve):
    H, shift = xxz(8, J=-4, delta=-4, h=2), {"sigma": -0.5, "which": "above"}
    levels = np.linalg.eigvalsh(H.to_dense())
    solve(H, 3, levels[levels > -0.5][:3], **shift)
    # Rounding decides where the capped run ends, and so which of several true warnings it gives.
    with pytest.warns(mtbl.ConvergenceWarning, match=r"raise max_bond \(now 4\)"):
        capped = mtbl.eigsh(H, 3, max_bond=4, **shift)
    assert not capped.converged


def test_eigenstates_near_a_shift_are_doubted_while_the_next_state_is_rough():
    H, options = xxz(8, J=-4, delta=-4, h=2), {"max_bond": 2, "sigma": -16.0, "which": "above"}
    problem = Problem.checked(H, Options(1, **options), [])
    h = problem.hamiltonian
    polarised = Problem.checked(H, Options(1, **options), [MPS_computational_state("0" * 8)]).starts
    exact = Candidate(polarised[0], (-15 - h.offset) / h.unit, 0.0, bond=2)
    for variance, bond, is_doubted in ((0.1, 2, True), (1e-6, 2, False), (0.1, 16, False)):
        guard = Candidate(polarised[0], exact.energy + 1, variance, bond)
        faults = list(shortfalls(problem, Progress(levels=[exact, guard], stop_reason="tolerance")))
        assert ["may need a larger bond" in fault for fault in faults] == [True] * is_doubted


def test_drift_within_a_multiplet_ends(recwarn):
    result = mtbl.eigsh(hubbard(4), 5, max_bond=10, symmetry=False, max_iter=150)
    assert result.stop_reason == "stagnation"


@pytest.mark.parametrize("method", ["auto", "mtbl", "trl", "plm", "bundled-dmrg"])
def test_a_resumed_run_repeats_the_uninterrupted_one(recwarn, tmp_path, method):
    H, options = xxz(10, h=0.2), {"k": 2, "max_bond": 6, "method": method, "max_iter": 60}
    seen = []

    def interrupt(step, states):
        seen.append(len(states()))
        if len(seen) == 2:
            raise TimeoutError
        return {"mark": 7}

    saving = {"checkpoint": tmp_path / "run.h5", "checkpoint_every": 0}
    with pytest.raises(TimeoutError):
        mtbl.eigsh(H, observer=interrupt, **options, **saving)
    resumed, straight = mtbl.eigsh(H, **options, **saving), mtbl.eigsh(H, **options)
    assert resumed.history[0].extras["mark"] == 7
    assert np.array_equal(resumed.energies, straight.energies)
    assert (resumed.products, len(resumed.history)) == (straight.products, len(straight.history))


def test_a_version_1_checkpoint_resumes(tmp_path):
    copy = shutil.copy(Path(__file__).parents[1] / "data" / "checkpoint_v1.h5", tmp_path)
    saved = mtbl.load(copy).history
    result = mtbl.eigsh(xxz(4), sector={"Sz": 0}, checkpoint=copy)
    assert result.history[0].seconds == saved[0].seconds
    assert len(result.history) > len(saved)
    assert result.converged
    assert result.energies[0] == pytest.approx(-0.75 - np.sqrt(3) / 2)


@pytest.mark.parametrize("weight", [0.03, 0.1, 0.5])
def test_an_overlap_of_distant_levels_is_not_overlooked(weight):
    """A mixture of two eigenstates meets the bound by which other pairs go unchecked."""
    H = xxz(6, h=0.3)
    low, high = mtbl.eigsh(H, 2, sector={"Sz": 0}).states
    problem = Problem.checked(H, Options(2, sector={"Sz": 0}), [low, high + weight * low])
    h = problem.hamiltonian
    levels = [Candidate(state, *h.measured(state), 8) for state in problem.starts]
    progress = Progress(levels=levels, stop_reason="stagnation")
    assert any("not distinct" in message for message in shortfalls(problem, progress))
