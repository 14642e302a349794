"""One solver on one problem, at each of its settings."""

from collections.abc import Iterator
from importlib import import_module
from statistics import median
from typing import Any

from benchmarks.entries import ENTRIES, installed_version
from benchmarks.problems import PROBLEMS, Outcome
from records.write import peak_bytes

SEEDS = 3
ENOUGH_SECONDS = 8
"""No further seed starts once a setting's runs have taken this long."""


def rows(name: str, size: str) -> Iterator[dict[str, Any]]:
    entry = ENTRIES[name]
    if not installed_version(entry.solver):
        return
    solve = import_module(f"benchmarks.with_{entry.solver}").solve
    # A small run first, so that no solver is timed while it loads or compiles.
    small, problem = PROBLEMS["smoke"][entry.problem], PROBLEMS[size][entry.problem]
    solve(small, small.settings[entry.settings][0], 0, **entry.options)
    # The peak of memory only rises, so the small bonds go first.
    for setting in sorted(problem.settings[entry.settings], key=lambda setting: setting.bond):
        runs: list[Outcome] = []
        while len(runs) < SEEDS and sum(run.seconds for run in runs) < ENOUGH_SECONDS:
            runs.append(solve(problem, setting, len(runs), **entry.options))
        yield {
            "entry": name,
            "bond": setting.bond,
            "tol": setting.tol,
            "schedule": " ".join(f"{key}={value}" for key, value in setting.schedule.items()),
            "runs": len(runs),
            "seconds": median(run.seconds for run in runs),
            "energies": [sorted(run.energies) for run in runs],
            "overlap": max(run.overlap for run in runs),
            "megabytes": peak_bytes() / 1e6,
        }
