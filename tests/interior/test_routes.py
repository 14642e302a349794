"""Shifts, windows and samples, against exact levels."""

from itertools import combinations

import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from benchmarks.oscillators import exact_levels
from mtbl.cli import main
from mtbl.models import oscillators, spinless_fermions, xxz

pytestmark = pytest.mark.filterwarnings("ignore::mtbl.MultipletWarning")
FREQUENCIES, COUPLING = np.sqrt(np.arange(1, 7) / 2), 0.05


def disordered(L, width=8, **options):
    return xxz(L, h=list(np.random.default_rng(L).uniform(-width, width, L)), **options)


def fermions(L, particles, width=1.0):
    """A chain, and all its levels with so many particles."""
    potential = np.random.default_rng(L).uniform(-width, width, L)
    modes = np.linalg.eigvalsh(np.diag(potential) - np.eye(L, k=1) - np.eye(L, k=-1))
    levels = np.array(list(combinations(modes, particles))).sum(axis=1)
    return spinless_fermions(L, t=1, mu=-potential), np.sort(levels)


def vibrations():
    return oscillators(6, list(FREQUENCIES), COUPLING, 9, lattice="complete")


def between(levels, first, last):
    return levels[first - 1 : first + 1].mean(), levels[last - 1 : last + 1].mean()


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("which", ["nearest", "above", "below"])
def test_the_middle_of_a_small_spectrum_is_proved(method, which):
    H = disordered(8)
    levels = np.linalg.eigvalsh(H.to_dense())
    keys = {"nearest": np.abs(levels), "above": levels % 1e3, "below": -levels % 1e3}[which]
    result = mtbl.eigsh(H, 3, sigma=0, which=which, method=method, tol=1e-12)
    assert result.energies == pytest.approx(np.sort(levels[np.argsort(keys)[:3]]), abs=1e-6)
    assert (result.converged, result.completeness) == (True, "proved")


def test_a_window_has_degenerate_levels_whole_even_on_its_edge():
    H = xxz(8, h=0)
    levels = np.linalg.eigvalsh(H.to_dense())
    result = mtbl.eigsh(H, window=(levels[2], levels[5]))
    assert result.energies == pytest.approx(levels[1:7])
    assert result.converged


@pytest.mark.parametrize("L", [6, 18])
def test_an_empty_window_gives_a_result_that_can_be_shown_and_stored(L, tmp_path):
    result = mtbl.eigsh(xxz(L, h=0), window=(-100, -99), tol=1e-4)
    result.save(tmp_path / "empty.h5")
    loaded = mtbl.load(tmp_path / "empty.h5")
    assert (len(loaded.energies), loaded.states, loaded.converged) == (0, [], True)
    assert "Converged" in loaded.table()


@pytest.mark.parametrize("first", [5, -9])
def test_a_window_near_either_end_of_a_large_sector(first):
    H, levels = fermions(24, 5)
    result = mtbl.eigsh(H, window=between(levels, first, first + 4), sector={"N": 5}, tol=1e-8)
    assert result.energies == pytest.approx(levels[first : first + 4], abs=1e-6)
    assert (result.converged, result.completeness) == (True, "searched")


@pytest.mark.parametrize("method", ["auto", "mtbl"])
def test_a_low_shift_in_a_large_sector(method):
    H, levels = fermions(24, 5, width=3)
    shift = between(levels, 4, 6)[0]
    result = mtbl.eigsh(H, 2, sigma=shift, which="above", sector={"N": 5}, tol=1e-7, method=method)
    assert result.energies == pytest.approx(levels[4:6], abs=1e-5)
    assert result.converged


@pytest.mark.parametrize(("which", "side"), [("above", 1), ("below", -1)])
@pytest.mark.parametrize("route", ["sweep", "follow", "mtbl"])
def test_a_level_just_on_the_other_side_of_the_shift_is_left_out(route, which, side):
    H, levels, n, options = *fermions(24, 5, width=3), 4, {"sector": {"N": 5}}
    if route == "follow":
        H, levels, n, options = vibrations(), exact_levels(FREQUENCIES, 90, COUPLING), 70, {}
    options |= {"which": which, "tol": 1e-7, "method": "mtbl" if route == "mtbl" else "auto"}
    for offset, wanted in (0, n), (side * 3e-5, n + side):
        result = mtbl.eigsh(H, 1, sigma=levels[n] + offset, **options)
        assert result.energies == pytest.approx([levels[wanted]], abs=1e-5)
        assert result.converged


