"""Everything that `mtbl solve` decides before the solver starts."""

import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from mtbl.cli import build_parser, main
from mtbl.cli.flags import given_flags
from mtbl.cli.problem import read_problem
from mtbl.solver.options import Options

XXZ = ["--model", "xxz", "-L", "4"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def problem(*words):
    args = build_parser().parse_args(["solve", *words])
    return read_problem(args.problem, given_flags(args))


def test_a_file_saved_on_windows_and_flags_that_override_it():
    text = "Model: XXZ\r\nl: '4'\r\nSpin: 3/2\r\nTOL: 1e-6\r\nk: 2\r\nsector: {sz: 1}\r\n"
    Path("my problem.yaml").write_text(text, encoding="utf-16", newline="")
    flags = ["-k", "3", "--SIGMA", "-1e-3", "--Max_Bond=8", "--h", "[0, 1, 0, -1]", "--periodic"]
    assert problem("my problem.yaml", *flags).values == {
        "model": "xxz",
        "L": 4,
        "spin": 1.5,
        "h": [0, 1, 0, -1],
        "periodic": True,
        "tol": 1e-6,
        "k": 3,
        "sector": {"Sz": 1},
        "sigma": -1e-3,
        "max_bond": 8,
    }


@pytest.mark.parametrize(
    ("text", "sector"),
    [
        ("N=4,Sz=-0.5", {"N": 4, "Sz": -0.5}),
        ("n=4 sz=1/2", {"N": 4, "Sz": 0.5}),
        ("[{Sz: 0}, {Sz: 1}]", [{"Sz": 0}, {"Sz": 1}]),
    ],
)
def test_sector_flag(text, sector):
    assert problem(*XXZ, "--sector", text).options().sector == sector


@pytest.mark.parametrize("name", [f.name for f in fields(Options) if isinstance(f.default, bool)])
def test_a_switch_takes_no_value_and_can_be_turned_off(name):
    Path("p.yaml").write_text("model: xxz\nL: 4")
    flag = name.replace("_", "-")
    assert problem(f"--{flag}", "p.yaml").values[name] is True
    assert problem(f"--no-{flag}", "p.yaml").values[name] is False


def test_a_list_of_charges_to_use():
    Path("p.yaml").write_text("model: hubbard\nL: 4\nsymmetry: [N]")
    assert list(problem("p.yaml").options().symmetry) == ["N"]
    assert list(problem("p.yaml", "--symmetry-only", "N, Sz").options().symmetry) == ["N", "Sz"]


def test_a_start_is_found_beside_the_problem_file():
    Path("sub").mkdir()
    Path("sub/p.yaml").write_text("model: xxz\nL: 4\nv0: first run.h5")
    assert Path(problem("sub/p.yaml").values["v0"]) == Path("sub/first run.h5")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "model: xxz\nL: 4\ndetla: 1",
            "line 3: unknown key 'detla'; the nearest valid name is 'delta'",
        ),
        ("model: j1j2\nL: 4\nJ: 1", "line 3: unknown j1j2 parameter 'J'"),
        ("model: xxz\nL: 4\nl: 5", "line 3: the key 'L' is repeated"),
        ("model: xxz\nL: 4\nh: 0,5", "line 3: h is ambiguous"),
        ("model: xxz\nL: 4\nh: [1, 2]", "line 3: h must be one number, or 4"),
        ("model: xxz\nL: 4\nk: 0", "line 3: k must be"),
        ("model: xxz\nL: 1e9", "line 2: L: 1000000000 is greater than the maximum"),
        ("model: xzz\nL: 4", "line 1: unknown model 'xzz'; the nearest valid name is 'xxz'"),
        ("L: 4\nterms:\n- [1, [[Sz, 0]]]\n- [1, [[Sz, 4]]]", "line 4: term 2: a site must be"),
        ("L: 4\nterms:\n- [1, [[Szz, 0]]]", "line 3: term 1: a spin site has no operator 'Szz'"),
        ("L: 4\nterms:\n- [0,5, [[Sz, 0]]]", "line 3: 0,5 is ambiguous"),
        ("model: xxz", "L is missing"),
        ("L: 4", "no Hamiltonian"),
        ("", "empty"),
    ],
)
def test_bad_files(capsys, text, cause):
    Path("p.yaml").write_text(text)
    assert main(["solve", "p.yaml", "-o", "out.h5", "--json"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert "p.yaml" in err
    assert cause in err
    assert list(Path().iterdir()) == [Path("p.yaml")]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--maxbond", "8"], "nearest valid name is '--max-bond'"),
        (["--J", "nan"], "--J: J must be finite"),
        (["--sector", "Sz=0,5"], "ambiguous"),
        (["-L", "6"], "more than once"),
        (["-h", "1"], "the field is --h"),
        (["-o", "missing/out.h5"], "there is no folder"),
        (["-o", ""], "empty"),
        (["-o", "taken"], "--overwrite"),
        (["-o", "out.h5", "--checkpoint", "./out.h5"], "both the output and the checkpoint"),
        (["--v0", "taken"], "not an mtbl file"),
        (["missing.yaml"], "No such file"),
    ],
)
def test_bad_flags(capsys, flags, cause):
    Path("taken").write_text("mine")
    assert main(["solve", *XXZ, *flags]) == 2
    assert cause in capsys.readouterr().err
    assert Path("taken").read_text() == "mine"


def test_help_and_refusals_import_nothing_slow():
    script = (
        "import sys; from mtbl.cli import main\n"
        "assert main(['solve', '--help']) == 0\n"
        f"assert main(['solve', *{XXZ}, '-o', 'missing/out.h5']) == 2\n"
        "assert not {'quimb', 'numba', 'matplotlib', 'snakemake'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "--model hubbard" in done.stdout
