"""`mtbl solve` and `mtbl show` from end to end."""

import errno
import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.analysis.plot import draw
from mtbl.cli import main
from mtbl.progress_bar import ProgressBar

EXAMPLES = Path(__file__).parents[2] / "examples"
CHAIN = ["solve", "--model", "xxz", "-L", "6", "--h", "0.1", "-k", "2"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lowest(H, k):
    return np.linalg.eigvalsh(H.to_dense())[:k]


def test_solve_then_show(capsys):
    assert main([*CHAIN, "-o", "my result.h5", "--seed", "7"]) == 0
    table, log = capsys.readouterr()
    energies = [float(line.split()[1]) for line in table.splitlines()[1:3]]
    assert np.allclose(energies, lowest(mtbl.models.xxz(6, h=0.1), 2), rtol=0, atol=1e-9)
    assert "bond" in log
    assert not {"\r", "\x1b"} & set(log)
    assert os.listdir() == ["my result.h5"]
    parameters = mtbl.load("my result.h5").parameters
    assert parameters["seed"] == 7
    assert parameters["hamiltonian"] == {"model": "xxz", "L": 6, "h": 0.1}

    assert main(["show", "my result.h5"]) == 0
    assert capsys.readouterr().out == table
    assert Path("my result.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_show_replaces_only_its_own_plots(capsys, monkeypatch, kind):
    # An empty figure is marked like a full one, and takes a hundredth of the time.
    monkeypatch.setattr("mtbl.analysis.plot.draw", lambda *_: None)
    show = ["show", str(Path(__file__).parents[1] / "data/result_v1.h5"), "-o", f"plot.{kind}"]
    Path(f"plot.{kind}").write_text("mine")
    assert main(show) == 2
    assert Path(f"plot.{kind}").read_text() == "mine"
    assert main([*show, "--overwrite"]) == 0
    assert main(show) == 0
    capsys.readouterr()
    monkeypatch.setattr("mtbl.analysis.plot.draw", draw)
    assert main([*show, "--states", "99"]) == 2
    assert "states must be" in capsys.readouterr().err


def test_terms_with_a_flux_match_the_two_particle_matrix(capsys):
    assert main(["solve", str(EXAMPLES / "flux_ring.yaml"), "--json", "-q"]) == 0
    out, err = capsys.readouterr()
    hop = -np.eye(4, k=1, dtype=complex)
    hop[0, 3] = -0.8 + 0.6j
    hop += hop.conj().T
    pairs = [(i, j) for i in range(4) for j in range(i + 1, 4)]
    e = np.eye(4)
    basis = np.array([np.kron(e[i], e[j]) - np.kron(e[j], e[i]) for i, j in pairs]) / np.sqrt(2)
    matrix = basis @ (np.kron(hop, e) + np.kron(e, hop)) @ basis.T
    matrix += np.diag([1.5 * (pair == (1, 2)) for pair in pairs])
    assert np.allclose(json.loads(out)["energies"], np.linalg.eigvalsh(matrix)[:3])
    assert err == ""


def test_a_small_bond_exits_3_and_its_result_can_be_refined(capsys):
    assert main([*CHAIN, "--max-bond", "4", "--tol", "1e-10", "-o", "rough.h5", "--json"]) == 3
    out, err = capsys.readouterr()
    assert json.loads(out)["converged"] is False
    assert "max_bond" in err
    assert main([*CHAIN, "--v0", "rough.h5", "-o", "rough.h5", "--overwrite"]) == 0
    assert np.allclose(mtbl.load("rough.h5").energies, lowest(mtbl.models.xxz(6, h=0.1), 2))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--model xxz -L 2 -k 5", "dimension"),
        ("--model xxz -L 4 --sector Sz=7", "Sz"),
        ("--model ising -L 4 --sector Sz=0", "conserve"),
        ("-L 2 --terms [[1,[[S+,0]]]]", "Hermitian"),
        ("--model xxz -L 100 --max-bond 100000", "GiB"),
        ("--model xxz -L 20 --max-memory 1e-6", "GiB"),
    ],
)
def test_the_solvers_refusals_exit_2_and_leave_nothing(capsys, flags, cause):
    assert main(["solve", *flags.split(), "-o", "out.h5"]) == 2
    assert cause in capsys.readouterr().err
    assert os.listdir() == []


def test_a_failing_final_write_saves_elsewhere(capsys, monkeypatch):
    Path("full").mkdir()
    save = mtbl.Result.save

    def save_unless_full(result, path, overwrite=False):
        if Path(path).parent.name == "full":
            raise OSError(errno.ENOSPC, "No space left on device")
        save(result, path, overwrite)

    monkeypatch.setattr(mtbl.Result, "save", save_unless_full)
    assert main([*CHAIN, "-o", "full/out.h5", "--json"]) == 4
    out, err = capsys.readouterr()
    printed = json.loads(out)
    assert "No space left" in err
    assert list(mtbl.load(printed["output"]).energies) == printed["energies"]


def test_an_output_that_appears_during_the_run_is_kept(monkeypatch):
    monkeypatch.setattr(ProgressBar, "show", lambda *_, **__: Path("out.h5").write_text("theirs"))
    assert main([*CHAIN, "-o", "out.h5"]) == 4
    assert Path("out.h5").read_text() == "theirs"
    (rescued,) = Path().glob("mtbl-rescued-*.h5")
    assert mtbl.load(rescued).converged


def test_a_closed_pipe_loses_nothing(monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as out, open(os.dup(writer), "w") as err, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert main([*CHAIN, "-o", "out.h5"]) == 0
    assert mtbl.load("out.h5").converged


def test_a_terminal_gets_one_live_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert main(CHAIN) == 0
    *drawn, wiped, last = capsys.readouterr().err.split("\r")
    assert any("bond" in line for line in drawn)
    assert all("\n" not in line for line in drawn)
    assert wiped.isspace()
    assert last.startswith("The states")
