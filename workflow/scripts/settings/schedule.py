"""The order of the solver jobs, and what those still to run will cost."""

import json
import math
from pathlib import Path

from settings import stored
from settings.load import Config, job_settings, jobs_of

CHEAP_MINUTES = 5
"""The summary of the cost names the jobs that take longer."""
LONG_MINUTES, LONG_RUN_THREADS = 2, 4
"""A block has four to six states, and each can take a thread."""
FIRST = 1000
"""The priority of jobs that take seconds, such as figures."""


def priority(config: Config, job: str) -> int:
    """The longest first, so that short jobs fill the cores at the end."""
    jobs = jobs_of(config)
    return 1 + sorted(jobs, key=lambda name: jobs[name]["minutes"]).index(job)


def threads(run: Config) -> int:
    """Only stored runs outlast the others, and only filtered MTBL has work for several threads."""
    is_long = run["stored"] and run["minutes"] >= LONG_MINUTES
    return LONG_RUN_THREADS if is_long and run.get("protocol") == "adaptive" else 1


def runtime(minutes: float) -> int:
    """Minutes to ask a cluster for, with room for a slower node."""
    return math.ceil(3 * minutes) + 5


def is_current(record: Path, settings: Config, code: str | None) -> bool:
    try:
        content = json.loads(record.read_bytes())
    except (OSError, ValueError):
        return False
    return bool(content["settings"] == settings and code in (None, content["provenance"]["code"]))


def cost_summary(config: Config, runs: Path, code: str, repeats: int, cores: int) -> str:
    """Of the runs with no current result under `runs`, each with `repeats` more seeds."""
    pending, recomputed = {}, stored.recomputed(config)
    for job, entry in jobs_of(config).items():
        name = Path(job).name
        # A study's code has a digest of its own, so its settings alone decide here.
        its_code = code if job.startswith("solver/") else None
        is_computed = not entry["stored"] or job in recomputed
        for repeat in range(0 if is_computed else 1, 1 + repeats * entry["repeat"]):
            record = runs / (f"seeds/{name}.{repeat}.json" if repeat else f"{job}.json")
            if not is_current(record, job_settings(config, job, repeat), its_code):
                pending[record.stem] = entry
    if not pending:
        return "Every solver run is up to date."
    minutes = {name: run["minutes"] for name, run in pending.items()}
    total = sum(minutes.values())
    lines = [
        f"Solver runs to do: {len(pending)}, about {duration(total)} of CPU, or "
        f"{duration(max(total / cores, *minutes.values()))} on {cores} core(s); at most "
        f"{max(run['mem_mb'] for run in pending.values())} MB a job."
    ]
    lines += [f"  {name}: {duration(m)}" for name, m in minutes.items() if m >= CHEAP_MINUTES]
    return "\n".join(lines)


def duration(minutes: float) -> str:
    if minutes >= 2 * 24 * 60:
        return f"{minutes / (24 * 60):.0f} days"
    return f"{minutes / 60:.0f} h" if minutes >= 180 else f"{math.ceil(minutes)} min"
