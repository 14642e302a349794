import csv
import inspect
import json
import string

import numpy as np
import pytest

from claims.judge import MEASURES, UNEXPLAINED, arguments, judge, judge_all, sources
from mtbl.solver.options import Options
from records import protocol
from records.dataset import Dataset
from records.write import write_record
from settings.catalogue import WORKFLOW, read_catalogue
from settings.load import load_config, run_settings

DATA = WORKFLOW.parent / "data"
CLAIMS = read_catalogue("claims") + read_catalogue("targets")
FALLING = [1e-1, 1e-3, 1e-5, 1e-7, 1e-9]
FLAT = [1e-3] * 5


def verdict_of(folder, scale="paper", **test):
    data = folder.data
    return judge({"tests": [{"says": "x", **test}]}, data, data.repeats(), scale)


def test_every_claim_names_measures_runs_and_evidence_that_exist():
    config = load_config({})
    assert len({claim["id"] for claim in CLAIMS}) == len(CLAIMS)
    for claim in CLAIMS:
        evidence = claim.get("evidence", {})
        for test in (*claim["tests"], *evidence.values()):
            inspect.signature(MEASURES[test["measure"]]).bind(None, **arguments(test))
            assert set(sources(test)) <= {*config["runs"], *config["studies"]}
        for test in claim["tests"]:
            bounds = [test[key] for key in ("at_least", "at_most") if key in test]
            assert bounds and all(isinstance(bound, int | float) for bound in bounds)
        text = claim.get("cause", "") + claim.get("note", "")
        assert {name for _, name, *_ in string.Formatter().parse(text) if name} == evidence.keys()
        assert claim.get("figure", "table1") in {*read_catalogue("figures"), "table1"}


def amend(folder, name, **entries):
    path = folder.file("solver", name)
    path.write_text(json.dumps(json.loads(path.read_text()) | entries))


def made(folder, name, errors, record=(), products=400, **solver):
    """A run of five states, with these relative errors at each step and 80 iterations a step."""
    levels = np.array([-10.0, -9, -9, -9, -8, -7, -6, -5, -4, -3, -2])
    folder.reference(levels)
    exact = levels[6:] if "sigma" in solver else levels[:5]
    errors = np.broadcast_to(np.reshape(errors, (len(errors), -1)), (len(errors), 5))
    folder.run(name, FLAT, **{"k": 5} | solver)
    energies = exact + errors * abs(exact)
    rows = [
        {"phase": "mtbl", "iteration": 80 * n, "products": products * n, "seconds": n, "bond": 4}
        | {"energy": energy, "ritz_value": energy, "variance": error, "locked": 0}
        | {"compression_error": error}
        for n in range(len(errors))
        for energy, error in zip(energies[n], errors[n], strict=True)
    ]
    with folder.file("solver", name).with_suffix(".csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    amend(
        folder, name, energies=energies[-1].tolist(), variances=errors[-1].tolist(), **dict(record)
    )


def run(errors=FALLING, **changes):
    return lambda folder, name: made(folder, name, errors, **changes)


def study(**results):
    def write(folder, name):
        solver = {"method": "mtbl", "truncation": "paper", "symmetry": False, "verify": False}
        write_record(folder.file("studies", name), {"solver": solver}, "code", **results)

    return write


def residuals(overlap):
    return run(record={"residual_overlaps": np.full((5, 5), overlap).tolist()})


def plm_study(**entries):
    return study(levels=[-10.0, -9], runs={"random svd": [entries]})


def networks(ours, mps):
    return study(network=[{"errors": [[1.0], ours]}], mps=[{"errors": [mps]}])


