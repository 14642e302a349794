"""The YAML files beside config.yaml, which describe the paper and change no computation."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

WORKFLOW = Path(__file__).resolve().parents[2]
TWIN = "quimb_"
"""Before a run's name: the same run on the quimb backend."""
SAFE_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
"""The compiled one, if there is one, is ten times as fast."""


def read_catalogue(name: str) -> Any:
    return yaml.load((WORKFLOW / f"{name}.yaml").read_text(encoding="utf-8"), SAFE_LOADER)


def matching(patterns: Iterable[str], names: Iterable[str]) -> list[str]:
    """The names that a figure's `runs` stand for, in the order of the patterns."""
    names = list(names)
    return [name for pattern in patterns for name in names if fnmatchcase(name, pattern)]