def test_a_level_too_near_the_shift_to_tell_its_side_is_not_converged():
    H, options = xxz(24, h=0), {"sector": {"Sz": 0}, "max_bond": 32}
    ground = mtbl.eigsh(H, **options)
    with pytest.warns(mtbl.ConvergenceWarning, match="too near sigma"):
        mtbl.eigsh(H, sigma=ground.energies[0] + 25 * ground.errors[0], which="above", **options)


@pytest.mark.parametrize("is_window", [True, False])
def test_vibrational_levels_closer_than_their_spread_come_as_distinct_states(is_window):
    frequencies = np.sqrt(np.arange(1, 8) / 2)
    H = oscillators(7, list(frequencies), 0.1, 9, lattice="complete")
    levels = exact_levels(frequencies, 131)
    window = between(levels, 120, 130)
    options = {"window": window} if is_window else {"k": 10, "sigma": window[0], "which": "above"}
    result = mtbl.eigsh(H, tol=1e-5, **options)
    assert np.diff(levels[120:130]).min() < 1e-5
    assert result.energies == pytest.approx(levels[120:130], abs=1e-5)
    assert max(abs(a.overlap(b)) for a, b in combinations(result.states, 2)) < 0.02
    assert result.converged


@pytest.mark.parametrize(
    ("frequencies", "coupling", "first", "last"),
    [
        ([1.068, 1.068, 1.673, 1.673, 1.903, 1.903], 0, 1, 5),
        ([1.0404, 1.1228, 1.1228, 1.9824, 1.9824, 1.9824], 0, 13, 22),
        ([1.465, 1.742, 1.742, 1.742, 1.742, 1.754], 0.05, 8, 11),
        # The search keeps offering a member of the next level, rough enough to lie in the window.
        ([1, 1, 1, 1.37, 1.37, 1.9], 0.03, 17, 21),
    ],
)
def test_degenerate_modes_give_distinct_states(frequencies, coupling, first, last):
    """Without a coupling, no sweep can move a quantum, so a copy of a lower state stays one."""
    H = oscillators(6, frequencies, coupling, 9, lattice="complete")
    levels = exact_levels(np.array(frequencies), last + 1, coupling)
    result = mtbl.eigsh(H, window=between(levels, first, last), tol=1e-6, max_iter=100)
    assert result.energies == pytest.approx(levels[first:last], abs=1e-5)
    assert max(abs(a.overlap(b)) for a, b in combinations(result.states, 2)) < 0.02
    assert result.converged


def test_a_window_high_among_vibrational_levels_resumes_and_ignores_threads(tmp_path):
    levels, path = exact_levels(FREQUENCIES, 90, COUPLING), tmp_path / "run.h5"
    options = {"window": between(levels, 70, 78), "tol": 1e-7}
    whole = mtbl.eigsh(vibrations(), **options)
    assert whole.energies == pytest.approx(levels[70:78], abs=1e-5)
    assert (whole.converged, whole.history[-1].phase) == (True, "follow")

    def stop(step, _):
        if step.iteration == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mtbl.eigsh(vibrations(), checkpoint=path, checkpoint_every=0, observer=stop, **options)
    resumed = mtbl.eigsh(vibrations(), checkpoint=path, threads=2, **options)
    assert resumed.energies == pytest.approx(whole.energies, abs=1e-6)


@pytest.mark.parametrize(("L", "window"), [(12, (-2, 2)), (40, (-1, 1))])
def test_a_window_with_too_many_levels_is_refused_with_an_estimate(L, window):
    with pytest.raises(mtbl.InputError, match=r"holds about [\d.e+]+ levels"):
        mtbl.eigsh(disordered(L, width=2), window=window)


