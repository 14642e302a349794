import numpy as np
import pytest

import mtbl
from figures.draw import draw
from records.write import write_record
from settings.load import load_config, merge, study_settings
from studies import dense_windows, inherited_error, plm_plateau, refinement, traps, wrong_levels
from studies.chains import Chain

CHAIN = {"L": 5, "J2": 0.7, "delta": 2, "bond_disorder": 1, "field_disorder": 1}


def shrunk(name, **changes):
    return merge(study_settings(load_config({}), name), changes)


def test_a_chains_matrix_is_its_mpo():
    chain = Chain(**CHAIN)
    assert np.allclose(chain.matrix.toarray(), chain.mpo.to_dense())


@pytest.mark.parametrize(
    ("found", "wrong"),
    [
        ([0, 2, 3], [False, False, False]),  # any two members of the triplet
        ([1, 2, 3], [True, False, False]),
        ([0, 1, 4], [False, False, True]),
        ([0, 1, 1], [False, False, True]),
    ],
)
def test_a_skipped_or_repeated_level_is_wrong(found, wrong):
    spectrum = Chain(6).spectrum(5)
    assert wrong_levels.misplaced(spectrum.vectors[found], spectrum) == wrong


@pytest.mark.parametrize("name", ["mtbl", "dmrg", "tenpy"])
def test_each_solver_is_exact_where_nothing_is_truncated(fresh, name):
    if name == "tenpy":
        pytest.importorskip("tenpy")
    settings = shrunk(f"wrong_levels_{name}", starts=1, solver={"k": 2}) | {"chains": {"a": CHAIN}}
    results = wrong_levels.study(settings)
    assert results["wrong"] == {"a": [[False, False]]}
    assert np.allclose(results["energies"]["a"][0], results["levels"]["a"][:2], atol=1e-5, rtol=0)
    write_record(fresh.file("studies", f"wrong_levels_{name}"), settings, "code", **results)
    [label] = draw("wrong_levels", fresh.data, "paper").axes[0].get_xticklabels()
    assert label.get_text().endswith("0 of 1 wrong")


def test_rough_lower_states_spoil_dmrg_and_not_the_shift():
    settings = shrunk(
        "inherited_error", chain={"L": 6, "field_disorder": 3}, state=3, lower_bonds=[3]
    )
    errors = inherited_error.study(settings)["errors"]
    assert errors["shift"][0] < 1e-12 < 1e-8 < min(errors["dmrg"] + errors["locked"])


def test_refinement_starts_from_dmrg_and_ends_on_its_level():
    results = refinement.study(shrunk("refinement", chain=CHAIN, state=1, dmrg_bond=2))
    [errors] = results["errors"]["larger"]
    assert errors[-1] < 1e-12 < 1e-6 < errors[0] == pytest.approx(results["errors"]["same"][0][0])
    assert results["dmrg_errors"][0] < 1e-10


def test_a_start_that_ends_on_the_ladders_rung_singlets_has_missed(fresh, monkeypatch):
    monkeypatch.setattr(traps, "LADDER_SITES", 8)
    monkeypatch.setattr(traps, "LADDER_COUPLING", 1.1)
    exact = np.linalg.eigvalsh(mtbl.models.from_terms(traps.trap("ladder").terms, 8).to_dense())
    singlets = -0.75 * 1.1 * 4
    ends = iter([(exact[0] + 1e-3, 1e-3), (singlets, 0.0)])
    monkeypatch.setattr(traps, "solve", lambda *_: next(ends))
    settings = shrunk("traps_dmrg", starts=2) | {"problems": {"ladder": 4}}
    results = traps.study(settings)
    assert results["levels"]["ladder"][0] == pytest.approx(exact[0])
    assert results["missed"]["ladder"].tolist() == [False, True]


@pytest.mark.parametrize("name", ["unchanged", "filtered", "dmrg", "tenpy"])
def test_each_solver_of_the_traps_finds_a_ground_state_that_has_none(name):
    if name == "tenpy":
        pytest.importorskip("tenpy")
    pairs = ("S+", "S-"), ("S-", "S+"), ("Sz", "Sz")
    terms = [(1.0, [(a, i), (b, i + 1)]) for i in range(3) for a, b in pairs]
    exact = np.linalg.eigvalsh(mtbl.models.from_terms(terms, 4).to_dense())
    energy, variance = traps.solve(traps.Trap(4, terms, exact), shrunk(f"traps_{name}"), 4, 0)
    assert (energy, variance) == pytest.approx((exact[0], 0), abs=1e-5)


def test_truncation_spoils_the_krylov_vectors_but_no_recombined_ritz_value():
    solver = {"k": 2, "max_bond": 3, "max_iter": 24}
    results = plm_plateau.study(shrunk("plm_plateau", chain={"L": 9}, starts=1, solver=solver))
    assert len(results["runs"]) == 4
    for [run] in results["runs"].values():
        assert run["untruncated_overlap"] < 1e-8 < 1e-3 < run["overlap"]
        assert all(run["ritz_values"] > results["levels"] - 1e-8)


def test_a_window_is_compared_with_the_levels_above_its_shift(fresh):
    solver = {"k": 2, "block": 2, "max_bond": 4, "start_steps": 6, "max_iter": 24}
    cut = {"max_bond": 1, "max_iter": 6}
    settings = shrunk("dense_windows", chain=CHAIN, shifts=[-2, 0], solver=solver, cut=cut)
    results = dense_windows.study(settings)
    spectrum = np.linalg.eigvalsh(Chain(**CHAIN).mpo.to_dense())
    for shift, full, rough in zip(settings["shifts"], *results["runs"].values(), strict=True):
        assert full["energies"] == pytest.approx(spectrum[spectrum > shift][:2])
        assert max(full["errors"]) < 1e-10 < 1e-4 < max(rough["errors"])
    write_record(fresh.file("studies", "dense_windows"), settings, "code", **results)
    cost = draw("dense_windows", fresh.data, "paper").axes[1]
    assert [int(text.get_text().split()[-1]) for text in cost.texts] == results["ranks"].tolist()
