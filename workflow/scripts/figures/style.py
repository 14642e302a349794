"""The one style of all figures, in type that can be read on a slide."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

# Okabe and Ito's palette. Markers differ too, so that no line is told by its colour alone.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
MARKERS = ("o", "s", "^", "v", "D", "P", "X", "*", "<")
GREY = "#444444"
COLUMN, PAGE, HEIGHT = 6.4, 11.0, 5.4
"""Inches: the widths of one panel and of two, and their height."""
SMALL = 12
"""Points: the smallest type."""
THIN: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.7}
DASHED: dict[str, Any] = {"linewidth": 1.4, "linestyle": (0, (4, 2))}
CHANGED, STORED = "#FCE8C2", "#DCEAF7"
"""The backgrounds of the tags for a departure from the paper, and for stored data."""

STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 14,
    "mathtext.fontset": "dejavusans",
    "axes.titlesize": 14,
    "axes.titlelocation": "left",
    "axes.titlepad": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "xtick.labelsize": 13,
    "ytick.labelsize": 13,
    "lines.linewidth": 2.0,
    "lines.markersize": 5.5,
    "legend.fontsize": 13,
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.7,
    "legend.handletextpad": 0.4,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
}


def use_style() -> None:
    matplotlib.rcdefaults()  # a user's matplotlibrc must not change the committed files
    matplotlib.rcParams.update(STYLE)


def panels(figure: Figure, count: int = 1, sharey: bool = False) -> list[Axes]:
    figure.set_size_inches(COLUMN if count == 1 else PAGE, HEIGHT)
    return list(figure.subplots(1, count, squeeze=False, sharey=sharey)[0])


def series(index: int, points: int) -> dict[str, Any]:
    """The look of line `index`, with about eight markers, staggered against its neighbours'."""
    every = max(1, points // 8)
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markevery": (index % every, every),
    }


def key(label: str, **look: Any) -> Line2D:
    """A legend entry for a kind of line that comes in every colour."""
    return Line2D([], [], label=label, **{"color": GREY} | look)


def legend(figure: Figure, axes: Axes, extra: list[Line2D], columns: int) -> None:
    """Below the axes, where it hides no data, and read row by row."""
    handles = [*axes.get_legend_handles_labels()[0], *extra]
    by_column = [handle for column in range(columns) for handle in handles[column::columns]]
    figure.legend(handles=by_column, loc="outside lower center", ncols=columns)


def tag(figure: Figure, sentences: list[str], colour: str = CHANGED) -> None:
    """Above the whole figure."""
    characters = int(figure.get_figwidth() * 72 / (0.56 * SMALL))
    text = textwrap.fill(". ".join(sentences), characters)
    figure.suptitle(text, x=0.1 / figure.get_figwidth(), ha="left", ma="left", **_boxed(colour))


def mark(axes: Axes, y: float, label: str) -> Line2D:
    """A dashed line at a value to compare with, and its entry for the legend."""
    axes.axhline(y, color=GREY, **DASHED)
    return key(label, **DASHED)


def plain_log_ticks(axis: Axis) -> None:
    """At 1, 2 and 5 of each decade, for a logarithmic axis that spans few."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def save(figure: Figure, paths: list[Path]) -> None:
    """With one layout for all formats and no date or version, so equal data give equal bytes."""
    for axes in figure.axes:
        low, high = axes.get_ylim()
        if high > 100 * low:  # two decades have labels enough, and minor ticks are slow to draw
            axes.minorticks_off()
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        blank = ("Creator", "Producer", "CreationDate") if path.suffix == ".pdf" else ("Software",)
        figure.savefig(path, metadata=dict.fromkeys(blank))


def _boxed(colour: str) -> dict[str, Any]:
    box = {"facecolor": colour, "edgecolor": "none", "boxstyle": "round,pad=0.25"}
    return {"fontsize": SMALL, "bbox": box, "parse_math": False}
