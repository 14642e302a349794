"""Show how a run is going: a live bar in a terminal or a notebook, plain lines in a log."""

import contextlib
import math
import os
import sys
import time
from typing import Any, Self, TextIO

import numpy as np
from tqdm import tqdm

from mtbl.errors import InputError
from mtbl.history import Step

LOG_SECONDS = 2.0
"""Between a log's lines within one phase."""
STARTING = "Starting"
COMPILING = "Compiling the kernels for this machine, once; it takes a minute or two"


class ProgressBar:
    """`wanted` is eigsh's `progress`: True, False, or None for a bar if somebody is watching."""

    def __init__(self, wanted: bool | None) -> None:
        if wanted is not None and not isinstance(wanted, bool | np.bool_):
            raise InputError(f"progress must be True, False or None, not {wanted!r}")
        self._screen = _screen(asked=bool(wanted)) if wanted or wanted is None else None
        self._logs = bool(wanted) and self._screen is None
        self._bar: _Bar | None = None
        self._start, self._has_told_of_compiling = math.nan, False
        self._phase, self._logged_at = "", -math.inf

    def __enter__(self) -> Self:
        if self._screen is not None:
            self._bar = _Bar(
                desc=STARTING,
                total=1.0,
                file=self._screen,
                bar_format="{desc}",
                leave=False,
                # Cut to the terminal, since a line that wraps cannot be redrawn.
                dynamic_ncols=_has_width(self._screen),
            )
        return self

    def show_compiling(self) -> None:
        if self._bar is not None:
            self._bar.bar_format = "{desc}"
            self._bar.set_description_str(COMPILING)
        elif self._logs and not self._has_told_of_compiling:
            self._has_told_of_compiling = True
            _log(COMPILING)

    def __exit__(self, *_: Any) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, step: Step, goal: float) -> None:
        """Report a step. `goal` is the variance at which a state is done."""
        if self._bar is not None:
            self._bar.bar_format = "|{bar:10}| {desc}"
            self._bar.n = self._share(step, goal)
            self._bar.set_description_str(describe(step))
        elif self._logs and (
            step.phase != self._phase or time.monotonic() - self._logged_at >= LOG_SECONDS
        ):
            self._phase, self._logged_at = step.phase, time.monotonic()
            _log(describe(step))

    def _share(self, step: Step, goal: float) -> float:
        """How far the variances have fallen towards the goal, in decades: steps have no total."""
        goal = max(goal, sys.float_info.min)
        decades = np.log10(np.maximum(step.variances, goal)) - math.log10(goal)
        if math.isnan(self._start) and np.isfinite(decades).any():
            self._start = max(float(np.nanmax(decades)), 1.0)
        shares = np.clip(np.nan_to_num(1 - decades / self._start), 0, 1)
        return float(shares.sum() / max(len(shares), 1))  # a window may hold no level yet


class _Bar(tqdm):
    monitor_interval = 0  # no background thread: each step redraws


def _log(line: str) -> None:
    # A closed pipe or a full log must not end a run.
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(line + "\n")
        sys.stderr.flush()


def cleared() -> contextlib.AbstractContextManager[None]:
    """A block in which any bar is off the screen, so that a message has its own line."""
    return _Bar.external_write_mode(file=sys.stderr)


def describe(step: Step) -> str:
    parts = [f"{step.seconds:.1f} s", f"{step.phase} {step.iteration}", f"bond {step.bond}"]
    parts.append(f"{np.sum(step.locked)}/{len(step.locked)} done")
    if np.isfinite(step.variances).any():
        parts.append(f"var {np.nanmax(step.variances):.0e}")
    if np.isfinite(step.energies).any():
        parts.append(f"E0 {np.nanmin(step.energies):.11g}")
    return "  ".join(parts)


def _screen(asked: bool) -> TextIO | None:
    """Where a line can be redrawn, if anywhere."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(kernel := getattr(shell, "kernel", None), "get_parent"):
        # A notebook that is executed in a batch takes no input, and has nobody watching.
        watched = kernel.get_parent().get("content", {}).get("allow_stdin")  # type: ignore[union-attr]
        return sys.stdout if asked or watched else None  # a notebook paints stderr red
    with contextlib.suppress(ValueError, AttributeError):  # closed, or missing
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            return sys.stderr
    return None


def _has_width(stream: TextIO) -> bool:
    try:
        return stream.isatty() and min(os.get_terminal_size(stream.fileno())) > 0
    except (OSError, ValueError):
        return False
