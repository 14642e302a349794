import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from quimb.tensor import MPS_rand_state

import mtbl
from benchmarks import (
    duels,
    interior,
    merge,
    oscillators,
    page,
    race,
    startup,
    targets,
    warm_starts,
)
from benchmarks.alternation import alternate
from benchmarks.plain_restart import plain_restart
from benchmarks.problems import PROBLEMS, Outcome


def test_plain_restart_is_rayleigh_ritz_in_the_block_krylov_space():
    H, block = mtbl.models.xxz(6, h=0.3), [MPS_rand_state(6, 8, seed=s) for s in (0, 1)]
    matrix = np.asarray(H.to_dense())
    start = np.hstack([np.asarray(state.to_dense()) for state in block])
    krylov = np.linalg.qr(
        np.hstack([np.linalg.matrix_power(matrix, n) @ start for n in range(4)])
    ).Q
    energies = [state.H @ H.apply(state) for state in plain_restart(H, block, 2, 8)]
    assert_allclose(energies, np.linalg.eigvalsh(krylov.T @ matrix @ krylov)[:2], atol=1e-9)


@pytest.mark.parametrize("entry", ["hubbard_mtbl", "hubbard_spins"])
def test_a_race_records_the_levels_that_the_solver_found(entry):
    (row,) = race.rows(entry, "smoke")
    exact = mtbl.exact.diagonalise(mtbl.exact.hubbard(4), 5).energies[:5]
    assert_allclose(row["energies"][0], exact, atol=1e-7)
    assert_allclose(PROBLEMS["smoke"]["hubbard"].exact_levels(), exact)


def test_the_normal_modes_are_the_levels_of_the_oscillators():
    frequencies = np.array([0.7, 1.0, 1.2])
    H = mtbl.models.oscillators(3, list(frequencies), 0.1, n_max=8, lattice="complete")
    dense = np.linalg.eigvalsh(H.to_dense())[:9]
    assert_allclose(oscillators.exact_levels(frequencies, 9), dense, atol=1e-7)


def test_a_narrow_miss_is_not_rounded_up_to_its_target():
    assert targets._speed_up("", 1.298, 1.3)["measured"] == "speed-up 1.298"


def test_interior_levels_are_solved_and_each_peer_gives_a_target():
    rows = list(interior.rows("smoke"))
    assert [row["solved"] for row in rows] == [True] * 5
    compared = [row | {"speed-up": 3} for row in rows if "against" in row]
    assert [row["verdict"] for row in targets._interior(compared)] == ["missed", "met"] * 2
    unsolved = [row | {"solved": False} for row in compared]
    assert {row["verdict"] for row in targets._interior(unsolved)} == {"missed"}


def test_one_study_is_merged_and_the_other_stored_ones_stay(tmp_path, monkeypatch):
    folder = shutil.copytree(Path(__file__).parents[2] / "data/benchmarks", tmp_path / "data")
    before = page.stored(folder)
    monkeypatch.setattr(warm_starts, "rows", lambda size: [{"scan": "a stand-in", "speed-up": 1.5}])
    merge.main("warm_starts", folder, tmp_path / "page.md")
    after = page.stored(folder)
    assert {name for name in after if after[name] != before[name]} == {"warm_starts", "provenance"}
    assert "| a stand-in | 1.5 |" in (tmp_path / "page.md").read_text()


def run(entry, seconds, error, bond=128, overlap=0.0, megabytes=100):
    return locals() | {"energies": [[error]]}


@pytest.mark.parametrize(
    ("other", "seconds"),
    [
        (run("peer", 2.0, 2.9e-6), 2.0),
        (run("peer", 2.0, 3.1e-6), 5.0),
        (run("peer", 2.0, 1e-7, bond=129), 5.0),
        (run("peer", 2.0, 1e-7, overlap=0.5), 5.0),
    ],
)
def test_the_peer_gets_its_quickest_run_that_is_as_good(other, seconds):
    ours = run("ours", 1.0, 1e-6)
    assert targets.match([run("peer", 5.0, 1e-8), other], ours, "peer", 128)["seconds"] == seconds


def test_told_the_spins_the_peer_gets_the_quicker_of_its_two_ways():
    races = [run("a_spins", 1.0, 1e-6), run("a_block2", 3.0, 1e-6), run("a_su2", 0.1, 1e-3)]
    assert targets.best_rivals([*races, run("a_su2", 2.0, 1e-7)], "a", None)[1]["seconds"] == 2.0
    assert targets.best_rivals([*races, run("a_su2", 4.0, 1e-7)], "a", None)[1]["seconds"] == 3.0


