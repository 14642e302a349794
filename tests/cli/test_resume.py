"""Runs that are stopped by real signals, and resumed."""

import json
import multiprocessing
import os
import resource
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.cli import main
from mtbl.progress_bar import ProgressBar

CHAIN = "solve --model xxz -L 8 --h 0.1 -k 2 --max-bond 12 -q"
PROBLEMS = {
    "auto": "solve --model xxz -L 14 --h 0.1 -k 2 --max-bond 64 -q",
    "mtbl": f"{CHAIN} --method mtbl --sector Sz=0 --max-iter 8 --steps 1 --start-steps 5",
    "shift": f"{CHAIN} --sigma -2.9 --sector Sz=0 --max-iter 5 --steps 1 --start-steps 2",
}
# Forked children have the kernels loaded already, so a kill costs milliseconds.
FORK = multiprocessing.get_context("fork")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module", params=PROBLEMS)
def undisturbed(request, tmp_path_factory):
    words = PROBLEMS[request.param].split()
    path = tmp_path_factory.mktemp("undisturbed") / "out.h5"
    status = main([*words, "-o", str(path)])
    return [*words, "-o", "out.h5"], status, mtbl.load(path)


def stop(words, number, steps, delay):
    """Start a run and signal it `delay` seconds after its `steps`-th step; gives the exit code."""
    receiver, sender = FORK.Pipe()

    def run():
        signal.signal(signal.SIGINT, signal.default_int_handler)
        receiver.close()
        seen = []

        def observe(*_, **__):
            seen.append(None)
            if len(seen) == steps:
                sender.send(None)
            # The run must not outpace its signal; but one that a finaliser has swallowed is
            # raised again only after this.
            if len(seen) > steps:
                sender.poll(60)

        ProgressBar.show = observe
        sys.exit(main(words))

    child = FORK.Process(target=run)
    child.start()
    sender.close()
    try:
        receiver.recv()
        time.sleep(delay)
        os.kill(child.pid, number)
        receiver.close()
        child.join(60)
        return child.exitcode
    finally:
        child.kill()


def assert_resumes(words, status, expected):
    assert main(words) == status
    found = mtbl.load("out.h5")
    assert np.allclose(found.energies, expected.energies, rtol=0, atol=1e-11)
    assert found.products == expected.products
    assert [s.iteration for s in found.history] == [s.iteration for s in expected.history]
    assert os.listdir() == ["out.h5"]
    return found


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_resumes_to_the_same_answer(undisturbed, number):
    words, status, expected = undisturbed
    rng = np.random.default_rng(number)
    steps = rng.integers(2, len(expected.history) - 1)
    assert stop(words, number, steps, rng.uniform(0, 0.02)) == 128 + number
    assert os.listdir() == ["out.h5.checkpoint"]
    saved = mtbl.load("out.h5.checkpoint")
    assert saved.stop_reason == "running"
    assert main(["show", "out.h5.checkpoint", "--no-plot"]) == 0
    found = assert_resumes(words, status, expected)
    # Only a run that took up the checkpoint has its times.
    assert found.history[len(saved.history) - 1].seconds == saved.history[-1].seconds


def test_sigkill_at_random_moments(undisturbed):
    words, status, expected = undisturbed
    words = [*words, "--checkpoint-every", "0"]
    rng = np.random.default_rng(0)
    done = 0
    for _ in range(6):
        if done + 4 > len(expected.history):
            break
        assert stop(words, signal.SIGKILL, 2, rng.uniform(0, 0.03)) == -signal.SIGKILL
        before, done = done, len(mtbl.load("out.h5.checkpoint").history)
        assert done > before
        assert len(os.listdir()) <= 2
    assert done > 0
    assert_resumes(words, status, expected)


@pytest.mark.parametrize("change", ["--delta 0.9", "--seed 1"])
def test_the_checkpoint_of_another_problem_is_refused_and_kept(capsys, change):
    words = [*CHAIN.split(), "-o", "out.h5"]
    stop(words, signal.SIGTERM, 2, 0)
    before = Path("out.h5.checkpoint").read_bytes()
    assert main([*words, *change.split()]) == 2
    assert "another problem" in capsys.readouterr().err
    assert Path("out.h5.checkpoint").read_bytes() == before


def test_the_version_1_checkpoint_still_opens(capsys):
    assert main(["show", str(Path(__file__).parents[1] / "data/checkpoint_v1.h5"), "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["stop_reason"] == "running"
    assert shown["energies"][0] == pytest.approx(-0.75 - np.sqrt(3) / 2)  # four Heisenberg spins


def test_a_run_outlives_checkpoints_that_cannot_be_written(capsys):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        status = main([*CHAIN.split(), "--checkpoint", "c.h5", "--checkpoint-every", "0"])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    out, err = capsys.readouterr()
    assert status == 0
    assert "could not write the checkpoint" in err
    assert "energy" in out
    assert os.listdir() == []
