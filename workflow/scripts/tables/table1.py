"""Table I beside the paper's values, with the ordinary DMRG that the paper leaves out."""

import contextlib

import numpy as np

from records import describe
from records.dataset import Dataset, NotRun
from records.request import SMOKE_LABEL, read_request
from records.run import geometric_mean
from settings.catalogue import read_catalogue
from tables.formats import Table

METHODS = {
    "hubbard_mtbl": "MTBL",
    "hubbard_bundled": "Bundled DMRG",
    "hubbard_mtu": "MTU",
    "hubbard_dmrg": "Ordinary DMRG",
}


def table1(data: Dataset, scale: str) -> Table:
    mtbl = data.run("hubbard_mtbl")
    ours = {run.name: run.final_errors for run in data.runs(METHODS)}
    sources = {"paper": read_catalogue("paper")["table1"], "here": ours}
    rows = [
        [method, source, *(f"{error:.1e}" for error in errors[name]), _over_mtbl(errors, name)]
        for name, method in METHODS.items()
        for source, errors in sources.items()
        if len(errors.get(name, ())) == mtbl.k
    ]
    caption = [
        *[SMOKE_LABEL] * (scale == "smoke"),
        f"Relative energy errors: {describe.model(mtbl)}, L={mtbl.settings['parameters']['L']},",
        f"M={mtbl.solver['max_bond']}, no conserved charges. The last column compares geometric",
        "means. Bundled DMRG and MTU share one MPS among the states, with their index at site",
        f"{data.run('hubbard_bundled').solver.get('bundle_site', 'L/2')}.",
        *_spread(data, list(ours)),
    ]
    header = ["method", "source", *(f"state {state}" for state in range(mtbl.k)), "times MTBL's"]
    return Table(header, rows, " ".join(caption))


def _over_mtbl(errors: dict[str, np.ndarray], name: str) -> str:
    ratio = geometric_mean(errors[name]) / geometric_mean(errors["hubbard_mtbl"])
    return f"{float(f'{ratio:.2g}'):g}"


def _spread(data: Dataset, names: list[str]) -> list[str]:
    seeds, spans = [data, *data.repeats()], []
    for name in names if seeds[1:] else ():
        with contextlib.suppress(NotRun):
            means = [float(geometric_mean(seed.run(name).final_errors)) for seed in seeds]
            spans.append(f"{describe.span(min(means), max(means))} ({METHODS[name]})")
    return [f"Over {len(seeds)} seeds the geometric mean is {', '.join(spans)}."] if spans else []


if __name__ == "__main__":
    request = read_request()
    for output in request.outputs:
        table1(request.data, request.scale).write(output)
