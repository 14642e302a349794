"""The same runs on our kernels and on quimb's routines."""

import contextlib
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from figures import style
from figures.comparisons import MEAN_ERROR, mean_errors
from records import describe
from records.dataset import Dataset, NotRun
from records.run import ROUNDING, Run
from settings.catalogue import TWIN

QUIMB: dict[str, Any] = {"linewidth": 2.6, "linestyle": (0, (2, 1.2))}


def curves(figure: Figure, data: Dataset, native: Run, quimb: Run, *runs: Run) -> None:
    """`native` and `quimb` share their start states; the other runs and their twins do not."""
    figure.set_size_inches(style.PAGE, 8.4)
    same, *others = figure.subplots(2, 2).flat
    steps = min(len(native.energies), len(quimb.energies))
    differences = abs(quimb.energies[:steps] / native.energies[:steps] - 1).max(axis=1)
    same.semilogy(native.products[:steps], differences.clip(ROUNDING), **style.series(3, 1))
    same.set(title=f"(a) One start: {describe.chain(native)}", ylabel="Relative difference in $E$")
    ours = [run for run in runs if not run.name.startswith(TWIN)]
    systems = dict.fromkeys(run.settings["system"] for run in ours)
    for letter, axes, system in zip("bcd", others, systems, strict=False):
        its = [run for run in ours if run.settings["system"] == system]
        for index, run in enumerate(its):
            _plot_both(axes, data, run, style.series(index, 1)["color"])
        axes.set(yscale="log", title=f"({letter}) {describe.chain(its[0])}", ylabel=MEAN_ERROR)
        axes.legend(fontsize=style.SMALL)
    for axes in figure.axes:
        axes.set_xlabel("MPO-MPS products")
    keys = [style.key("our kernels, each seed", **style.THIN), style.key("quimb", **QUIMB)]
    style.legend(figure, same, keys, columns=2)


def _plot_both(axes: Axes, data: Dataset, run: Run, colour: str) -> None:
    axes.plot(np.nan, color=colour, label=describe.name(run))
    looks = [(seed, style.THIN) for seed in (data, *data.repeats())] + [(data.twins(), QUIMB)]
    for version, look in looks:
        with contextlib.suppress(NotRun):
            own = version.run(run.name)
            axes.plot(own.products, mean_errors(own), color=colour, **look)
