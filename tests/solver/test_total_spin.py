"""Spin multiplets, against dense matrices in which S is known."""

from functools import reduce
from itertools import combinations

import numpy as np
import pytest

import mtbl
from mtbl.models import from_terms, hubbard, xxz
from mtbl.solver.multiplets import Multiplets

pytestmark = pytest.mark.filterwarnings("ignore::mtbl.MultipletWarning")


def exchange(strength, i, j):
    return [(strength, [(axis, i), (axis, j)]) for axis in ("Sx", "Sy", "Sz")]


def totals(sites):
    """Dense S^2 and Sz."""
    sites = [mtbl.sites.from_spec(site) for site in sites]

    def total(name):
        return sum(
            reduce(np.kron, [s.operator(name if i == j else "I") for j, s in enumerate(sites)])
            for i, site in enumerate(sites)
            if site.has(name)
        )

    up, z = total("S+").real, total("Sz").real
    return up.T @ up + z @ z + z, z.diagonal()


def levels_of_spin(H, sites, spin, allowed=True):
    """One energy for each multiplet: that of its highest member."""
    square, z = totals(sites)
    inside = np.ix_(*[np.isclose(z, spin) & allowed] * 2)
    values, vectors = np.linalg.eigh(square[inside])
    basis = vectors[:, np.isclose(values, spin * (spin + 1))]
    return np.linalg.eigvalsh(basis.T @ np.asarray(H.to_dense())[inside] @ basis)


def measured_spins(result, sites):
    square, _ = totals(sites)
    vectors = [np.asarray(state.to_dense()).ravel() for state in result.states]
    return np.sqrt([np.vdot(v, square @ v).real + 0.25 for v in vectors]) - 0.5


def random_magnet(seed):
    """Mixed spins with couplings of both signs, and on odd seeds a chirality, which is complex."""
    rng = np.random.default_rng(seed)
    sites = [f"spin:{s}" for s in rng.choice([0.5, 0.5, 0.5, 1], rng.integers(5, 8))]
    pairs = [(i, j) for i, j in combinations(range(len(sites)), 2) if j - i < 3]
    terms = [term for i, j in pairs for term in exchange(rng.normal(0.4), i, j)]
    for a, b, c in ("xyz", "yzx", "zxy") if seed % 2 else ():
        terms += [(0.5, [(f"S{a}", 0), (f"S{b}", 1), (f"S{c}", 2)])]
        terms += [(-0.5, [(f"S{b}", 0), (f"S{a}", 1), (f"S{c}", 2)])]
    return from_terms(terms, sites=sites), sites


@pytest.mark.parametrize("seed", range(6))
def test_whole_multiplets_come_unasked_with_their_spins(solve, seed):
    H, sites = random_magnet(seed)
    result = solve(H, 5 + 2 * seed)
    assert np.allclose(result.spins, measured_spins(result, sites), atol=1e-6)
    assert all(charges.keys() == {"Sz"} for charges in result.charges)


@pytest.mark.parametrize("seed", range(6))
def test_a_sector_of_total_spin_gives_one_member_of_each_multiplet(solve, seed):
    H, sites = random_magnet(seed)
    spin = totals(sites)[1][0] % 1 + seed % 3
    levels = levels_of_spin(H, sites, spin)[:4]
    result = solve(H, len(levels), levels, sector={"S": spin})
    assert np.allclose(measured_spins(result, sites), spin, atol=1e-6)
    assert result.charges == [{"Sz": spin, "S": spin}] * len(levels)


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("spin", [0, 1])
def test_singlets_or_triplets_of_electrons(solve, spin, method):
    H, sites = hubbard(4, u=3), ["electron"] * 4
    electrons = reduce(np.add.outer, [mtbl.sites.electron().operator("n").diagonal().real] * 4)
    levels = levels_of_spin(H, sites, spin, electrons.ravel() == 4)[:4]
    result = solve(H, 4, levels, sector={"N": 4, "S": spin}, method=method)
    assert np.allclose(measured_spins(result, sites), spin, atol=1e-6)


