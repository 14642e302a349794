"""The route for very many of the lowest levels, taken for fewer."""

from dataclasses import replace

import numpy as np
import pytest

import mtbl
from benchmarks.oscillators import exact_levels
from mtbl.scheduler.candidate import Candidate
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.routes import many_levels, truncated_basis
from mtbl.solver.routes.parting import parted


@pytest.fixture(autouse=True)
def many_is_twenty(monkeypatch):
    monkeypatch.setattr(many_levels, "ROUTES", replace(many_levels.ROUTES, many=20, followed=20))
    monkeypatch.setattr(truncated_basis, "BASIS", replace(truncated_basis.BASIS, sizes=(300, 2000)))


def coupled(frequencies):
    return mtbl.models.oscillators(len(frequencies), frequencies, 0.1, 9, lattice="complete")


@pytest.mark.filterwarnings("ignore::mtbl.errors.MultipletWarning")
@pytest.mark.parametrize("frequencies", [[0.7, 1.0, 1.22, 1.41, 1.58], [1.0, 1.0, 1.0, 2.0]])
def test_the_levels_of_normal_modes(frequencies):
    result = mtbl.eigsh(coupled(frequencies), 30, tol=1e-8)
    assert result.converged
    assert {step.phase for step in result.history} == {"follow"}
    assert result.energies == pytest.approx(exact_levels(np.array(frequencies), 30), abs=1e-6)


@pytest.mark.filterwarnings("ignore::mtbl.errors.MultipletWarning")
@pytest.mark.parametrize("is_guide", [True, False])
def test_without_a_tol_the_starts_are_swept(monkeypatch, is_guide):
    if not is_guide:
        monkeypatch.setattr(truncated_basis.TruncatedBasis, "lacking", lambda *_: None)
    frequencies = np.array([0.7, 1.0, 1.0, 1.41])
    result = mtbl.eigsh(coupled(list(frequencies)), 24, max_bond=24)
    assert (result.converged, result.completeness) == (True, "searched")
    assert (result.search["spaces"] == 0) == is_guide
    assert result.energies == pytest.approx(exact_levels(frequencies, 24), abs=1e-6)


@pytest.mark.filterwarnings("ignore::mtbl.errors.MultipletWarning")
def test_a_start_that_is_offered_again_and_again_does_not_discredit_the_basis(monkeypatch):
    """In acetonitrile, one that mixes several levels above the 84th is never covered."""
    monkeypatch.setattr(
        truncated_basis.TruncatedBasis, "lacking", lambda self, _: self.lowest_starts()[-1:]
    )
    frequencies = np.array([0.7, 1.0, 1.22, 1.41])
    result = mtbl.eigsh(coupled(list(frequencies)), 24, max_bond=24)
    assert (result.converged, result.search["rounds"], result.search["spaces"]) == (True, 1, 0)
    assert result.energies == pytest.approx(exact_levels(frequencies, 24), abs=1e-6)


def test_two_mixed_levels_are_parted():
    H, rng = coupled([1.0, 1.22, 1.41]), np.random.default_rng(0)
    exact = mtbl.eigsh(H, 3, sector={"Q1": 1})
    a, b, c = exact.states
    mixed = [0.8 * a + 0.6 * b, 0.8 * b - 0.55 * a, c]
    problem = Problem.checked(H, Options(3, sector={"Q1": 1}, tol=1e-12), mixed)
    members = [Candidate(x, *problem.hamiltonian.measured(x), 64) for x in problem.starts]
    energies = np.array([c.energy for c in parted(problem, members, rng)])
    assert problem.in_user_units(energies) == pytest.approx(exact.energies, abs=1e-9)


def test_an_h_that_is_far_from_diagonal_is_swept():
    H = mtbl.models.ising(7, h=0.9)
    result = mtbl.eigsh(H, 20)
    assert {step.phase for step in result.history} == {"sweep"}
    assert result.energies == pytest.approx(np.linalg.eigvalsh(H.to_dense())[:20], abs=1e-9)


def test_a_basis_that_would_cut_a_band_is_not_used():
    H = mtbl.models.bose_hubbard(20, t=0.02, u=1, n_max=4)  # 380 pairs of a hole and a doublon
    with pytest.warns(mtbl.ConvergenceWarning):
        result = mtbl.eigsh(H, 20, sector={"N": 20}, max_bond=4, max_iter=1)
    assert result.history[0].phase == "sweep"


def test_sweeps_take_over_if_the_basis_cannot_tell(monkeypatch):
    waiting = truncated_basis.TruncatedBasis.waiting
    monkeypatch.setattr(
        truncated_basis.TruncatedBasis,
        "waiting",
        lambda self, tried, found: None if tried else waiting(self, tried, found),
    )
    frequencies = [0.7, 1.0, 1.22]
    result = mtbl.eigsh(coupled(frequencies), 20, tol=1e-8)
    assert result.converged and result.history[-1].phase == "sweep"
    assert result.energies == pytest.approx(exact_levels(np.array(frequencies), 20), abs=1e-6)


def test_it_resumes_from_a_checkpoint(tmp_path):
    def stop(step, _):
        if step.iteration == 3:
            raise KeyboardInterrupt

    frequencies, call = [0.7, 1.0, 1.22], {"tol": 1e-8, "checkpoint": tmp_path / "run.h5"}
    with pytest.raises(KeyboardInterrupt):
        mtbl.eigsh(coupled(frequencies), 20, observer=stop, **call)
    result = mtbl.eigsh(coupled(frequencies), 20, **call)
    assert result.energies == pytest.approx(exact_levels(np.array(frequencies), 20), abs=1e-6)
