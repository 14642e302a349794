"""What the command spares itself, and what it says, before the first step."""

import subprocess
import sys
from pathlib import Path

import numba
import numpy as np

import mtbl
from mtbl.precision import rounding
from mtbl.progress_bar import COMPILING

EXAMPLE = Path(__file__).parents[2] / "examples" / "heisenberg.yaml"
PROGRAM = """
import sys
from mtbl.cli import main
assert main(["solve", *sys.argv[1:], "-o", "out.h5", "--measure", "total_spin"]) == 0
assert "quimb" not in sys.modules
"""


def test_the_command_gives_the_library_s_levels_without_importing_quimb(tmp_path, seed_offset):
    command = [sys.executable, "-c", PROGRAM, EXAMPLE, f"--seed={seed_offset}"]
    subprocess.run(command, cwd=tmp_path, check=True)
    saved, direct = mtbl.load(tmp_path / "out.h5"), mtbl.eigsh(mtbl.models.xxz(12), 4, tol=1e-8)
    assert np.array_equal(saved.energies, direct.energies)
    assert np.allclose(saved.states[0].to_dense(), direct.states[0].to_dense())


def test_a_run_says_once_that_it_compiles(capsys):
    def miss_the_cache(*_):
        numba.njit(rounding)(1.0)

    mtbl.eigsh(mtbl.models.xxz(4), progress=True)  # whatever it has to compile
    capsys.readouterr()
    mtbl.eigsh(mtbl.models.xxz(4), progress=True)
    assert COMPILING not in capsys.readouterr().err
    mtbl.eigsh(mtbl.models.xxz(4), progress=True, observer=miss_the_cache)
    assert capsys.readouterr().err.count(COMPILING) == 1