def test_the_singlets_of_a_ferromagnet_lie_above_every_other_spin(solve):
    H, sites = xxz(8, J=-1, delta=-1), ["spin"] * 8
    solve(H, 3, levels_of_spin(H, sites, 0)[:3], sector={"S": 0})


@pytest.mark.parametrize("sz", [2, 1, 0, -2])
def test_a_field_keeps_the_total_spin_and_any_member_can_be_named(solve, sz):
    H, sites = xxz(8, h=0.3), ["spin"] * 8
    levels = levels_of_spin(H, sites, 2)[:2] + 0.3 * (2 - sz)
    result = solve(H, 2, levels, sector={"S": 2, "Sz": sz})
    assert result.charges == [{"Sz": sz, "S": 2}] * 2


def test_several_spins_at_once(solve):
    H, sites = xxz(8), ["spin"] * 8
    levels = np.sort([*levels_of_spin(H, sites, 0), *levels_of_spin(H, sites, 2)])[:5]
    assert set(solve(H, 5, levels, sector=[{"S": 0}, {"S": 2}]).spins) == {0, 2}


def test_a_multiplet_that_k_cuts_takes_the_steps_of_a_whole_one():
    cut, whole = (mtbl.eigsh(xxz(12), k, tol=1e-12) for k in (2, 4))
    assert any("cuts through a multiplet" in warning for warning in cut.warnings)
    assert np.allclose(cut.energies, whole.energies[:2], atol=1e-9)
    assert len(cut.history) <= len(whole.history) + 2


def test_far_apart_triplets_are_coupled_to_singlets():
    """Three weak bonds among strong ones. Two excited ones give a singlet, and so do all three."""
    bonds = [0.3, *[2.0] * 6, 0.4, *[2.0] * 6, 0.55]
    terms = [term for n, J in enumerate(bonds) for term in exchange(J, 2 * n, 2 * n + 1)]
    result = mtbl.eigsh(from_terms(terms, 2 * len(bonds)), 5, sector={"S": 0}, tol=1e-10)
    assert np.allclose(result.gaps, [0, 0.7, 0.85, 0.95, 1.25], atol=1e-7)
    assert result.converged


def test_spins_are_reported_in_a_sector_of_sz_and_not_without_su2(tmp_path):
    result = mtbl.eigsh(xxz(8), 4, sector={"Sz": 0})
    assert np.allclose(result.spins, measured_spins(result, ["spin"] * 8), atol=1e-6)
    result.save(tmp_path / "levels.h5")
    assert mtbl.load(tmp_path / "levels.h5").spins.tolist() == [0, 1, 1, 0]
    assert np.isnan(mtbl.eigsh(xxz(8, delta=0.7), 2).spins).all()


