"""quimb, imported when it is first needed."""

import sys
from functools import cache
from importlib import import_module
from threading import Timer
from typing import Any

PATIENCE = 6.0
"""Seconds. A usual import takes one to three."""
NOTICE = "mtbl: importing quimb, which compiles code of its own the first time"


@cache
def quimb_tensor() -> Any:
    timer = Timer(PATIENCE, _explain)
    timer.start()
    try:
        return import_module("quimb.tensor")
    finally:
        timer.cancel()


def _explain() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        sys.stderr.write(NOTICE + "\n")