DMRG = {"dmrg_energies": [-9.999, -9, -9, -9, -8]}
TABLE = np.array(read_catalogue("paper")["table1"]["hubbard_bundled"])
SHIFT = {"sigma": -6.5, "which": "above", "purify": False, "ritz_values": "ordinary"}
ORDERED = np.outer(FALLING, [1, 1.1, 1.2, 1.3, 1.4])
ONE_OFF = [[1e-9, 1e-9, 1e-4, 1e-9, 1e-9]]
RISING = {"dmrg": [1e-7, 1e-3]}
# For each measure: a claim that uses it, data that bear the claim out, and data that do not.
CASES = {
    "error": ("hubbard-plm-stalls", run(FLAT), run([[1e-3, 1e-3, 1e-8, 1e-3, 1e-3]])),
    "late_gain": ("hubbard-plm-stalls", run(FLAT), run([1e-1, 1e-2, 1e-3, 1e-4])),
    "excited_over_ground": ("hubbard-trl-ground-only", run([[1e-7, *FLAT[1:]]]), run(FLAT)),
    "over_optimal": (
        "hubbard-optimal",
        run([1e-7], record={"own_optimum": [1e-7] * 5}),
        run([1e-7], record={"own_optimum": [1e-7, 1e-8, 1e-6, 1e-6, 1e-7]}),
    ),
    "over_tabulated": ("table-bundled-dmrg", run([TABLE]), run([TABLE * [1, 0.2, 1, 1, 1]])),
    "gain": ("orders-gained", run([1e-7]), run([1e-5])),
    "least_lead": ("table-mtbl-smallest", run([1e-6]), run([[1e-6, 1e-6, 3e-4, 1e-6, 1e-6]])),
    "error_ratio": ("as-accurate-as-dmrg", run([2e-3]), run([4e-3])),
    "cost_to_reach": ("hubbard-1e-5", run([1e-1, 1e-3, 1e-6]), run([1e-1, 1e-3, 2e-5, 1e-6])),
    "products_in": (
        "hubbard-products-160",
        run(products=480),
        run(products=576),
    ),
    "variance": ("hubbard-long", run(), run(ONE_OFF)),
    "over_dmrg": ("hubbard-scales", run([2e-4], record=DMRG), run([4e-4], record=DMRG)),
    "iterations_ratio": ("ferro-long-larger-bond", run([1, 1e-15]), run([1, 1, 1, 1e-15])),
    "share_unresolved": ("ferro-long-overlap", run([1, 1, 1, 1e-9]), run([1, *FALLING[1:]])),
    "distance_to_levels": ("antiferro-long", run(), run([[0, 0, 0, 0, 1 / 8]])),
    "overlap": (
        "hubbard-triplet",
        run(record={"largest_overlap": 1e-4}),
        run(record={"largest_overlap": 0.9}),
    ),
    "splitting": ("hubbard-triplet", run(), run(ONE_OFF)),
    "order_of_convergence": (
        "shift-nearer-is-faster",
        run(ORDERED, **SHIFT),
        run(ORDERED[:, [2, 0, 4, 1, 3]], **SHIFT),
    ),
    "compression_trend": ("compression-error-falls", run(), run([1e-3, 1e-9, 9e-4])),
    "parallelism": ("residuals-parallel-only-untruncated", residuals(0.2), residuals(0.95)),
    "missed_starts": (
        "no-local-minima",
        study(missed={"a": [False, False]}),
        study(missed={"a": [False, False], "b": [False, True]}),
    ),
    "krylov_overlap": ("orthogonality", plm_study(overlap=0.1), plm_study(overlap=1e-12)),
    "undershoot": (
        "orthogonality",
        plm_study(as_if_orthogonal=[-10, -9.1]),
        plm_study(as_if_orthogonal=[-9.9, -9]),
    ),
    "network_error": ("trees", networks([1e-7], [1e-7]), networks([1e-7, 1e-3], [1e-7])),
    "gain_over_mps": ("trees", networks([1e-7], [1e-6]), networks([1e-7], [1e-8])),
    "wrong_starts": (
        "no-root-flipping",
        study(wrong={"a": [[False, False]] * 2}),
        study(wrong={"a": [[False, False]], "b": [[False, True]]}),
    ),
    "error_range": (
        "no-inherited-error",
        study(errors=RISING | {"shift": [1e-7, 2e-7]}),
        study(errors=RISING | {"shift": [1e-7, 1e-5]}),
    ),
    "error_over_dmrg": (
        "no-inherited-error",
        study(errors=RISING | {"shift": [1e-7, 2e-7]}),
        study(errors=RISING | {"shift": [1e-2, 1e-2]}),
    ),
    "refinement_gain": (
        "refines-dmrg",
        study(errors={"larger": [[1e-3, 1e-6]]}),
        study(errors={"larger": [[1e-3, 1e-6], [1e-3, 5e-4]]}),
    ),
    "window_error": (
        "dense-windows",
        study(runs={"full": [{"errors": [1e-12, 1e-10]}] * 2}),
        study(runs={"full": [{"errors": [1e-12, 1e-10]}, {"errors": [1e-12, 1e-3]}]}),
    ),
    "window_cost": (
        "dense-windows",
        study(densities=[100, 1], runs={"full": [{"solves": 100}, {"solves": 400}]}),
        study(densities=[100, 1], runs={"full": [{"solves": 400}, {"solves": 100}]}),
    ),
}


