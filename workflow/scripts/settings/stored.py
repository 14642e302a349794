"""The results that only the scale full computes, and the check that they still fit the config."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mtbl.errors import InputError
from settings.catalogue import TWIN
from settings.load import Config, job_settings, jobs_of


def jobs(config: Config) -> list[str]:
    return [job for job, entry in jobs_of(config).items() if entry["stored"]]


def recomputed(config: Config) -> list[str]:
    """All at the scale full, and with backend=quimb the runs on it."""
    if config["scale"] == "full":
        return jobs(config)
    twins = [job for job in jobs(config) if Path(job).name.startswith(TWIN)]
    return twins if config["backend"] == "quimb" else []


def files(folder: str, job: str) -> list[str]:
    """A job's record and, for a run, its history."""
    endings = ("json", "csv") if job.startswith("solver/") else ("json",)
    return [f"{folder}/{job}.{ending}" for ending in endings]


def check(config: Config, folder: Path) -> None:
    for job in jobs(config):
        record = folder / f"{job}.json"
        if job in recomputed(config) or not record.exists():
            continue
        try:
            settings = json.loads(record.read_bytes())["settings"]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{record} is damaged: restore it, or run `make full`") from None
        if found := list(_differences(settings, job_settings(config, job))):
            raise InputError(
                f"{record} was computed with other settings: {'; '.join(found)}. Recompute it with "
                f"`make full ONLY={record.stem}`, or give it `stored: false` in the config"
            )


def _differences(stored: Any, wanted: Any, *path: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(wanted, dict):
        for key in stored | wanted:
            yield from _differences(stored.get(key), wanted.get(key), *path, key)
    elif stored != wanted:
        yield f"{'.'.join(path)} is {stored} there and {wanted} in the config"