def test_a_run_with_multiplets_resumes_at_any_step(tmp_path):
    H, call = xxz(10), {"k": 5, "max_bond": 12, "checkpoint_every": 0}
    whole = mtbl.eigsh(H, **call)
    for last in (1, len(whole.history) // 2, len(whole.history) - 1):
        steps, path = iter(range(last)), tmp_path / f"{last}.checkpoint"

        def interrupt(step, states, steps=steps):
            if next(steps, None) is None:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            mtbl.eigsh(H, observer=interrupt, checkpoint=path, **call)
        resumed = mtbl.eigsh(H, checkpoint=path, **call)
        assert np.allclose(resumed.energies, whole.energies, atol=1e-9)
        assert resumed.charges == whole.charges


def test_given_members_of_any_sz_are_starts(solve):
    first = solve(xxz(8), 4)
    solve(xxz(8, J=1.1, delta=1.1), 4, v0=first.states)


def test_a_bond_too_small_for_the_spin_is_not_called_converged():
    with pytest.warns(mtbl.ConvergenceWarning):
        result = mtbl.eigsh(xxz(12), 1, sector={"S": 0}, max_bond=1)
    assert not result.converged
    assert "S" not in result.charges[0]


@pytest.mark.parametrize(
    ("H", "options", "message"),
    [
        (xxz(8, delta=[1, 1, 1, 0.5, 1, 1, 1]), {}, r"breaks SU\(2\) through terms on sites 3, 4"),
        (xxz(8, h=[0, 0, 0, 0, 0, 0.1, 0, 0]), {}, r"through terms on site 5"),
        (mtbl.models.spinless_fermions(6), {}, "no operator S+"),
        (xxz(7), {}, "is empty"),
        (xxz(4), {"k": 3}, "exceeds the 2 multiplets"),
        (xxz(8), {"sector": {"S": 0.3}}, "one of 0, 0.5, 1"),
        (xxz(8), {"sector": {"S": 1, "Sz": 2}}, "no member with Sz = 2"),
        (xxz(8), {"sigma": 0.0}, "lowest or highest multiplets"),
    ],
)
def test_a_total_spin_that_cannot_be_had_is_refused_with_the_cause(H, options, message):
    with pytest.raises(mtbl.InputError, match=message):
        mtbl.eigsh(H, **{"sector": {"S": 0}} | options)


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("which", ["highest", "LA", "SA"])
def test_either_end_of_the_spectrum(solve, which, method):
    H = xxz(8, delta=0.6, h=0.2)
    levels = np.linalg.eigvalsh(H.to_dense())
    solve(H, 3, levels[:3] if which == "SA" else levels[-3:], which=which, method=method)


def test_the_highest_singlets(solve):
    H = xxz(8)
    solve(H, 2, levels_of_spin(H, ["spin"] * 8, 0)[-2:], which="highest", sector={"S": 0})


@pytest.mark.parametrize("seed", range(8))
def test_a_state_that_falls_onto_a_lower_one_is_driven_off_it(solve, seed):
    solve(xxz(2, h=0), 4, [-0.75, 0.25, 0.25, 0.25], seed=seed)


def test_few_singlets_and_a_bond_that_holds_no_spin():
    assert mtbl.eigsh(xxz(lattice="ladder:4", h=0), 4, sector={"S": 0}).converged
    with pytest.warns(mtbl.ConvergenceWarning):
        assert mtbl.eigsh(xxz(10, h=0), max_bond=1).energies == pytest.approx([-2.25])


def test_the_polarised_state_does_not_set_the_lift(monkeypatch):
    lifts, relifted = [], Multiplets._relifted
    monkeypatch.setattr(Multiplets, "_relifted", lambda *a: lifts.append(a[2]) or relifted(*a))
    mtbl.eigsh(xxz(20, h=0), 24, max_bond=16, verify=False)
    assert max(lifts, default=0) < 10  # that state lies 27 local energies up


@pytest.mark.parametrize("seed", range(3))
def test_a_start_that_is_still_falling_is_not_taken_for_a_lower_member(monkeypatch, seed):
    """Each false alarm raises the lift, which widens the spectrum and so slows the next start."""
    lifts, relifted = [], Multiplets._relifted
    monkeypatch.setattr(Multiplets, "_relifted", lambda *a: lifts.append(a[2]) or relifted(*a))
    options = {"sector": {"N": 40}, "max_bond": 16, "max_iter": 8, "seed": seed}
    with pytest.warns(mtbl.ConvergenceWarning):
        mtbl.eigsh(hubbard(40, u=8), 5, method="mtbl", **options)
    assert max(lifts, default=0) < 1


def test_the_filter_does_not_lengthen_for_good_once_only_rounding_is_left(solve):
    sites = [f"spin:{s}" for s in (0.5, 1.5, 1.5, 1.5, 1)]
    couplings = {(0, 1): 0.135, (0, 3): 8.034, (1, 2): 0.163, (1, 3): 0.029, (2, 3): 3.776}
    couplings |= {(2, 4): 0.011, (3, 4): 0.014}
    H = from_terms([t for (i, j), J in couplings.items() for t in exchange(J, i, j)], sites=sites)
    levels = levels_of_spin(H, sites, 1)[:11]
    result = solve(H, 11, levels, sector={"S": 1}, method="mtbl", seed=258)
    assert np.diff([step.products for step in result.history]).max() < 12 * 400