def test_the_middle_of_a_large_spectrum_is_never_called_nearest():
    with pytest.warns(mtbl.ConvergenceWarning, match="which='sample'"):
        result = mtbl.eigsh(disordered(30, width=12), sigma=0, tol=1e-8)
    assert (result.converged, result.completeness) == (False, "doubtful")


def test_a_sample_of_the_random_xx_chain_has_distinct_true_levels():
    L = 40
    potential = np.random.default_rng(0).uniform(-8, 8, L)
    energies, modes = np.linalg.eigh(np.diag(potential) - (np.eye(L, k=1) + np.eye(L, k=-1)) / 2)
    H = spinless_fermions(L, t=0.5, mu=-potential)
    result = mtbl.eigsh(H, 3, sigma=1.0, which="sample", sector={"N": 20}, tol=1e-10)
    assert result.converged
    hopping = result.correlations("c+", "c")
    filled = np.einsum("ia,nij,ja->na", modes, hopping, modes).real.round()
    assert result.energies == pytest.approx(filled @ energies, abs=1e-6)
    assert len(np.unique(filled, axis=0)) == 3
    assert result.energies == pytest.approx(1.0, abs=1.5)


def test_given_starts_are_followed_to_the_eigenstates_that_they_overlap_most():
    H, rng = disordered(10), np.random.default_rng(0)
    levels, vectors = np.linalg.eigh(H.to_dense())
    clear = np.flatnonzero(np.abs(vectors).max(axis=1) ** 2 > 0.6)
    places = rng.choice(clear, 6, replace=False)
    starts = [qtn.MPS_computational_state(f"{place:010b}") for place in places]
    result = mtbl.eigsh(H, 6, which="sample", v0=starts, tol=1e-12)
    expected = np.sort(levels[np.abs(vectors[places]).argmax(axis=1)])
    assert result.energies == pytest.approx(expected, abs=1e-6)


def test_a_sample_goes_on_to_other_states_where_all_starts_lead_to_one():
    H = mtbl.models.ising(3, h=0.4)
    result = mtbl.eigsh(H, 3, sigma=-0.4, which="sample", tol=1e-12)
    distances = np.abs(result.energies[:, None] - np.linalg.eigvalsh(H.to_dense()))
    assert distances.min(axis=1) == pytest.approx([0, 0, 0], abs=1e-6)
    assert result.converged


def test_a_thermal_sample_ends_soon_with_a_warning():
    with pytest.warns(mtbl.ConvergenceWarning, match="thermal"):
        result = mtbl.eigsh(disordered(24, width=0.5), 8, sigma=0, which="sample", max_bond=24)
    assert result.history[-1].iteration == 1


def test_a_window_and_a_sample_from_the_command_line(tmp_path, capsys):
    problem = tmp_path / "problem.yaml"
    problem.write_text("model: xxz\nL: 4\nh: 0\nwindow: [-1, 0]\n")
    assert main(["solve", str(problem), "--json", "-o", str(tmp_path / "a.h5")]) == 0
    levels = np.linalg.eigvalsh(xxz(4, h=0).to_dense())
    assert mtbl.load(tmp_path / "a.h5").energies == pytest.approx(levels[1:7])
    assert main(["solve", str(problem), "--window=-2,-1"]) == 0
    assert f"{levels[0]:.6f}"[:-1] in capsys.readouterr().out
    flags = ["--model", "xxz", "-L", "4", "--h", "[9, -5, 2, -8]", "--sigma", "0"]
    assert main(["solve", *flags, "--which", "sample"]) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": (1, 0)}, "1 is above 0"),
        ({"window": 1}, "two energies"),
        ({"window": (0, np.nan)}, "finite"),
        ({"window": (0, 1), "sigma": 0}, "one or the other"),
        ({"window": (0, 1), "method": "plm"}, "needs method='auto'"),
        ({"which": "sample"}, "needs sigma"),
    ],
)
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(mtbl.InputError, match=message):
        mtbl.eigsh(xxz(4), **options)
