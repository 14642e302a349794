"""MTBL left to itself."""

import numpy as np
import pytest

import mtbl
from mtbl.models import hubbard, xxz


@pytest.fixture
def no_sweeps(monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("a sweep was started")

    monkeypatch.setattr("mtbl.solver.updates.sweep.sweep", refuse)


def test_it_finds_sectors_and_bonds_without_a_sweep(no_sweeps):
    exact = mtbl.exact.bethe_levels(24, 2)
    result = mtbl.eigsh(xxz(24, h=1), 2, method="mtbl", max_bond=200, tol=1e-5)
    assert result.converged
    assert np.allclose(result.energies, exact.energies[:2], atol=1e-5, rtol=0)
    assert result.history[0].bond <= 8 < max(result.bonds) < 40
    with pytest.raises(AssertionError, match="a sweep"):
        mtbl.eigsh(xxz(4))


@pytest.mark.parametrize("chebyshev", [True, False])
def test_a_triplet_in_one_block(solve, no_sweeps, chebyshev):
    options = {"symmetry": ["n"], "sector": {"N": 4}, "chebyshev": chebyshev, "tol": 1e-12}
    result = solve(hubbard(4), 4, method="mtbl", **options)
    assert [name for name, charge in result.symmetries.items() if charge["used"]] == ["N"]


def test_the_filter_widens_to_a_spectrum_that_it_first_misjudges(solve):
    H = mtbl.models.bose_hubbard(3, n_max=7)
    solve(H, 2, method="mtbl", symmetry=False, tol=1e-10)


def test_rounding_does_not_pass_for_levels_beyond_the_filter(recwarn):
    """Each false alarm would double the damped interval, and so raise the degree without end."""
    options = {"sector": {"N": 3}, "tol": 1e-40, "stop_on_stagnation": False, "max_iter": 20}
    result = mtbl.eigsh(hubbard(3, u=4), 3, method="mtbl", **options)
    assert result.stop_reason == "max_iter"
    products = np.diff([step.products for step in result.history])
    assert products[-5:].max() < 4 * products[:5].max()


def test_only_mtbl_adapts():
    with pytest.raises(mtbl.InputError, match="needs method"):
        mtbl.eigsh(xxz(4), adaptive=True)
