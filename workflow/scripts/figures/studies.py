"""The figures of scripts/studies."""

import numpy as np
from matplotlib.figure import Figure

from figures import style
from figures.convergence import plot_stall
from records import describe
from records.dataset import Dataset, NotRun
from records.run import ROUNDING, Run
from settings.catalogue import read_catalogue

SOLVERS = {
    "wrong_levels_mtbl": "Filtered MTBL",
    "wrong_levels_dmrg": "Plain DMRG",
    "wrong_levels_tenpy": "TeNPy",
}
TRAPPED = {
    "traps_dmrg": "Plain\nDMRG",
    "traps_tenpy": "TeNPy\nDMRG",
    "traps_unchanged": "Unchanged\nMTBL",
    "traps_filtered": "Filtered\nMTBL",
}
PROBLEMS = {
    "ladder": "Frustrated ladder, 20 spins",
    "glass-torus": "Glass on a torus, 20 spins",
    "glass-shuffled": "Glass in random order, 20 spins",
    "glass-cylinder": "Glass on a cylinder, 60 spins",
}
VARIANTS = {
    "random svd": "MPS start,\nSVD",
    "random fit": "MPS start,\nfit",
    "product svd": "Product,\nSVD",
    "product fit": "Product,\nfit",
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
    panels[0].set_ylabel(f"Largest relative error of {settings['solver']['k']} states")
    keys = [
        style.key("a start that finds every level", **RIGHT),
        style.key("a wrong level", **WRONG),
    ]
    style.legend(figure, panels[0], keys, columns=2)


def traps(figure: Figure, data: Dataset) -> None:
    records = {label: data.study(name) for name, label in TRAPPED.items()}
    bonds = next(iter(records.values()))["settings"]["problems"]
    figure.set_size_inches(style.PAGE, 7.6)
    grid = figure.subplots(2, (len(bonds) + 1) // 2, squeeze=False)
    for letter, axes, (problem, bond) in zip("abcd", grid.flat, bonds.items(), strict=False):
        labels = []
        for place, (label, record) in enumerate(records.items()):
            ground, excited = record["levels"][problem]
            excess = np.array(record["energies"][problem]) - ground
            missed = np.array(record["missed"][problem])
            x = place + np.linspace(-0.35, 0.35, len(missed))
            for chosen, look in ((~missed, RIGHT), (missed, WRONG)):
                axes.plot(x[chosen], excess[chosen], **look)
            labels.append(f"{label}\n{(~missed).sum()}/{len(missed)} right")
        first = style.mark(axes, excited - ground, "first excited level")
        axes.set_xticks(range(len(records)), labels)
        axes.grid(axis="x", visible=False)
        axes.set_title(f"({letter}) {PROBLEMS[problem]}, $M$ = {bond}")
    for axes in grid[:, 0]:
        axes.set_ylabel("$E - E_0$")
    keys = [style.key("reaches the ground state", **RIGHT), style.key("misses it", **WRONG), first]
    style.legend(figure, grid[0, 0], keys, columns=3)


def plateau(figure: Figure, data: Dataset, run: Run) -> None:
    """PLM's stall, beside its height from other starts and with another compression."""
    left, right = style.panels(figure, 2, sharey=True)
    keys = plot_stall(left, run)
    left.set(title=f"(a) {describe.title(run)}", xlabel="Krylov vectors")
    for axes in (left, right):
        axes.axhline(read_catalogue("paper")["antiferro_plateau"], color="black", linestyle=":")
    style.legend(figure, left, [*keys, style.key("the paper", color="black", ls=":")], columns=7)
    if "plm_plateau" not in data.names("studies"):
        return
    record = data.study("plm_plateau")
    for place, runs in enumerate(record["runs"].values()):
        errors = abs(np.array([own["ritz_values"] for own in runs]) / record["levels"] - 1)
        for state, column in enumerate(errors.T):
            x = place + np.linspace(-0.3, 0.3, len(column))
            right.plot(x, column, linestyle="", **style.series(state, 1))
    right.set_xticks(range(len(record["runs"])), [VARIANTS[name] for name in record["runs"]])
    right.grid(axis="x", visible=False)
    settings = record["settings"]
    right.set_title(f"(b) {settings['starts']} seeds, {settings['solver']['max_iter']} vectors")


def inherited_error(figure: Figure, data: Dataset) -> None:
    record, [axes] = data.record("studies", "inherited_error"), style.panels(figure)
    settings = record["settings"]
    for index, (route, label) in enumerate(ROUTES.items()):
        errors, look = record["errors"][route], style.DASHED if route == "locked" else {}
        axes.loglog(record["lower_errors"], errors, label=label, **style.series(index, 1), **look)
    size = f"$L$ = {settings['chain']['L']}, $M$ = {settings['solver']['max_bond']}"
    axes.set(
        title=f"Random fields, {size}",
        xlabel="Largest relative error of the states below",
        ylabel=f"Relative error of state {settings['state']}",
    )
    style.legend(figure, axes, [], columns=1)


def refinement(figure: Figure, data: Dataset) -> None:
    record = data.record("studies", "refinement")
    settings, panels = record["settings"], style.panels(figure, 2, sharey=True)
    chain = f"XXZ, $L$ = {settings['chain']['L']}"
    titles = {
        "same": f"(a) {chain}, at DMRG's bond, $M$ = {settings['dmrg_bond']}",
        "larger": f"(b) At $M$ = {settings['solver']['max_bond']}",
    }
    for axes, (bond, title) in zip(panels, titles.items(), strict=True):
        curves = zip(record["solves"][bond], record["errors"][bond], strict=True)
        for state, (solves, errors) in enumerate(curves, start=1):
            axes.semilogy(solves, errors, label=f"state {state}", **style.series(state, 1))
        axes.set(title=title, xlabel="Linear solves after DMRG")
    for state, error in enumerate(record["dmrg_errors"], start=1):
        panels[1].axhline(error, color=style.series(state, 1)["color"], **style.DASHED)
    panels[0].set_ylabel("Relative energy error")
    control = style.key("DMRG at the larger bond", **style.DASHED)
    style.legend(figure, panels[0], [control], columns=settings["state"] + 1)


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
        style.plain_log_ticks(axes.xaxis)
    left.set(
        title=f"(a) MTBL, {solver['k']} levels, random fields, $L$ = {settings['chain']['L']}",
        xlabel="Levels per unit of energy",
        ylabel="Distance from the exact level",
    )
    right.set(
        title="(b) Cost, and each window's first level",
        xlabel="Levels per unit of energy",
        ylabel=f"Linear solves to variance {solver['tol']:g}",
        ylim=(0, 1.25 * max(solves)),
    )
    each = style.key("each level; lines join the worst", marker="o", linestyle="", alpha=0.45)
    style.legend(figure, left, [each], columns=3)
