"""The states of the small systems against iterations."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from figures import style
from records import describe
from records.dataset import Dataset
from records.run import ROUNDING, Run
from settings.catalogue import read_catalogue

RELATIVE_ERROR = "Relative energy error"
VARIANCE = "Energy variance"
ITERATIONS = {"plm": "Krylov vectors", "trl": "Krylov vectors", "mtbl": "Block iterations"}
SMALLEST = 1e-30
"""Values are clipped here, so that an exact zero has a logarithm."""
EXACT_AT_THIS_BOND = 1e-13
"""A truncated state with a smaller relative error has lost nothing but rounding."""
OPTIMUM: dict[str, Any] = {"markerfacecolor": "white", "markersize": 8, "linestyle": "none"}


def stalls(figure: Figure, data: Dataset, *runs: Run) -> None:
    keys = [key for axes, run in panel_for_each(figure, runs) for key in plot_stall(axes, run)]
    style.legend(figure, figure.axes[0], keys[:1], columns=3 * len(runs))


def plot_stall(axes: Axes, run: Run) -> list[Line2D]:
    """The Ritz values, above the accuracy that the bond allows unless that is rounding."""
    plot_states(axes, run, run.iterations, run.ritz_errors, RELATIVE_ERROR)
    allowed = run.optimum("high").max()
    return [style.mark(axes, allowed, "the bond's limit")] if allowed > EXACT_AT_THIS_BOND else []


def errors_and_optimum(figure: Figure, data: Dataset, run: Run) -> None:
    [(axes, run)] = panel_for_each(figure, [run])
    plot_states(axes, run, run.iterations, run.errors, RELATIVE_ERROR)
    optima = np.array(run.record.get("own_optimum", run.optimum("high")), float)
    if (optima <= EXACT_AT_THIS_BOND).all():
        key = style.mark(axes, ROUNDING, "rounding")
    else:
        for state, optimum in enumerate(optima):
            look = style.series(state, 1) | OPTIMUM
            axes.plot(run.iterations[-1] * (1.04 + 0.03 * state), optimum, **look)
        key = style.key("exact, cut to $M$", marker="o", **OPTIMUM)
    style.legend(figure, axes, [key], columns=3)


def shift_invert(figure: Figure, data: Dataset, *runs: Run) -> None:
    for axes, run in panel_for_each(figure, runs):
        plot_states(axes, run, run.iterations, run.variances, VARIANCE)
        key = style.mark(axes, read_catalogue("paper")["shifted_variance"], "the paper")
        shift = f"Shift-and-invert at ${run.solver['sigma']:g}$"
        axes.set_title(axes.get_title("left").replace("MTBL: ", f"{shift}\n"))
    style.legend(figure, figure.axes[0], [key], columns=7)


def compression_errors(figure: Figure, data: Dataset, run: Run) -> None:
    [(axes, run)] = panel_for_each(figure, [run])
    values = np.maximum(run.column("compression_error"), ROUNDING)
    plot_states(axes, run, run.iterations, values, "Relative compression error")
    if values.max() < 1000 * values.min():
        style.plain_log_ticks(axes.yaxis)
    style.legend(figure, axes, [], columns=3)


def plot_states(axes: Axes, run: Run, x: np.ndarray, values: np.ndarray, label: str) -> None:
    """A line for each state, through the steps that have a value."""
    for state, level in enumerate(run.levels):
        known = np.isfinite(values[:, state])
        look = style.series(state, known.sum())
        axes.plot(x[known], values[known, state].clip(SMALLEST), label=f"state {level}", **look)
    axes.set(yscale="log", ylabel=label)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def panel_for_each(figure: Figure, runs: Sequence[Run]) -> Iterator[tuple[Axes, Run]]:
    row = style.panels(figure, len(runs), sharey=True)
    for axes, run, letter in zip(row, runs, "ab", strict=False):
        axes.set_title(f"({letter}) " * (len(runs) > 1) + describe.title(run))
        axes.set_xlabel(ITERATIONS[run.solver["method"]])
        if axes is not row[0] and run.solver.get("max_iter") == runs[0].solver.get("max_iter"):
            axes.sharex(row[0])
        yield axes, run
        axes.label_outer()
