"""The whole solver on the plain twins, which numba's debugging switches select."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from mtbl.models import from_terms

CALLS = [
    {},
    {"method": "mtbl", "tol": 1e-10},
    {"method": "mtbl", "truncation": "paper", "symmetry": False, "max_bond": 4, "start_steps": 8},
    {"sigma": -9.0, "start_steps": 4},
]
PROGRAM = """
import json, sys
hop, calls = json.loads(sys.argv[1])
import mtbl
from mtbl.models.terms import plain_terms

terms = [(complex(*hop), [("S+", i), ("S-", i + 1)], "h.c.") for i in range(3)]
terms += [(0.3 + i / 5, [("Sz", i)]) for i in range(4)]
results = [mtbl.eigsh(plain_terms(terms, 4), 2, **options) for options in calls]
internals = ("compiler.cache", "compiler.linking", "tensors.gram")
internals += ("tensors.dense.blas", "tensors.dense.tiles")
assert not [name for name in internals if f"mtbl.{name}" in sys.modules]
print(json.dumps([r.energies.tolist() for r in results if r.converged]))
"""


def solve(hop, calls, **switches):
    command = [sys.executable, "-W", "error", "-c", PROGRAM, json.dumps([hop, calls])]
    run = subprocess.run(command, env=os.environ | switches, capture_output=True, text=True)
    assert not run.returncode, run.stderr
    terms = [(complex(*hop), [("S+", i), ("S-", i + 1)], "h.c.") for i in range(3)]
    terms += [(0.3 + i / 5, [("Sz", i)]) for i in range(4)]
    levels = np.linalg.eigvalsh(from_terms(terms, 4).to_dense())[:2]
    assert np.array(json.loads(run.stdout)) == pytest.approx(np.array([levels] * len(calls)))


@pytest.mark.parametrize("hop", [(1, 0), (0.6, 0.8)], ids=["real", "complex"])
def test_without_compiling(hop):
    solve(hop, CALLS, NUMBA_DISABLE_JIT="1")


def test_with_every_index_checked():
    solve((1, 0), CALLS, NUMBA_BOUNDSCHECK="1")


@pytest.mark.parametrize(
    ("version", "switches", "tuned"),
    [
        ("99.0.0", {}, 0),
        ("0.68.9", {"MTBL_PLAIN": "All"}, 0),
        ("0.68.9", {"MTBL_PLAIN": "blas, gram"}, -2),
        ("0.68.9", {}, None),
    ],
)
def test_the_switches(version, switches, tuned):
    program = f"import numba; numba.__version__ = {version!r}\n"
    program += "from mtbl.compiler.switches import PARTS, TUNED\n"
    program += f"assert len(TUNED) == len(PARTS[:{tuned}])"
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MTBL_", "NUMBA_"))}
    assert not subprocess.run(
        [sys.executable, "-c", program], env=environment | switches
    ).returncode


def test_an_unknown_part_is_named():
    command = [sys.executable, "-m", "mtbl", "solve", "--model", "xxz", "-L", "4"]
    run = subprocess.run(command, env=os.environ | {"MTBL_PLAIN": "svf"}, capture_output=True)
    assert (run.returncode, b"Traceback" in run.stderr) == (2, False)
    assert b"MTBL_PLAIN names 'svf'" in run.stderr
