"""The levels that the races are judged by. No solver in a race sees them."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from benchmarks.entries import installed_version
from benchmarks.problems import PROBLEMS


def rows(size: str) -> Iterator[dict[str, Any]]:
    for name, problem in PROBLEMS[size].items():
        if problem.reference is None:
            levels, source = problem.exact_levels(), "Bethe ansatz"
        elif installed_version("block2"):
            solve = import_module("benchmarks.with_block2").solve
            levels = solve(problem, problem.reference, 0, su2=True).energies
            source = f"block2, SU(2), bond {problem.reference.bond}"
        else:
            continue
        for number, energy in enumerate(sorted(levels)):
            yield {"problem": name, "level": number, "energy": repr(float(energy)), "by": source}
