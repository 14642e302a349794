"""The census of shifts and windows: its exact levels, its requests and its rule."""

from dataclasses import replace

import numpy as np
import pytest

from census import judge, page, requests, run, with_mtbl
from census.__main__ import main
from census.families import SHIFTS, problem
from census.requests import Request
from census.variants import VARIANTS

VIBRATIONS = [name for name, family in SHIFTS.items() if family.exact_by == "normal modes"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", [name for name in SHIFTS if name not in VIBRATIONS])
def test_the_wanted_levels_are_those_of_dense_diagonalisation(family, seed):
    p = problem(family, seed, L=8)
    ones = np.array([state.bit_count() for state in range(2**p.L)])
    inside = np.ones(len(ones), bool)
    for name, value in (p.model.sector or {}).items():
        inside = (ones if name == "N" else p.L / 2 - ones) == value
    dense = np.linalg.eigvalsh(np.asarray(p.H.to_dense())[np.ix_(inside, inside)])
    assert p.levels == pytest.approx(p.request.among(dense, p.k), abs=1e-11)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", VIBRATIONS)
def test_the_oscillators_have_the_levels_of_dense_diagonalisation(family, seed):
    p = problem(family, seed, L=2)
    dense = np.linalg.eigvalsh(p.H.to_dense())
    assert p.model.energies[:12] == pytest.approx(dense[:12], abs=1e-8)


@pytest.mark.parametrize(
    ("asked", "levels"),
    [
        (Request(1.2), [1, 2]),
        (Request(1.2, "above"), [2, 2]),
        (Request(1.2, "below"), [0, 1]),
        (Request(window=(0.5, 2.5)), [1, 2, 2]),
        (Request(window=(2.5, 3)), []),
    ],
)
def test_which_levels_a_request_wants(asked, levels):
    assert asked.among(np.array([0, 1, 2, 2, 4.0]), 2).tolist() == levels


def test_requests_are_of_every_kind_and_clear_of_the_levels():
    kinds = set()
    for p in (problem("heisenberg_ring", seed, L=8) for seed in range(60)):
        edges = p.request.window or [p.request.sigma]
        distance = np.abs(np.subtract.outer(p.model.energies, edges)).min()
        assert distance >= requests.CLEARANCE * np.sqrt(p.tol)
        kinds.add(("window" if p.k else "empty") if p.request.window else p.request.which)
    assert kinds == {"nearest", "above", "below", "window", "empty"}


def test_the_occupations_name_a_level_that_the_energy_cannot():
    one_body, exact = np.diag([1, 1 + 1e-7]), np.ones(1)
    answer = judge.Answer(exact + 1e-7, np.full(1, 1e-10), True, [1], lambda i, j: 0)
    answer.densities = lambda: np.diag([0.0, 1])[None]
    assert not judge.fault(answer, exact, 1e-10)
    assert judge.other_level(judge.occupied_levels(answer, one_body), exact)


def test_an_empty_window_must_stay_empty():
    nothing = judge.Answer(np.empty(0), np.empty(0), True, [], lambda i, j: 0)
    assert not judge.fault(nothing, np.empty(0), 1e-8)
    assert judge.fault(replace(nothing, energies=np.ones(1)), np.empty(0), 1e-8) == "1 levels of 0"


def test_a_sample_is_judged_by_its_own_levels():
    row = run.examine("deep_sample", 0, VARIANTS["shifts"])
    assert row["outcome"] == judge.RIGHT, row["note"]


def test_the_shifts_have_their_own_file_and_section(tmp_path, monkeypatch):
    def solve(p, options):
        return judge.Answer(p.levels, np.zeros(p.k), True, [1] * p.k, lambda i, j: 0)

    monkeypatch.setattr(with_mtbl, "solve", solve)
    monkeypatch.setattr(run, "_warm_up", lambda options: None)
    monkeypatch.setattr(page, "SHIFT_SEEDS", range(25))  # no test draws a reported problem
    main(["run", "shifts", "--folder", str(tmp_path), "--seeds", "0", "--families", "low_clean"])
    text = page.text(tmp_path)
    assert "**1 of the 325 problems have been run.**" in text
    assert "Near an end of the spectrum, right and converged: 1 of 1" in text
    assert not SHIFTS.keys() & set(VARIANTS["default"].families)
