"""Several runs of one problem against their cost."""

import numpy as np
from matplotlib.figure import Figure

from figures import style
from records import describe
from records.dataset import Dataset
from records.run import Run, geometric_mean
from settings.catalogue import read_catalogue

MEAN_ERROR = "Relative error, geometric mean"
COMPRESSIONS = {
    "svd": "SVD",
    "dm": "density matrix",
    "fit": "variational",
    "zipup": "zip-up",
    "src": "randomised",
    "src-oversample": "randomised, oversampled",
}


def mean_errors(run: Run) -> np.ndarray:
    """The baselines get their Ritz values, which are the better ones."""
    return geometric_mean(run.errors if run.solver["method"] == "mtbl" else run.ritz_errors)


def speed(figure: Figure, data: Dataset, *runs: Run) -> None:
    (axes,) = style.panels(figure)
    for index, run in enumerate(runs):
        look = style.series(index, len(run.errors))
        axes.plot(run.products, mean_errors(run), label=describe.name(run), **look)
    axes.axvline(read_catalogue("paper")["speed_products"], color=style.GREY, **style.DASHED)
    # Twice as far as the last baseline; the whole of the MTBL run is figure 6.
    ends = sorted(run.products[-1] for run in runs)
    axes.set(yscale="log", xlim=(0, min(ends[-1], 2 * ends[-2:][0])))
    axes.set(xlabel="MPO-MPS products", ylabel=MEAN_ERROR)
    axes.set_title(f"{describe.chain(runs[0])}, $M$ = {runs[0].solver['max_bond']}")
    style.legend(figure, axes, [style.key("the paper compares here", **style.DASHED)], columns=2)


def compressions(figure: Figure, data: Dataset, *runs: Run) -> None:
    (axes,) = style.panels(figure)
    for index, run in enumerate(runs):
        name, look = run.solver["compression"], style.series(index, len(run.errors))
        axes.plot(run.iterations, mean_errors(run), label=COMPRESSIONS.get(name, name), **look)
    axes.set(yscale="log", xlabel="Block iterations", ylabel=MEAN_ERROR)
    axes.set_title(describe.title(runs[0]))
    style.legend(figure, axes, [], columns=2)
