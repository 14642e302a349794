"""The parts of docs/results.md, as Markdown. None holds a date, or the time of a fresh run."""

from typing import Any

from claims.judge import CHANGED, DIFFERS, NOT_RUN, REPRODUCED, Judgement
from records import describe
from records.dataset import Dataset
from records.describe import number
from records.request import SMOKE_LABEL
from records.run import Run
from settings.catalogue import read_catalogue
from settings.schedule import duration
from tables.formats import Table, escape_markdown

HEADINGS = {
    DIFFERS: "Differs",
    CHANGED: "Reproduced with changes",
    NOT_RUN: "Not run",
    REPRODUCED: "Reproduced",
}
COST = ["L", "bond", "products per state", "variance", "distance", "CPU seconds"]
ABLATIONS = {
    "antiferro_l32": "as in figure 16",
    "ablation_steps": "one step per restart",
    "ablation_start": "from product states",
    "ablation_filter": "no Chebyshev filter",
    "ablation_charges": "no conserved charges",
    "ablation_fixed": "fixed bond, no filter, no charges",
}


def claims(judgements: list[Judgement], data: Dataset) -> str:
    """Each claim once, under its verdict."""
    parts = []
    for verdict, heading in HEADINGS.items():
        its = [j for j in judgements if j.verdict == verdict]
        columns = {
            "where": [j.claim["where"] for j in its],
            "claim": [j.claim["claim"] for j in its],
            "paper": [j.claim["paper"] for j in its],
            "here": [j.measured + " (stored)" * _is_stored(j, data) for j in its],
            "changes": [", ".join(j.changes) * (verdict != NOT_RUN) for j in its],
            "why": [_reason(j) for j in its],
        }
        filled = {name: cells for name, cells in columns.items() if any(cells)}
        if its:
            rows = [list(row) for row in zip(*filled.values(), strict=True)]
            parts += [f"## {heading}", Table(list(filled), rows).markdown()]
    return "\n\n".join(parts)


def caption(entry: dict[str, Any], data: Dataset) -> str:
    """With the settings, if the figure's runs share them."""
    runs = data.runs(entry.get("runs", []))
    sentences = [entry["caption"]]
    for words in (describe.system, describe.method):
        if len(shared := {words(run) for run in runs}) == 1:
            sentences.append(f"{shared.pop()}.")
    return escape_markdown(" ".join(sentences))


def long_chains(data: Dataset) -> str:
    runs = data.runs(["hubbard_l*", "antiferro_l*", "ferro_l*"])
    runs.sort(key=lambda run: (describe.model(run), run.settings["parameters"]["L"]))
    rows = [[describe.model(run), *_cost(run, data)] for run in runs]
    text = (
        "The variance and the distance from the exact energy are the largest over the states. "
        "Times are those of the stored runs; data/snapshot/provenance.json has the others, and the "
        "hardware."
    )
    return Table(["chain", *COST], rows, text).markdown()


def ablations(data: Dataset) -> str:
    if not data.runs(list(ABLATIONS)[1:]):
        return ""
    rows = [[ABLATIONS[run.name], *_cost(run, data)] for run in data.runs(ABLATIONS)]
    lead = "What each change to the paper's protocol buys, on the antiferromagnet:"
    return f"{lead}\n\n{Table(['run', *COST], rows).markdown()}"


def literal_cost(data: Dataset) -> str:
    if not data.names("literal"):
        return ""
    costs = []
    for name in data.names("literal"):
        record = data.record("literal", name)
        seconds = record["seconds_a_restart"]
        how = "extrapolated from single operations" if "operations" in record else "timed"
        costs.append(f"{number(seconds, 2)} s for `{name}` ({how})")
        if name == "hubbard_long":
            restarts = read_catalogue("paper")["hubbard_long_restarts"]
            costs[-1] += f", whose {restarts} restarts make {duration(seconds * restarts / 60)}"
    return f"By the paper's own protocol one restart takes {'; '.join(costs)}."


def targets(judgements: list[Judgement]) -> str:
    tested = [j for j in judgements if j.verdict != NOT_RUN]
    missed = [[j.claim["claim"], j.test, j.measured] for j in tested if not j.passes]
    text = (
        f"`workflow/targets.yaml` sets {len(judgements)} targets for this library's own accuracy. "
        f"Met: {len(tested) - len(missed)}; missed: {len(missed)}; not run: "
        f"{len(judgements) - len(tested)}."
    )
    return text + f"\n\n{Table(['missed', 'target', 'here'], missed).markdown()}" * bool(missed)


def _cost(run: Run, data: Dataset) -> list[str]:
    return [
        str(run.settings["parameters"]["L"]),
        f"{run.bonds.max():.0f}",
        f"{run.record['products'] / run.k:.0f}",
        number(run.final_variances.max(), 2),
        number(abs(run.final_energies - run.exact).max(), 2),
        f"{run.record['provenance']['cpu_seconds']:.0f}" if data.is_stored(run.name) else "-",
    ]


def _reason(judgement: Judgement) -> str:
    if judgement.verdict == NOT_RUN:  # the smoke scale's label heads the page
        return " ".join(note for note in judgement.notes if note != SMOKE_LABEL)
    return judgement.cause


def _is_stored(judgement: Judgement, data: Dataset) -> bool:
    return any(data.is_stored(n, kind) for n in judgement.runs for kind in ("solver", "studies"))
