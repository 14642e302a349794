"""The parts of docs/results.md, as Markdown. None holds a date, or the time of a fresh run."""

from claims.judge import CHANGED, DIFFERS, NOT_RUN, REPRODUCED, SEED_DEPENDENT, Judgement, judge
from records import describe
from records.dataset import Dataset
from records.describe import number
from records.protocol import FILTER
from records.request import SMOKE_LABEL
from records.run import Run
from settings.catalogue import read_catalogue
from settings.schedule import duration
from tables.formats import Table

HEADINGS = {
    DIFFERS: "Differs",
    CHANGED: "Reproduced with changes",
    NOT_RUN: "Not run",
    REPRODUCED: "Reproduced",
}
COST = ["L", "M", "products per state", "filter", "variance", "distance"]
ABLATIONS = {
    "antiferro_l32": "as in figure 16",
    "ablation_steps": "one step per restart",
    "ablation_start": "from product states",
    "ablation_filter": "no filter",
    "ablation_charges": "no charges",
}


def claims(judgements: list[Judgement], data: Dataset) -> str:
    """Each claim once, under its verdict."""
    parts = []
    for verdict, heading in HEADINGS.items():
        its = [j for j in judgements if j.verdict == verdict]
        columns = {
            "claim": [f"{j.claim['claim'].removesuffix('.')} ({j.claim['where']})" for j in its],
            "here": [_measured(j, data) for j in its],
            "changes": [_changes(j) * (verdict != NOT_RUN) for j in its],
            "why" if verdict in (DIFFERS, NOT_RUN) else "note": [_remarks(j) for j in its],
        }
        filled = {name: cells for name, cells in columns.items() if any(cells)}
        if its:
            rows = [list(row) for row in zip(*filled.values(), strict=True)]
            parts += [f"## {heading}", Table(list(filled), rows).markdown()]
    return "\n\n".join(parts)


def backends(judgements: list[Judgement], data: Dataset, scale: str) -> str:
    """The claims whose runs all have twins on quimb, with the verdict on each backend."""
    twins = [judge(j.claim, data.twins(), [], scale) for j in judgements]
    rows = [
        [
            ours.claim["id"] + f" ({SEED_DEPENDENT})" * ours.depends_on_seed,
            *map(_brief, (ours, twin)),
        ]
        for ours, twin in zip(judgements, twins, strict=True)
        if twin.measured
    ]
    text = "The numbers are those of each claim's tests. The backends draw other random starts."
    return Table(["claim", "native", "quimb"], rows, text).markdown() if rows else ""


def long_chains(data: Dataset) -> str:
    runs = data.runs(["unchanged_*_l50", "unchanged_*_l1??", "*_long"])
    rows = [
        [f"{describe.model(run)}, {describe.name(run)}", *_cost(run), _minutes(run, data)]
        for run in sorted(runs, key=describe.model)
    ]
    text = "The variance and the distance from the exact energy are the largest over the states."
    return Table(["run", *COST, "minutes"], rows, text).markdown()


def ablations(data: Dataset) -> str:
    if not data.runs(list(ABLATIONS)[1:]):
        return ""
    rows = [[ABLATIONS[run.name], *_cost(run)] for run in data.runs(ABLATIONS)]
    text = "A product of the filter costs less than one of a restart."
    return Table(["filtered MTBL, antiferromagnet", *COST], rows, text).markdown()


def literal_cost(data: Dataset) -> str:
    if not data.names("literal"):
        return ""
    costs = []
    for name in data.names("literal"):
        record = data.record("literal", name)
        seconds = record["seconds_a_restart"]
        how = "extrapolated" if "operations" in record else "timed"
        time = f"{number(seconds, 2)} s" if seconds < 60 else duration(seconds / 60)
        costs.append(f"{time} for `{name}` ({how})")
        if name == "hubbard_long":
            restarts = read_catalogue("paper")["hubbard_long_restarts"]
            costs[-1] += f", whose {restarts} restarts make {duration(seconds * restarts / 60)}"
    return f"By the paper's own protocol one restart takes {'; '.join(costs)}."


def targets(judgements: list[Judgement]) -> str:
    tested = [j for j in judgements if j.verdict != NOT_RUN]
    missed = [[j.claim["claim"], j.test, j.measured] for j in tested if not j.passes]
    text = (
        f"`workflow/targets.yaml` sets {len(judgements)} targets for the accuracy of these runs. "
        f"Met: {len(tested) - len(missed)}; missed: {len(missed)}; not run: "
        f"{len(judgements) - len(tested)}."
    )
    return text + f"\n\n{Table(['missed', 'target', 'here'], missed).markdown()}" * bool(missed)


def _cost(run: Run) -> list[str]:
    return [
        str(run.settings["parameters"]["L"]),
        f"{run.bonds.max():.0f}",
        f"{run.record['products'] / run.k:.0f}",
        f"{run.filter_share:.0%}",
        number(run.final_variances.max(), 2),
        number(abs(run.final_energies - run.exact).max(), 2),
    ]


def _minutes(run: Run, data: Dataset) -> str:
    return f"{run.seconds[-1] / 60:.0f}" if data.is_stored(run.name) else "-"


def _measured(judgement: Judgement, data: Dataset) -> str:
    text = judgement.measured + " (stored)" * _is_stored(judgement, data)
    return text + f". The verdict {judgement.seeds}" * judgement.depends_on_seed


def _changes(judgement: Judgement) -> str:
    return "filtered MTBL" if FILTER in judgement.changes else ", ".join(judgement.changes)


def _brief(judgement: Judgement) -> str:
    numbers = ", ".join(map(number, judgement.values))
    return numbers + "".join(": passes" if holds else ": fails" for holds in judgement.outcomes[:1])


def _remarks(judgement: Judgement) -> str:
    """The smoke scale's label heads the page."""
    return " ".join(x for x in (judgement.cause, *judgement.notes) if x not in ("", SMOKE_LABEL))


def _is_stored(judgement: Judgement, data: Dataset) -> bool:
    return any(data.is_stored(n, kind) for n in judgement.runs for kind in ("solver", "studies"))
