"""The figures of scripts/studies."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from figures import style
from records.dataset import Dataset, NotRun
from records.run import ROUNDING

SOLVERS = {
    "wrong_levels_mtbl": "MTBL",
    "wrong_levels_dmrg": "Plain DMRG",
    "wrong_levels_tenpy": "TeNPy",
}
ROUTES = {
    "dmrg": "DMRG with a penalty",
    "locked": "MTBL behind locked states",
    "shift": "MTBL with shift-and-invert",
}
RIGHT = {"marker": "o", "color": style.COLOURS[0], "linestyle": ""}
WRONG = {"marker": "X", "color": style.COLOURS[1], "linestyle": "", "markersize": 8}


def wrong_levels(figure: Figure, data: Dataset) -> None:
    names = [name for name in SOLVERS if name in data.names("studies")]
    if not names:
        raise NotRun("There is no study of wrong levels.")
    records = [data.record("studies", name) for name in names]
    settings = records[0]["settings"]
    panels = style.panels(figure, len(settings["chains"]), sharey=True)
    for letter, axes, chain in zip("abcdef", panels, settings["chains"], strict=False):
        labels = []
        for place, (name, record) in enumerate(zip(names, records, strict=True)):
            energies, wrong = np.array(record["energies"][chain]), np.any(record["wrong"][chain], 1)
            errors = abs(energies / record["levels"][chain][: energies.shape[1]] - 1).max(axis=1)
            x = place + np.linspace(-0.3, 0.3, len(errors))
            for chosen, look in ((~wrong, RIGHT), (wrong, WRONG)):
                axes.semilogy(x[chosen], np.maximum(errors[chosen], ROUNDING), **look)
            labels.append(f"{SOLVERS[name]}\n{wrong.sum()} of {len(wrong)} wrong")
        axes.set_xticks(range(len(names)), labels)
        axes.grid(axis="x", visible=False)
        size = f"$L$ = {settings['chains'][chain]['L']}, $M$ = {settings['solver']['max_bond']}"
        axes.set_title(f"({letter}) {chain.capitalize()} chain, {size}")
    panels[0].set_ylabel(f"largest relative error of {settings['solver']['k']} states")
    keys = [
        style.key("a start that finds every level", **RIGHT),
        style.key("a wrong level", **WRONG),
    ]
    style.legend(figure, panels[0], keys, columns=2)


def inherited_error(figure: Figure, data: Dataset) -> None:
    record, [axes] = data.record("studies", "inherited_error"), style.panels(figure)
    settings = record["settings"]
    for index, (route, label) in enumerate(ROUTES.items()):
        errors, look = record["errors"][route], style.DASHED if route == "locked" else {}
        axes.loglog(record["lower_errors"], errors, label=label, **style.series(index, 1), **look)
    size = f"$L$ = {settings['chain']['L']}, $M$ = {settings['solver']['max_bond']}"
    axes.set(
        title=f"Random fields, {size}",
        xlabel="largest relative error of the states below",
        ylabel=f"relative error of state {settings['state']}",
    )
    style.legend(figure, axes, [], columns=1)


def refinement(figure: Figure, data: Dataset) -> None:
    record = data.record("studies", "refinement")
    settings, panels = record["settings"], style.panels(figure, 2, sharey=True)
    titles = {
        "same": f"(a) At DMRG's own bond, $M$ = {settings['dmrg_bond']}",
        "larger": f"(b) At $M$ = {settings['solver']['max_bond']}",
    }
    for axes, (bond, title) in zip(panels, titles.items(), strict=True):
        curves = zip(record["solves"][bond], record["errors"][bond], strict=True)
        for state, (solves, errors) in enumerate(curves, start=1):
            axes.semilogy(solves, errors, label=f"state {state}", **style.series(state, 1))
        axes.set(title=title, xlabel="linear solves after DMRG")
    panels[0].set_ylabel("relative energy error")
    style.legend(figure, panels[0], [], columns=settings["state"])


def dense_windows(figure: Figure, data: Dataset) -> None:
    record, (left, right) = data.record("studies", "dense_windows"), style.panels(figure, 2)
    settings, densities = record["settings"], record["densities"]
    solver, cut = settings["solver"], settings["cut"]
    labels = {
        "full": f"$M$ = {solver['max_bond']}: holds every state",
        "cut": f"$M$ = {cut['max_bond']}: truncates, {cut['max_iter']} iterations",
    }
    for index, (bond, label) in enumerate(labels.items()):
        errors = np.maximum([run["errors"] for run in record["runs"][bond]], ROUNDING)
        look = style.series(index, 1)
        left.loglog(densities, errors, linestyle="", alpha=0.45, **look)
        left.loglog(densities, errors.max(axis=1), label=label, **look)
    solves = [run["solves"] for run in record["runs"]["full"]]
    right.semilogx(densities, solves, linestyle="", **style.series(0, 1))
    right.vlines(densities, 0, solves, color=style.COLOURS[0])
    for rank, density, count in zip(record["ranks"], densities, solves, strict=True):
        right.text(
            density, count + 0.03 * max(solves), f"level\n{rank}", ha="center", size=style.SMALL
        )
    for axes in (left, right):
        axes.margins(x=0.08)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
    left.set(
        title=f"(a) MTBL, {solver['k']} levels, random fields, $L$ = {settings['chain']['L']}",
        xlabel="levels per unit of energy",
        ylabel="distance from the exact level",
    )
    right.set(
        title="(b) Cost, and each window's first level",
        xlabel="levels per unit of energy",
        ylabel=f"linear solves to variance {solver['tol']:g}",
        ylim=(0, 1.25 * max(solves)),
    )
    each = style.key("each level; lines join the worst", marker="o", linestyle="", alpha=0.45)
    style.legend(figure, left, [each], columns=3)