@pytest.mark.parametrize("measure", sorted({t["measure"] for c in CLAIMS for t in c["tests"]}))
def test_each_kind_of_test_fails_a_run_that_should_fail(fresh, measure):
    """With the bounds that the ledger itself has."""
    name, *makers = CASES[measure]
    [claim] = [claim for claim in CLAIMS if claim["id"] == name]
    test = next(test for test in claim["tests"] if test["measure"] == measure)
    ours, *others = sources(test)
    for make, verdict in zip(makers, ("reproduced", "differs"), strict=True):
        for other in others:
            yardstick = run([1, 1, 1e-15] if "variance" in test else FLAT)
            (make if "runs" in test else yardstick)(fresh, other)
        make(fresh, ours)
        assert verdict_of(fresh, **test).verdict == verdict


def test_the_cost_of_a_run_is_read_from_its_record(fresh):
    made(fresh, "a", FALLING, record=DMRG | {"filter_products": 30, "products": 40})
    assert MEASURES["filter_percent"](fresh.data, "a") == 75
    assert MEASURES["products_to_goal"](fresh.data, "a") == 2 * 400 / 5
    made(fresh, "a", FALLING, tol=1e-12)
    assert MEASURES["products_to_goal"](fresh.data, "a") == np.inf


def test_runs_that_stop_short_are_compared_at_the_variance_that_both_reach(fresh):
    made(fresh, "quick", [1, 1e-3, 1e-5, 1e-7, 1e-9])
    made(fresh, "slow", [1, 1e-1, 1e-2, 1e-3, 1e-4])
    assert MEASURES["iterations_ratio"](fresh.data, "quick", "slow", 1e-14) == 0.5


def test_one_failing_test_fails_the_claim_and_its_cause_quotes_the_data(fresh):
    fresh.run("a", [1e-1, 1e-5])
    error = {"says": "x", "measure": "error", "run": "a"}
    claim = {
        "tests": [error | {"at_most": 1}, error | {"at_most": 1e-9}],
        "evidence": {"here": error, "absent": error | {"run": "b"}},
        "cause": "{here} and {absent}",
    }
    judgement = judge(claim, fresh.data, [], "paper")
    assert (judgement.verdict, judgement.cause) == ("differs", "3e-5 and (not run)")


def test_what_was_not_run_gets_no_verdict(fresh):
    fresh.run("a", [1e-1, 1e-5])
    error = {"measure": "error", "run": "a", "at_most": 1}
    assert verdict_of(fresh, **error).verdict == "reproduced"
    assert verdict_of(fresh, "smoke", **error).verdict == "not run"
    assert verdict_of(fresh, **error | {"run": "absent"}).verdict == "not run"
    assert verdict_of(fresh, **error, iteration=280).verdict == "not run"


