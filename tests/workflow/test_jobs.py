import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from records.job import Job
from runs import probes, solve, starts
from settings.catalogue import WORKFLOW
from settings.load import jobs_of, load_config, run_settings


def test_compression_error_agrees_with_dense_algebra():
    H, state = mtbl.models.xxz(8), qtn.MPS_rand_state(8, 3, seed=1)
    product = np.ravel(H.to_dense() @ state.to_dense())
    direction = mtbl.exact.truncate(product, 2, 3)
    lost = np.linalg.norm(product - direction * np.vdot(direction, product))
    assert probes.compression_error(H, state, 3) == pytest.approx(lost / np.linalg.norm(product))


def test_given_start_states_lie_in_their_sector():
    settings = run_settings(load_config({"scale": "smoke"}), "ferro_sector_start")
    settings["solver"]["max_bond"] = 32
    states, H = starts.given_states(settings), mtbl.exact.xxz(10)
    assert len(states) == 5
    for vector in (np.ravel(state.to_dense()) for state in states):
        assert np.linalg.norm(vector[H.charges["Sz"] != 1]) < 1e-10 * np.linalg.norm(vector)


def test_an_interrupted_job_resumes_to_the_same_record(tmp_path, monkeypatch, capsys):
    settings = run_settings(load_config({"scale": "smoke"}), "antiferro_mtbl")
    settings["solver"]["max_iter"] = 15
    whole, resumed = (Job(settings, "code", tmp_path / f"{n}.json", tmp_path / "c") for n in "ab")
    solve.main(whole)
    observe = solve.Observer.__call__

    def interrupt(self, step, states):
        if step.iteration == 10:
            raise KeyboardInterrupt
        return observe(self, step, states)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(solve.Observer, "__call__", interrupt)
        solve.main(resumed)
    assert solve.checkpoint_path(resumed).exists()
    capsys.readouterr()
    solve.main(resumed)
    assert "iteration 0," not in capsys.readouterr().out
    first, second = (json.loads(job.record.read_text())["energies"] for job in (whole, resumed))
    assert second == pytest.approx(first, rel=1e-12)
    assert not list((tmp_path / "c").iterdir())


@pytest.fixture
def folder(tmp_path):
    """The workflow with no git, snapshot or library beside it."""
    folder = tmp_path / "a folder"
    shutil.copytree(WORKFLOW, folder / "workflow", ignore=shutil.ignore_patterns("mtbl", "__*e__"))
    shutil.copy(WORKFLOW.parent / "Snakefile", folder)
    return folder


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return run.stdout + run.stderr


@pytest.mark.parametrize("scale", ["paper", "full"])
def test_a_dry_run_tells_the_cost_and_only_the_scale_full_computes_what_is_stored(folder, scale):
    text = snakemake(folder, "--dry-run", "--config", f"scale={scale}")
    jobs = jobs_of(load_config({})).values()
    count = sum(scale == "full" or not job["stored"] for job in jobs)
    assert f"Solver runs to do: {count}, about" in text
    assert ("store_hubbard_long" in text) == (scale == "full")
    assert ("has no solver/hubbard_long" in text) == (scale == "paper")
    assert "solve_again" not in text


def test_a_change_reruns_what_depends_on_it_and_no_more(folder):
    figures = [f"figures/{name}.png" for name in ("fig09_ferro_plm", "fig10_ferro_mtbl")]
    runs = [f"solver/ferro_{name}.{end}" for name in ("plm", "mtbl") for end in ("json", "csv")]
    made = [f"data/runs/{name}" for name in ("started", "compiled", "references/ferro.json", *runs)]
    for name in [*made, *figures, *(figure.replace("png", "pdf") for figure in figures)]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    snakemake(folder, *figures, "--touch", "--forceall")

    def edit(file):
        path = folder / "workflow" / "scripts" / file
        path.write_text(path.read_text() + "# edited\n")

    def jobs(*arguments):
        text = snakemake(folder, *figures, "--dry-run", *arguments)
        return dict(re.findall(r"^(figure|solve|reference) +(\d+)$", text, re.MULTILINE))

    edit("figures/style.py")  # both figures, and no run
    assert jobs("--config", "runs={ferro_plm: {seed: 9}}") == {"figure": "2", "solve": "1"}
    edit("runs/solve.py")
    assert jobs() == {"figure": "2", "solve": "2"}
