"""The states of the small systems against iterations."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from figures import style
from records import describe
from records.dataset import Dataset
from records.run import ROUNDING, Run

RELATIVE_ERROR = "Relative energy error"
VARIANCE = "Energy variance"
ITERATIONS = {"plm": "Krylov vectors", "trl": "Krylov vectors", "mtbl": "Block iterations"}
SMALLEST = 1e-30
"""Values are clipped here, so that an exact zero has a logarithm."""
EXACT_AT_THIS_BOND = 1e-13
"""A truncated state with a smaller relative error has lost nothing but rounding."""


def stalls(figure: Figure, data: Dataset, *runs: Run) -> None:
    for axes, run in _panel_for_each(figure, data, runs):
        plot_states(axes, run, run.iterations, run.ritz_errors, RELATIVE_ERROR)
        _plot_beside(axes, run, run.errors, style.THIN)
    keys = [style.key("Ritz value"), style.key(r"$\langle H \rangle$ of the MPS", **style.THIN)]
    style.legend(figure, figure.axes[0], keys, columns=4 if len(runs) == 1 else 7)


def errors_and_optimum(figure: Figure, data: Dataset, run: Run) -> None:
    [(axes, run)] = _panel_for_each(figure, data, [run])
    plot_states(axes, run, run.iterations, run.errors, RELATIVE_ERROR)
    lows, highs = run.optimum("low"), run.optimum("high")
    exact = highs <= EXACT_AT_THIS_BOND
    keys = [style.key("optimum", **style.DASHED)] if not exact.all() else []
    for state in np.flatnonzero(~exact):
        # Where states share a line, offset dashes let each colour show.
        sharing = np.flatnonzero(highs == highs[state]).tolist()
        dashes = {"linestyle": (6 * sharing.index(int(state)), (4, 6 * len(sharing) - 4))}
        colour = style.series(int(state), 1)["color"]
        axes.axhline(highs[state], color=colour, **style.DASHED | dashes)
    if exact.any():
        axes.axhline(ROUNDING, color=style.GREY, linestyle=":")
        keys.append(style.key("rounding", linestyle=":"))
    # A multiplet's members truncate differently, so its optimum is a range.
    ranges = sorted({(a, b) for a, b in zip(lows[~exact], highs[~exact], strict=True) if b > 2 * a})
    for place, (low, high) in enumerate(ranges):
        x = run.iterations[-1] * (1.05 + 0.07 * place)
        states = run.levels[highs == high]
        name = f"{states[0]} to {states[-1]}" if len(states) > 1 else str(states[0])
        colour = style.GREY if len(states) > 1 else style.series(int(states[0]), 1)["color"]
        axes.plot([x, x], [low, high], color=colour, marker="_", markersize=9)
        text = f"optima, state{'s' * (len(states) > 1)} {name}"
        axes.text(
            x, 2 * highs.max(), text, rotation=90, ha="center", size=style.SMALL, clip_on=True
        )
    style.legend(figure, axes, keys, columns=3)


def shift_invert(figure: Figure, data: Dataset, *runs: Run) -> None:
    keys = []
    for axes, run in _panel_for_each(figure, data, runs):
        plot_states(axes, run, run.iterations, run.variances, VARIANCE)
        with contextlib.suppress(KeyError):  # only a probed run has this column
            _plot_beside(axes, run, run.column("compressed_variance"), style.DASHED)
            keys = [style.key("compressed residual", **style.DASHED)]
    style.legend(figure, figure.axes[0], keys, columns=4 if keys else 3 * len(runs))


def compression_errors(figure: Figure, data: Dataset, run: Run) -> None:
    [(axes, run)] = _panel_for_each(figure, data, [run])
    values = np.maximum(run.column("compression_error"), ROUNDING)
    plot_states(axes, run, run.iterations, values, "Relative compression error")
    style.legend(figure, axes, [], columns=3)


def plot_states(axes: Axes, run: Run, x: np.ndarray, values: np.ndarray, label: str) -> None:
    """A line for each state, through the steps that have a value."""
    for state, level in enumerate(run.levels):
        known = np.isfinite(values[:, state])
        look = style.series(state, known.sum())
        axes.plot(x[known], values[known, state].clip(SMALLEST), label=f"state {level}", **look)
    axes.set(yscale="log", ylabel=label)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _plot_beside(axes: Axes, run: Run, values: np.ndarray, look: dict[str, Any]) -> None:
    for state, column in enumerate(values.T):
        known, colour = np.isfinite(column), style.series(state, 1)["color"]
        axes.plot(run.iterations[known], column[known].clip(SMALLEST), color=colour, **look)


def _panel_for_each(
    figure: Figure, data: Dataset, runs: Sequence[Run]
) -> Iterator[tuple[Axes, Run]]:
    shared = describe.shared_departures(runs)
    row = style.panels(figure, len(runs), sharey=True)
    for axes, run, letter in zip(row, runs, "abc", strict=False):
        axes.set_title(f"({letter}) " * (len(runs) > 1) + describe.title(run))
        axes.set_xlabel(ITERATIONS[run.solver["method"]])
        if data.is_stored(run.name):
            style.mark_stored(axes)
        if own := [text for text in run.departures if text not in shared]:
            style.tag_panel(axes, f"Unlike the paper: {', '.join(own)}")
        yield axes, run
        axes.label_outer()
