"""The long chains: their convergence, and their cost against their length."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from figures import style
from figures.convergence import RELATIVE_ERROR, VARIANCE, panel_for_each, plot_states
from records import describe
from records.dataset import Dataset
from records.protocol import FILTER
from records.run import Run

ROOM_FOR_A_LABEL = 0.11
"""The share of a panel's width that a bond's label takes."""
MISSED: dict[str, Any] = {"marker": "x", "ms": 13, "mew": 2, "color": "black", "linestyle": "none"}


def filtered(figure: Figure, data: Dataset, run: Run) -> None:
    """Each state since the run found it, beside the levels that they end on."""
    figure.set_size_inches(style.PAGE, style.HEIGHT + 0.6)
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    variances = run.followed_variances
    first = int(np.isfinite(variances).any(axis=1).argmax())
    plot_states(left, run, run.products, variances, VARIANCE)
    keys = [style.mark(left, run.solver["tol"], "tolerance")] if "tol" in run.solver else []
    left.set_xlabel(f"MPO-MPS products; the first level is found after {run.products[first]:.0f}")
    bonds = np.maximum.accumulate(run.bonds[first:])
    if np.ptp(bonds):
        left.set_title(f"(a) {describe.name(run)}: {describe.chain(run)}")
        _label_bonds(left, run.products[first:], bonds)
    else:
        left.set_title(f"(a) {describe.title(run)}")
    _plot_levels(right, run)
    keys.append(style.key("exact level", linewidth=1.2))
    style.legend(figure, left, keys, columns=run.k + len(keys))


def variances(figure: Figure, data: Dataset, *runs: Run) -> None:
    for axes, run in panel_for_each(figure, runs):
        plot_states(axes, run, run.iterations, run.variances, VARIANCE)
        key = style.mark(axes, run.solver["tol"], "tolerance")
    style.legend(figure, figure.axes[0], [key], columns=3 * len(runs) + 1)


def errors_beside_dmrg(figure: Figure, data: Dataset, *runs: Run) -> None:
    for axes, run in panel_for_each(figure, runs):
        plot_states(axes, run, run.iterations, run.errors, RELATIVE_ERROR)
        key = style.mark(axes, run.dmrg_errors.max(), "DMRG's largest error")
    style.legend(figure, figure.axes[0], [key], columns=3 * len(runs))


def products_against_length(figure: Figure, data: Dataset, *runs: Run) -> None:
    pair, keys = style.panels(figure, 2, sharey=True), []
    models, drawn = sorted({describe.model(run) for run in runs}), set()
    for (is_filtered, name), group in groupby(sorted(runs, key=_series), _series):
        axes, chains = pair[is_filtered], sorted(group, key=_length)
        steps = [run.first_at_goal() for run in chains]
        points = np.array(
            [
                (_length(run), run.products[-1 if step is None else step] / run.k)
                for run, step in zip(chains, steps, strict=True)
            ]
        )
        model = describe.model(chains[0])
        look = style.series(models.index(model), 1) | {"markersize": 8}
        if (is_filtered, model) in drawn:  # the same model at another bond
            look |= {"linestyle": "--", "markerfacecolor": "none"}
        drawn.add((is_filtered, model))
        axes.plot(*points.T, label=name, **look)
        if missed := [point for point, step in zip(points, steps, strict=True) if step is None]:
            axes.plot(*np.transpose(missed), **MISSED)
            keys = [style.key("stopped short of the goal: a lower bound", **MISSED)]
    for axes, title in zip(pair, ("(a) The paper's cycle", "(b) Filtered MTBL"), strict=True):
        axes.set(xscale="log", yscale="log", xlabel="Chain length $L$", title=title)
        style.plain_log_ticks(axes.xaxis)
        style.plain_log_ticks(axes.yaxis)
        if axes.lines:
            axes.legend(fontsize=style.SMALL)
    pair[0].set_ylabel("MPO-MPS products per state")
    if keys:
        figure.legend(handles=keys, loc="outside lower center")


def _series(run: Run) -> tuple[bool, str]:
    if FILTER in run.departures:
        return True, describe.model(run)
    return False, f"{describe.model(run)}, $M$ = {run.solver['max_bond']}"


def _length(run: Run) -> int:
    return int(run.settings["parameters"]["L"])


def _label_bonds(axes: Axes, products: np.ndarray, bonds: np.ndarray) -> None:
    """On the top axis, where each bond is first used: from the last back, as many as fit."""
    ticks: dict[float, str] = {}
    for step in np.flatnonzero(np.diff(bonds, prepend=0))[::-1]:
        if min(ticks, default=np.inf) - products[step] >= ROOM_FOR_A_LABEL * np.ptp(products):
            ticks[products[step]] = f"{bonds[step]:.0f}"
    top = axes.secondary_xaxis("top")
    top.set_xticks(list(ticks), list(ticks.values()))
    top.set_xlabel("Bond dimension $M$")


def _plot_levels(axes: Axes, run: Run) -> None:
    for state, (energy, exact) in enumerate(zip(run.final_energies, run.exact, strict=True)):
        axes.hlines(exact - run.exact[0], state - 0.45, state + 0.45, style.GREY, linewidth=1.2)
        axes.plot(state, energy - run.exact[0], **style.series(state, 1) | {"markersize": 10})
    distance = describe.number(abs(run.final_energies - run.exact).max(), 1)
    axes.set(title=f"(b) Levels, exact to {distance}", xlabel="State", ylabel="$E - E_0$")
    axes.set_xticks(range(run.k))
    axes.grid(visible=False)
