"""Whole calls with and without each of our tuned routines; see `mtbl.compiler.switches`.

The switches act when the kernels are compiled, so each setting gets a process of its own. They are
timed in turn. Run as a program, this is such a process: it times the calls that it reads.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median
from typing import Any

import mtbl
from benchmarks import with_mtbl
from benchmarks.problems import PROBLEMS
from mtbl.compiler.switches import PARTS

KERNEL_PARTS = [part for part in PARTS if part not in ("gram", "cache", "linker")]
PAPER = {"method": "mtbl", "truncation": "paper", "symmetry": False, "block": 6, "verify": False}
PAPER_RUNS = {
    "Hubbard 8, three of the paper's restarts": ("hubbard", {"L": 8}, 32),
    "Antiferro 16, three of the paper's restarts": ("xxz", {"L": 16, "h": 1}, 16),
}
ROUNDS = {"full": 5, "smoke": 1}


def rows(size: str) -> Iterator[dict[str, Any]]:
    settings = ["", *KERNEL_PARTS, "gram", "all"]
    with ExitStack() as stack:
        workers = {plain: stack.enter_context(_worker(plain, size)) for plain in settings}
        for name in [*PROBLEMS[size], *PAPER_RUNS]:
            parts = KERNEL_PARTS + ["gram"] * (name in PAPER_RUNS)
            times = {plain: list[float]() for plain in ("", *parts, "all")}
            for seed in range(ROUNDS[size]):
                for plain, own in times.items():
                    own.append(_seconds(workers[plain], name, seed))
            tuned = times.pop("")
            title = name if name in PAPER_RUNS else PROBLEMS[size][name].title
            gains = {part: gain(tuned, without) for part, without in times.items()}
            yield {
                "problem": title,
                "seconds": median(tuned),
                **dict.fromkeys(settings[1:]),
                **gains,
            }


def gain(tuned: list[float], plain: list[float]) -> str:
    """The median share of the plain time that is saved."""
    return f"{median(1 - a / b for a, b in zip(tuned, plain, strict=True)):.0%}"


def _worker(plain: str, size: str) -> subprocess.Popen[str]:
    """It has compiled what it needs, and is idle."""
    command, pipe = [sys.executable, "-m", "benchmarks.numerics", size], subprocess.PIPE
    environment = os.environ | {"MTBL_PLAIN": plain}
    worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)
    for name in ("hubbard", "spin_half", next(iter(PAPER_RUNS))):
        _seconds(worker, name, 0)
    return worker


def _seconds(worker: subprocess.Popen[str], name: str, seed: int) -> float:
    assert worker.stdin and worker.stdout
    print(seed, name, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def _timed(size: str, name: str, seed: int) -> float:
    if name not in PAPER_RUNS:
        problem = PROBLEMS[size][name]
        return with_mtbl.solve(problem, problem.settings["mtbl"][-1], seed).seconds
    model, parameters, bond = PAPER_RUNS[name]
    H = mtbl.models.MODELS[model](**parameters | ({"L": 6} if size == "smoke" else {}))
    return with_mtbl.timed(H, 5, max_bond=bond, start_steps=10, max_iter=15, seed=seed, **PAPER)[1]


if __name__ == "__main__":
    for line in sys.stdin:
        seed, name = line.strip().split(" ", 1)
        print(_timed(sys.argv[1], name, int(seed)), flush=True)
