"""Several runs of one problem against their cost."""

from matplotlib.figure import Figure

from figures import style
from records import describe
from records.dataset import Dataset
from records.run import Run, geometric_mean

MEAN_ERROR = "Relative error, geometric mean"
OWN_KERNELS = ("sketch", "svd")


def speed(figure: Figure, data: Dataset, *runs: Run) -> None:
    (axes,) = style.panels(figure)
    for index, run in enumerate(runs):
        # The baselines get their Ritz values, which are the better ones.
        errors = run.errors if run.solver["method"] == "mtbl" else run.ritz_errors
        look = style.series(index, len(errors))
        label = describe.name(run) + ", stored" * data.is_stored(run.name)
        axes.plot(run.products, geometric_mean(errors), label=label, **look)
    # Twice as far as the last baseline; the whole of the MTBL run is figure 6.
    ends = sorted(run.products[-1] for run in runs)
    axes.set(yscale="log", xlim=(0, min(ends[-1], 2 * ends[-2:][0])))
    axes.set(xlabel="MPO-MPS products", ylabel=MEAN_ERROR)
    axes.set_title(f"{describe.chain(runs[0])}, $M$ = {runs[0].solver['max_bond']}")
    style.legend(figure, axes, [], columns=2)


def compressions(figure: Figure, data: Dataset, *runs: Run) -> None:
    accuracy, cost = style.panels(figure, 2)
    names = [run.solver["compression"] for run in runs]
    names = [name if name in OWN_KERNELS else f"quimb {name}" for name in names]
    seconds = [run.record["provenance"]["cpu_seconds"] for run in runs]
    for index, (run, name) in enumerate(zip(runs, names, strict=True)):
        look = style.series(index, len(run.errors))
        accuracy.plot(run.iterations, geometric_mean(run.errors), label=name, **look)
        bar = cost.barh(name, seconds[index], color=look["color"])
        cost.bar_label(bar, fmt="{:.1f}", padding=4, size=style.SMALL)
    accuracy.set(yscale="log", xlabel="Block iterations", ylabel=MEAN_ERROR)
    accuracy.set_title(f"(a) {describe.title(runs[0])}")
    cost.set(title="(b) Time of the whole run", xlabel="CPU seconds, start-up included")
    cost.set_xlim(0, 1.18 * max(seconds))
    if any(data.is_stored(run.name) for run in runs):
        style.mark_stored(cost)
    cost.invert_yaxis()
    cost.grid(visible=False, axis="y")
    style.legend(figure, accuracy, [], columns=4)
