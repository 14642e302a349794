"""Loading, plotting and printing for the notebooks, so that their cells can be about physics."""

import os
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from figures import style
from figures.convergence import EXACT_AT_THIS_BOND, SMALLEST
from records import describe
from records.dataset import Dataset
from records.run import Run

_SNAPSHOT = Path(__file__).resolve().parents[3] / "data" / "snapshot"


def start() -> Dataset:
    """Set up plots and warnings, and load the snapshot, or the runs that MTBL_DATA names."""
    pyplot.rcParams.update(style.STYLE | {"savefig.dpi": 72, "figure.dpi": 72})
    warnings.showwarning = _print_warning
    folder = Path(os.environ.get("MTBL_DATA", _SNAPSHOT))
    data = Dataset.from_folder(folder)
    if not data.names("solver"):
        raise FileNotFoundError(f"{folder} holds no runs")
    if folder.resolve() != _SNAPSHOT:
        print("These results are of other runs than those in data/snapshot.")
    return data


def panels(count: int = 1) -> list[Axes]:
    size = (7.5 if count == 1 else 6.0 * count, 4.4)
    return list(pyplot.subplots(1, count, figsize=size, layout="constrained", squeeze=False)[1][0])


def plot_states(axes: Axes, x: Any, values: Any, optimum: Iterable[float] = ()) -> None:
    """A line for each column of values, and each state's optimum dashed unless it is exact."""
    for state, column in enumerate(np.maximum(np.transpose(values), SMALLEST)):
        known = np.isfinite(column)
        look = style.series(state, known.sum())
        axes.semilogy(np.asarray(x)[known], column[known], label=f"state {state}", **look)
    for line, level in zip(list(axes.lines), optimum, strict=False):
        if level > EXACT_AT_THIS_BOND:
            axes.axhline(level, color=line.get_color(), **style.DASHED)
    if axes is axes.figure.axes[0]:
        axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")


def plot_errors(axes: Axes, run: Run, ritz: bool = False) -> None:
    """Dashed: the error of the truncated exact state; in a multiplet, of its worst member."""
    optimum: Iterable[float] = run.optimum("high") if "optimal" in run.reference else ()
    plot_states(axes, run.iterations, run.ritz_errors if ritz else run.errors, optimum)
    label = "relative error of the " + ("Ritz value" if ritz else "energy")
    axes.set(xlabel="iteration", ylabel=label, title=describe.title(run))


def plot_variances(axes: Axes, run: Run) -> None:
    plot_states(axes, run.iterations, run.followed_variances if run.filter_share else run.variances)
    axes.set(xlabel="iteration", ylabel="energy variance", title=describe.title(run))


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    lines = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)))


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}={charge:g}" for name, charge in value.items()) or "-"
    if isinstance(value, float):
        return f"{value:.1e}" if 0 < abs(value) < 0.1 else f"{value:.6f}"
    return str(value)


def _print_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    # Without the file's path, which would end up in the committed outputs.
    print(f"{category.__name__}: {message}")
