"""Write a job's result as JSON and its history as CSV, with where they came from."""

import csv
import json
import math
import os
import platform
import subprocess
import sys
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from mtbl.history import Step
from mtbl.storage import versions
from settings.catalogue import WORKFLOW
from settings.sources import digest

STEP_COLUMNS = ("phase", "iteration", "products", "seconds", "bond")
STATE_COLUMNS = ("state", "energy", "variance", "ritz_value", "locked")


def write_record(path: Path, settings: dict[str, Any], code: str, **results: Any) -> None:
    record = {"settings": settings, **results, "provenance": _provenance(code)}
    # One line a key: short enough to read, and to diff.
    lines = (f" {json.dumps(key)}: {json.dumps(_plain(value))}" for key, value in record.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def write_history(path: Path, history: Sequence[Step]) -> None:
    extras = sorted({name for step in history for name in step.extras})
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*STEP_COLUMNS, *STATE_COLUMNS, *extras])
        for step in history:
            shared = [step.phase, step.iteration, step.products, f"{step.seconds:.2f}", step.bond]
            for i, energy in enumerate(step.energies):
                own = [
                    _cell(energy, ""),
                    _cell(step.variances[i], ".4e"),
                    _cell(step.ritz_values[i], ""),
                    int(step.locked[i]),
                    *(_cell(step.extras[x][i], ".4e") if x in step.extras else "" for x in extras),
                ]
                writer.writerow([*shared, i, *own])


def _cell(value: float, spec: str) -> str:
    return "" if math.isnan(value) else format(float(value), spec)


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _provenance(code: str) -> dict[str, Any]:
    return {
        "commit": _commit(),
        "code": code,
        "versions": versions(),
        "hardware": f"{_processor()}, {os.cpu_count()} cores, {platform.system()}",
        "machine": _machine(),
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "cpu_seconds": round(time.process_time(), 1),
        "peak_mb": round(peak_bytes() / 1e6),
    }


def _commit() -> str | None:
    if not (WORKFLOW.parent / ".git").exists():  # not that of some enclosing repository
        return None

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.check_output(command, cwd=WORKFLOW, text=True).strip()

    try:
        changed = git("status", "--porcelain", ".", "../Snakefile")
        return git("rev-parse", "--short=12", "HEAD") + ("+changes" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        return None


def _processor() -> str:
    return _cpuinfo().get("model name") or platform.processor() or platform.machine()


def _machine() -> str:
    """A digest of what decides the rounding: BLAS picks its kernels by the processor's features."""
    features = [_cpuinfo().get(key) for key in ("model", "cache size", "flags", "Features")]
    return digest([_processor(), platform.platform(), *features])


def _cpuinfo() -> dict[str, str]:
    file = Path("/proc/cpuinfo")
    pairs = (
        line.partition(":") for line in (file.read_text() if file.exists() else "").split("\n")
    )
    return {key.strip(): value.strip() for key, _, value in pairs}


def peak_bytes() -> int:
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
