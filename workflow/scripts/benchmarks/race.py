"""One solver on one problem, at each of its settings."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from statistics import median
from typing import Any

from benchmarks.entries import ENTRIES, Entry, installed_version
from benchmarks.problems import PROBLEMS, Outcome, Setting
from records.write import peak_bytes

SEEDS = 3
ENOUGH_SECONDS = 8
"""No further seed starts once a setting's runs have taken this long."""


def rows(name: str, size: str) -> Iterator[dict[str, Any]]:
    entry = ENTRIES[name]
    if not installed_version(entry.solver):
        return
    solve, settings = solver(entry, size), PROBLEMS[size][entry.problem].settings[entry.settings]
    # The peak of memory only rises, so the small bonds go first.
    for setting in sorted(settings, key=lambda setting: setting.bond):
        runs: list[Outcome] = []
        while len(runs) < SEEDS and sum(run.seconds for run in runs) < ENOUGH_SECONDS:
            runs.append(solve(setting, len(runs)))
        yield {
            "entry": name,
            **described(setting),
            "runs": len(runs),
            "seconds": median(run.seconds for run in runs),
            "energies": [sorted(run.energies) for run in runs],
            "overlap": max(run.overlap for run in runs),
            "megabytes": peak_bytes() / 1e6,
        }


def solver(entry: Entry, size: str) -> Callable[[Setting, int], Outcome]:
    """It has made a small run, so that it is not timed while it loads or compiles."""
    solve = partial(import_module(f"benchmarks.with_{entry.solver}").solve, **entry.options)
    small = PROBLEMS["smoke"][entry.problem]
    solve(small, small.settings[entry.settings][0], 0)
    return partial(solve, PROBLEMS[size][entry.problem])


def described(setting: Setting) -> dict[str, Any]:
    schedule = " ".join(f"{key}={value}" for key, value in setting.schedule.items())
    return {"bond": setting.bond, "tol": setting.tol, "schedule": schedule}
