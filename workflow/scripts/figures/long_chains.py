"""The long chains: their convergence, and their cost against their length."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from figures import style
from figures.convergence import VARIANCE, plot_states
from records import describe
from records.dataset import Dataset
from records.run import Run
from settings.catalogue import read_catalogue

ROOM_FOR_A_LABEL = 0.072
"""The share of a panel's width that a bond's label takes."""
JUMP: dict[str, Any] = {"color": "#888888", "linewidth": 1.0, "linestyle": ":"}
MISSED: dict[str, Any] = {
    "marker": "x",
    "markersize": 13,
    "markeredgewidth": 2,
    "linestyle": "none",
}


def convergence(figure: Figure, data: Dataset, *runs: Run) -> None:
    """The longest chain that was computed afresh, beside the longest of all."""
    ordered = sorted(runs, key=_length)
    fresh = [run for run in ordered[:-1] if not data.is_stored(run.name)]
    shown = [*fresh[-1:], ordered[-1]]
    figure.set_size_inches(style.PAGE, 8.2)
    grid = figure.subplots(2, len(shown), sharex="col", sharey="row", squeeze=False)
    shared, keys = describe.shared_departures(runs), {}
    for (top, bottom), run in zip(grid.T, shown, strict=True):
        distance = run.errors * abs(run.exact)
        plot_states(top, run, run.products, run.drawn_variances, VARIANCE)
        plot_states(bottom, run, run.products, distance, "Distance from exact energy")
        bottom.set_xlabel("MPO-MPS products")
        bottom.set_xlim(left=0)
        top.set_title(describe.chain(run) + ", tolerance missed" * _missed(run))
        if data.is_stored(run.name):
            style.mark_stored(top)
        if own := [text for text in run.departures if text not in shared]:
            style.tag_panel(top, f"Unlike the paper: {', '.join(own)}")
        if "tol" in run.solver:
            top.axhline(run.solver["tol"], color=style.GREY, **style.DASHED)
            keys["tol"] = style.key("tolerance", **style.DASHED)
        if _mark_jumps(top, bottom, run):
            keys["jumps"] = style.key("bond grows to", **JUMP)
    for axes in grid.flat:
        axes.label_outer()
        axes.grid(visible=False, axis="x")
    # A state that falls far below the tolerance would flatten the rest.
    low = min(run.solver.get("tol", run.final_variances.min()) for run in shown) / 100
    high = 3 * max(np.nanmax(run.variances) for run in shown)
    grid[0, 0].set_ylim(low, high * (high / low) ** 0.08)  # room for the bonds
    style.legend(figure, grid[0, 0], list(keys.values()), columns=7)


def products_against_length(figure: Figure, data: Dataset, *runs: Run) -> None:
    (axes,) = style.panels(figure)
    figure.set_size_inches(8.0, 6.0)
    keys = {"fresh": style.key("computed afresh", marker="o", markersize=9, linestyle="none")}
    for index, (name, group) in enumerate(
        groupby(sorted(runs, key=describe.model), describe.model)
    ):
        chains = sorted(group, key=_length)
        look = style.series(index, 1) | {"markersize": 9}
        points = [(_length(run), run.record["products"] / run.k) for run in chains]
        axes.plot(*np.transpose(points), label=name, **look)
        for run, point in zip(chains, points, strict=True):
            if data.is_stored(run.name):
                axes.plot(*point, markerfacecolor="white", **look)
                keys["stored"] = style.key("stored", marker="o", ms=9, mfc="white", ls="none")
            if _missed(run):
                axes.plot(*point, color="black", **MISSED)
                keys["missed"] = style.key("tolerance missed", color="black", **MISSED)
    paper = read_catalogue("paper")["hubbard_long_products"]
    point = paper["L"], paper["per_state"]
    axes.plot(*point, "*", color="black", markersize=16, label=f"paper, Hubbard: {point[1]}")
    axes.set(xscale="log", yscale="log", xlabel="Chain length $L$")
    axes.set_ylabel("MPO-MPS products per state")
    axes.set_title("MTBL's cost against the length of the chain")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    style.legend(figure, axes, list(keys.values()), columns=3)


def _length(run: Run) -> int:
    return int(run.settings["parameters"]["L"])


def _missed(run: Run) -> bool:
    return not (run.final_variances <= run.solver.get("tol", np.inf)).all()


def _mark_jumps(top: Axes, bottom: Axes, run: Run) -> bool:
    """A line at the last step before each rise of the bond, with the new bond where it fits."""
    bonds = np.maximum.accumulate(run.bonds)
    steps, labelled = np.flatnonzero(np.diff(bonds)), np.inf
    for step in steps[::-1]:
        x = run.products[step]
        top.axvline(x, ymax=0.93, **JUMP)
        bottom.axvline(x, **JUMP)
        if labelled - x >= ROOM_FOR_A_LABEL * run.products[-1]:
            where: dict[str, Any] = {
                "transform": top.get_xaxis_transform(),
                "ha": "center",
                "va": "top",
            }
            top.text(x, 1, f"{bonds[step + 1]:.0f}", size=style.SMALL, **where)
            labelled = x
    return bool(steps.size)