def test_a_baseline_counts_with_its_better_number(fresh):
    fresh.run("plm", [1e-3], ritz_gain=100, method="plm")
    fresh.run("mtbl", [1e-7], ritz_gain=100)
    assert MEASURES["gain"](fresh.data, "mtbl", ["plm"]) == pytest.approx(100, rel=1e-6)


@pytest.mark.parametrize(
    ("solver", "changes"),
    [
        ({"start": "product", "orthogonalise": "all"}, []),
        ({"symmetry": ["N"], "sector": {"N": 6}}, ["conserved charges", "sector given"]),
        ({"truncation": "fast", "block": 3}, ["variational compression"]),
        ({"verify": True}, ["search for missing levels"]),
        (
            {"method": "trl", "restart_from": "residual"},
            ["restart from the lowest state's residual"],
        ),
        ({"sigma": -11}, ["extra linear solve", "harmonic Ritz values"]),
    ],
)
def test_only_the_papers_method_reproduces_without_changes(fresh, solver, changes):
    fresh.run("a", [1e-9], **solver)
    judgement = verdict_of(fresh, measure="variance", run="a", at_most=1e-6)
    assert judgement.changes == changes
    assert judgement.verdict == "reproduced" + " with changes" * bool(changes)


def test_the_ledger_knows_when_the_solver_adapts():
    config = load_config({})
    for name in config["runs"]:
        solver = run_settings(config, name)["solver"]
        assert protocol.is_adaptive(solver) == Options(**solver).is_adaptive


@pytest.mark.parametrize("cycle", [{}, {"block": 2}, {"steps": 3}, {"truncation": "paper"}])
def test_a_shift_adapts_unless_its_cycle_is_prescribed(cycle):
    solver = {"method": "mtbl", "max_bond": 64, "sigma": 0.0} | cycle
    assert protocol.is_adaptive(solver) == Options(**solver).is_adaptive == (not cycle)
    changes = protocol.departures(solver)
    assert ("DMRG sweeps first" in changes) == ("growing bond" in changes) == (not cycle)
    assert ("random MPS start" in protocol.choices(solver)) == bool(cycle)
    assert "Chebyshev filter" not in changes


def test_seeds_show_luck_unless_their_settings_are_outdated(fresh):
    for repeat, error in enumerate([1e-6, 1e-4, 2e-6]):
        fresh.run("a", [error], repeat)
    test = {"measure": "error", "run": "a", "states": [0], "at_most": 1e-5}
    judgement = verdict_of(fresh, **test)
    assert (judgement.seeds, judgement.passes) == ("depends on the seed: 2 of 3 pass", False)
    fresh.run("a", [1e-6], max_bond=8)
    assert verdict_of(fresh, **test).seeds == "one seed"


def test_a_shifted_run_is_compared_with_the_levels_beside_its_shift(fresh):
    fresh.reference([-20.0, -10.6, -10.0, -9.0, -8.0])
    fresh.run("a", [1e-6], sigma=-10.5, which="above")
    assert fresh.data.run("a").levels.tolist() == [2, 3, 4]


@pytest.mark.skipif(not (DATA / "snapshot").is_dir(), reason="no snapshot has been made")
def test_the_committed_verdicts_are_the_snapshots_and_each_difference_is_explained():
    with (DATA / "claims.csv").open(encoding="utf-8") as file:
        committed = list(csv.DictReader(file))
    computed = judge_all("claims", Dataset.from_folder(DATA / "snapshot"), "paper")
    assert [(row["id"], row["verdict"]) for row in committed] == [
        (j.claim["id"], j.verdict) for j in computed
    ]
    assert not [j.claim["id"] for j in computed if j.cause == UNEXPLAINED]
