"""How far truncation turns the residuals of PLM's Ritz vectors from one another."""

import numpy as np
from matplotlib.figure import Figure

from figures import style
from records import describe
from records import run as measure
from records.dataset import Dataset
from records.run import Run
from settings.catalogue import read_catalogue
from tables.overlaps import nearest_to_paper


def parallelism(figure: Figure, _: Dataset, *runs: Run) -> None:
    (axes,) = style.panels(figure)
    rho = {run.solver["max_bond"]: measure.parallelism(run) for run in runs}
    bonds = sorted(rho)
    axes.plot(bonds, [rho[bond] for bond in bonds], label="here", **style.series(0, 1))
    paper = read_catalogue("paper")["residual_overlaps"]
    matrix = np.array(paper["matrix"])
    printed = np.sqrt(np.mean(matrix[~np.eye(len(matrix), dtype=bool)] ** 2))
    axes.plot(paper["bond"], printed, "s", color="black", mfc="none", ms=13, label="the paper")
    axes.set_xscale("log", base=2)
    ticks = sorted({*bonds, paper["bond"]})
    axes.set_xticks(ticks, [str(bond) for bond in ticks])
    axes.set(xlabel="Bond dimension $M$", ylabel=r"Parallelism of the residuals, $\rho$")
    axes.set(ylim=(0, 1.06), title=f"PLM, {describe.chain(runs[0])}")
    style.legend(figure, axes, [], columns=2)


def overlap_matrix(figure: Figure, _: Dataset, *runs: Run) -> None:
    pair = style.panels(figure, 2)
    run, paper = nearest_to_paper(runs), read_catalogue("paper")["residual_overlaps"]
    shown = {
        f"(a) Here, $M$ = {run.solver['max_bond']}": np.array(run.record["residual_overlaps"]),
        f"(b) In the paper, $M$ = {paper['bond']}": np.array(paper["matrix"]),
    }
    for axes, (title, matrix) in zip(pair, shown.items(), strict=True):
        image = axes.imshow(matrix, vmin=0, vmax=1, cmap="Blues")
        for (row, column), value in np.ndenumerate(matrix):
            colour = "white" if value > 0.6 else "black"
            axes.text(column, row, f"{value:.2f}", ha="center", va="center", color=colour)
        axes.set(title=title, xlabel="Residual $j$", ylabel="Residual $i$")
        axes.set(xticks=range(len(matrix)), yticks=range(len(matrix)))
        axes.spines[:].set_visible(False)
        axes.grid(visible=False)
    figure.colorbar(image, ax=pair, label=r"$|\langle r_i | r_j \rangle|$", shrink=0.8)
