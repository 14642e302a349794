"""quimb, imported when it is first needed."""

import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from threading import Timer
from typing import Any

from mtbl.writable import cache_places, is_writable

PATIENCE = 6.0
"""Seconds. A usual import takes one to three."""
NOTICE = "mtbl: importing quimb, which compiles code of its own the first time"


@cache
def quimb_tensor() -> Any:
    if "quimb" not in sys.modules and not _can_cache("quimb"):
        os.environ.setdefault("QUIMB_NUMBA_CACHE", "off")  # or its import would fail
    timer = Timer(PATIENCE, _explain)
    timer.start()
    try:
        return import_module("quimb.tensor")
    finally:
        timer.cancel()


def _can_cache(package: str) -> bool:
    spec = find_spec(package)
    folder = Path(spec.origin).parent if spec and spec.origin else Path()
    return any(map(is_writable, cache_places(folder, "numba")))


def _explain() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        sys.stderr.write(NOTICE + "\n")
