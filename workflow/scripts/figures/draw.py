"""Draw the figures of figures.yaml that the outputs are named after.

A drawing function takes an empty figure, the data, and the runs that its entry names.
"""

from importlib import import_module
from itertools import groupby
from typing import Any

from matplotlib.figure import Figure

from figures import style
from records import describe
from records.dataset import Dataset, NotRun
from records.protocol import FILTER
from records.request import read_request
from records.run import Run
from settings.catalogue import matching, read_catalogue

SMOKE_TAG = "Smoke scale: not the paper's systems"


def draw(name: str, data: Dataset, scale: str) -> Figure:
    entry = read_catalogue("figures")[name]
    runs = data.runs(entry.get("runs", []))
    module, function = entry["draw"].split(".")
    style.use_style()
    figure = Figure(figsize=(style.PAGE, style.HEIGHT), layout="constrained")
    try:
        if entry.get("runs") and not runs:
            raise NotRun(f"There is no run {' or '.join(entry['runs'])}.")
        getattr(import_module(f"figures.{module}"), function)(figure, data, *runs)
    except NotRun as missing:
        figure.clear()
        figure.add_subplot().set_axis_off()
        figure.text(0.5, 0.5, f"Not computed. {missing}", ha="center", wrap=True)
    is_shrunken = scale == "smoke" and bool(entry.keys() & {"runs", "studies"})
    changes = [SMOKE_TAG] * is_shrunken + _changes(entry, runs)
    studies = matching(entry.get("studies", []), data.names("studies"))
    stored = [data.is_stored(study, "studies") for study in studies]
    stored += [data.is_stored(run.name) for run in runs]
    storage = ["Stored data" if all(stored) else "Partly stored data"] * any(stored)
    if changes or storage:
        style.tag(figure, changes + storage, style.CHANGED if changes else style.STORED)
    return figure


def _changes(entry: dict[str, Any], runs: list[Run]) -> list[str]:
    """Those of all the runs, then those of each panel, unless the entry's tag words them."""
    if "changes" in entry:
        return [entry["changes"]]
    shared = describe.shared_departures(runs)
    sentences, opening = [], "Unlike the paper"
    if len(runs) == 1 and FILTER in shared:
        share = f"{runs[0].filter_share:.0%} of the products"
        sentences.append(f"Not the paper's method: a {FILTER} makes {share}")
        opening = "Other changes"
    if listed := [text for text in shared if text != FILTER or not sentences]:
        sentences.append(f"{opening}: {', '.join(listed)}")
    for letter, run in zip("ab", runs, strict=False):
        if own := [text for text in run.departures if text not in shared]:
            sentences.append(f"In ({letter}), unlike the paper's algorithm: {', '.join(own)}")
    return [*sentences, entry["tag"]] if "tag" in entry else sentences


if __name__ == "__main__":
    request = read_request()
    for stem, paths in groupby(request.outputs, lambda path: path.stem):
        style.save(draw(stem, request.data, request.scale), list(paths))