def test_a_change_of_load_does_not_move_the_ratio_of_alternating_calls():
    load = iter([1, 1, 1, 5, 5, 5])  # it rises within the second round
    times = alternate(lambda _: 4.0 * next(load), lambda _: 2.0 * next(load))
    assert times.columns == {"speed-up": 2.0, "range": "0.40 to 2.00", "rounds": 3}


def test_a_duel_repeats_the_matched_settings_with_their_seeds(tmp_path, monkeypatch):
    problem, calls = PROBLEMS["full"]["hubbard"], []

    def solver(entry, _size):
        def solve(setting, seed):
            calls.append((entry.solver, setting, seed))
            return Outcome(20.0 if entry.solver == "block2" else 5.0, [], 0.0)

        return solve

    monkeypatch.setattr(race, "solver", solver)
    ours, (rough, _, _, _, _, matched, fine) = (
        problem.settings["mtbl"][-1],
        problem.settings["block2"],
    )
    theirs = [(rough, 1.0, 1e-3), (matched, 2.0, 2e-6), (fine, 3.0, 1e-7)]
    rows = [run("hubbard_mtbl", 1.0, 1e-6) | race.described(ours) | {"runs": 1}]
    rows += [run("hubbard_block2", t, e) | race.described(s) | {"runs": 2} for s, t, e in theirs]
    write_records(tmp_path, hubbard_mtbl=rows, levels=[{"problem": "hubbard", "energy": "0"}])
    (duel,) = duels.rows("full", *tmp_path.glob("*.json"))
    assert (duel["problem"], duel["speed-up"]) == ("hubbard", 4.0)
    assert calls == [
        c for seed in (0, 1, 0) for c in (("block2", matched, seed), ("mtbl", ours, 0))
    ]


def write_records(folder, **results):
    origin = {"commit": None, "finished": "", "hardware": "", "cpu_seconds": 1, "peak_mb": 1999}
    origin["versions"] = {"mtbl": "1"}
    for name, rows in results.items():
        record = {"settings": {"name": name, "size": "full"}, "rows": rows, "peers": {}}
        (folder / f"{name}.json").write_text(json.dumps(record | {"provenance": origin}))


def test_verdicts_follow_the_timings(tmp_path):
    results = {
        "spin_half_mtbl": [run("spin_half_mtbl", 1.0, 1e-8)],
        "spin_half_block2": [run("spin_half_block2", 1.1, 1e-8, megabytes=40)],
        "spin_one_mtbl": [run("spin_one_mtbl", 1.0, 1e-8)],
        "spin_one_block2": [run("spin_one_block2", t, e) for t, e in ((1.4, 2e-8), (9.0, 1e-9))],
        "levels": [{"problem": name, "energy": "0"} for name in ("spin_half", "spin_one")],
        "restart": [{"path": "fast", "seconds": 1.0}, {"path": "plain quimb", "seconds": 9.0}],
        "duels": [
            {"problem": name, "mtbl": 1.0, "block2": ratio, "speed-up": ratio, "range": ""}
            for name, ratio in (("spin_half", 1.6), ("spin_one", 1.4))
        ],
        "threads": [{"call": "a", "speed-up": 1.7}, {"call": "scale", "speed-up": 1}],
        "oscillators": [{"oscillators": 2, "levels": 100, "seconds": 301, "largest_error": 1e-7}],
        "startup": [{"command": c, "seconds": 3} for c in (startup.FIRST, startup.LATER)],
        "cost": [{"axis": axis, "value": n, "seconds": n} for axis in "kLM" for n in (1, 2)],
        "scaling": [
            {"step": step, "L": L, "M": M, "seconds": L * M**power, "megabytes": L}
            for step, power in (("sweep", 2), ("restart", 4))
            for L, M in ((10, 4), (100, 4), (10, 8))
        ],
        "building": [{"terms": 9, "bond": 3, "seconds_to_build": 31, "seconds_to_prepare": 30}],
        "kernels": [{"kernel": "SVD", "ours_ms": 1.0, "symmray_ms": None}],
    }
    write_records(tmp_path, **results)
    page.main(tmp_path, tmp_path / "page.md", *tmp_path.glob("*.json"))

    def column(table, name):
        with (tmp_path / f"{table}.csv").open() as file:
            return [row[name] for row in csv.DictReader(file)]

    assert column("block2", "verdict")[:3] == ["not run", "met", "missed"]
    assert column("block2", "memory")[1:3] == ["2.50, missed", "1.00, met"]
    verdicts = column("targets", "verdict")
    assert verdicts[:8] == ["not run"] * 2 + ["missed", "met", "missed", "met", "met", "missed"]
    assert verdicts[8:] == ["met"] * 5 + ["missed", "missed", "met"]
    assert (tmp_path / "figures" / "races.png").exists()
