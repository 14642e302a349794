import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from quimb.tensor import MPS_rand_state

import mtbl
from benchmarks import page, race, with_mtbl
from benchmarks.entries import ENTRIES
from benchmarks.plain_restart import plain_restart
from benchmarks.problems import PROBLEMS, Outcome

HUBBARD = replace(PROBLEMS["smoke"]["hubbard"], budget=np.inf)  # no test depends on the clock


def test_plain_restart_is_rayleigh_ritz_in_the_block_krylov_space():
    H, block = mtbl.models.xxz(6, h=0.3), [MPS_rand_state(6, 8, seed=s) for s in (0, 1)]
    matrix = np.asarray(H.to_dense())
    start = np.hstack([np.asarray(state.to_dense()) for state in block])
    krylov = np.linalg.qr(
        np.hstack([np.linalg.matrix_power(matrix, n) @ start for n in range(4)])
    ).Q
    energies = [state.H @ H.apply(state) for state in plain_restart(H, block, 2, 8)]
    assert_allclose(energies, np.linalg.eigvalsh(krylov.T @ matrix @ krylov)[:2], atol=1e-9)


def test_only_the_right_states_solve_a_problem():
    levels = mtbl.exact.diagonalise(mtbl.exact.hubbard(4), 6).energies
    right = Outcome(1, list(levels[:5]), [0] * 5, 0, 16)
    assert HUBBARD.is_solved(right)
    assert not HUBBARD.is_solved(right._replace(energies=list(np.delete(levels[:6], 1))))
    assert not HUBBARD.is_solved(right._replace(overlap=0.5))
    assert not HUBBARD.is_solved(right._replace(bond=17))


@pytest.mark.filterwarnings("ignore::mtbl.errors.ConvergenceWarning")
def test_mtbl_is_judged_by_its_states():
    assert HUBBARD.is_solved(with_mtbl.solve(HUBBARD, 0, told=True))
    cramped = replace(HUBBARD, max_bond=4)
    assert not cramped.is_solved(with_mtbl.solve(cramped, 0, told=True))


def test_verdicts_follow_the_timings(tmp_path, monkeypatch):
    def run(name, seconds, status="reached"):
        measured = {"seconds": seconds, "error": 0.0, "variance": None, "bond": 4}
        return [{"entry": name, "status": status, **measured}]

    monkeypatch.setattr(race, "installed_version", lambda solver: None)
    results = {name: run(name, 1.0) for name in ENTRIES} | {
        "hubbard_tenpy_dense": run("hubbard_tenpy_dense", 11.0),
        "hubbard_block2": list(race.rows("hubbard_block2", "smoke")),
        "antiferro_auto": run("antiferro_auto", 0.1, "not reached"),
        "restart": [{"path": "fast", "seconds": 1.0}, {"path": "plain quimb", "seconds": 9.0}],
        "scaling": [
            {"step": step, "L": L, "M": M, "seconds": L * M**power, "megabytes": L}
            for step, power in (("sweep", 2), ("restart", 4))
            for L, M in ((10, 4), (100, 4), (10, 8))
        ],
        "building": [{"terms": 9, "bond": 3, "seconds_to_build": 31, "seconds_to_prepare": 30}],
        "kernels": [{"kernel": "SVD", "ours_ms": 1.0, "symmray_ms": None}],
    }
    origin = {"commit": None, "finished": "", "hardware": "", "cpu_seconds": 1, "versions": {}}
    origin["peak_mb"] = 1999
    for name, rows in results.items():
        record = {"settings": {"name": name, "size": "full"}, "rows": rows, "peers": {}}
        (tmp_path / f"{name}.json").write_text(json.dumps(record | {"provenance": origin}))
    page.main(tmp_path, tmp_path / "page.md", *tmp_path.glob("*.json"))
    with (tmp_path / "targets.csv").open() as file:
        verdicts = [row["verdict"] for row in csv.DictReader(file)]
    assert verdicts[:4] == ["missed", "met", "not run", "missed"]
    assert verdicts[-8:] == ["met"] * 5 + ["missed", "missed", "met"]
    assert "| block2, given the sectors | not installed |" in (tmp_path / "page.md").read_text()
