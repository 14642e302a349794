"""The command line that every computing job shares."""

import argparse
import json
from pathlib import Path
from typing import Any, NamedTuple


class Job(NamedTuple):
    settings: dict[str, Any]
    code: str
    """A digest of the sources that the job uses."""
    record: Path
    checkpoints: Path | None
    max_memory: float | None = None
    """The job's limit in GiB, as mtbl.eigsh takes it."""
    threads: int = 1


def _gib(megabytes: str) -> float:
    return float(megabytes) * 1e6 / 2**30


def read_job() -> Job:
    parser = argparse.ArgumentParser()
    parser.add_argument("settings", type=json.loads)
    parser.add_argument("code")
    parser.add_argument("record", type=Path)
    parser.add_argument("--checkpoints", type=Path)
    parser.add_argument("--memory", dest="max_memory", type=_gib, metavar="MB")
    parser.add_argument("--threads", type=int, default=1)
    return Job(**vars(parser.parse_args()))
