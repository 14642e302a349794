"""Apply a claim's tests to the data."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from claims import measures, network_measures, study_measures
from records import protocol
from records.dataset import Dataset, NotRun
from records.describe import number
from records.request import SMOKE_LABEL
from settings.catalogue import read_catalogue

REPRODUCED, CHANGED = "reproduced", "reproduced with changes"
DIFFERS, NOT_RUN = "differs", "not run"
VERDICTS = (REPRODUCED, CHANGED, DIFFERS, NOT_RUN)
SEED_DEPENDENT = "depends on the seed"
UNEXPLAINED = "Not known: this claim held when its test was written."
MEASURES: dict[str, Callable[..., Any]] = (
    measures.MEASURES | study_measures.MEASURES | network_measures.MEASURES
)
GIVEN = {"v0", "state"}
"""Settings with either key start from given states: a study of one `state` takes DMRG's."""

Test = dict[str, Any]


@dataclass
class Judgement:
    claim: dict[str, Any]
    verdict: str = NOT_RUN
    values: list[float] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    cause: str = ""
    notes: list[str] = field(default_factory=list)
    outcomes: list[bool] = field(default_factory=list)
    """Whether all tests hold, with the runs' own seed and then with each further one."""
    starts: int = 1
    """The random starts that a study's own test spans."""

    @property
    def test(self) -> str:
        return "; ".join(f"{test['says']}: {_bounds(test)}" for test in self.claim["tests"])

    @property
    def measured(self) -> str:
        pairs = zip(self.claim["tests"], self.values, strict=False)
        return "; ".join(f"{test['says']}: {number(x)}" for test, x in pairs)

    @property
    def runs(self) -> list[str]:
        """The runs and studies that the tests read."""
        return list(dict.fromkeys(name for test in self.claim["tests"] for name in sources(test)))

    @property
    def passes(self) -> bool:
        return bool(self.outcomes) and all(self.outcomes)

    @property
    def depends_on_seed(self) -> bool:
        return len(set(self.outcomes)) > 1

    @property
    def seeds(self) -> str:
        if len(self.outcomes) > 1:
            count = f"{sum(self.outcomes)} of {len(self.outcomes)} pass"
            return f"{SEED_DEPENDENT}: {count}" if self.depends_on_seed else count
        if not self.outcomes:
            return "none"
        return f"{self.starts} starts in the test" if self.starts > 1 else "one seed"


def judge_all(catalogue: str, data: Dataset, scale: str) -> list[Judgement]:
    repeats = data.repeats()
    return [judge(claim, data, repeats, scale) for claim in read_catalogue(catalogue)]


def judge(claim: dict[str, Any], data: Dataset, repeats: list[Dataset], scale: str) -> Judgement:
    judgement, tests = Judgement(claim), claim["tests"]
    if not tests:
        judgement.notes.append(_with_evidence(claim["note"], claim, data))
        return judgement
    try:
        judgement.values = [value(test, data) for test in tests]
    except NotRun as missing:
        judgement.notes.append(str(missing))
        return judgement
    _describe_runs(judgement, data)
    if scale == "smoke":
        judgement.notes.append(SMOKE_LABEL)
        return judgement
    judgement.outcomes.append(all(map(_holds, tests, judgement.values)))
    for repeat in repeats:
        try:
            judgement.outcomes.append(all([_holds(test, value(test, repeat)) for test in tests]))
        except NotRun:
            break
    if judgement.outcomes[0]:
        judgement.verdict = CHANGED if judgement.changes else REPRODUCED
    else:
        judgement.verdict = DIFFERS
        judgement.cause = _with_evidence(claim.get("cause", UNEXPLAINED), claim, data)
    judgement.notes += [_with_evidence(claim["note"], claim, data)] if "note" in claim else []
    return judgement


def arguments(test: Test) -> dict[str, Any]:
    return {k: v for k, v in test.items() if k not in ("measure", "says", "at_least", "at_most")}


def sources(test: Test) -> list[str]:
    single = [test[key] for key in ("run", "other", "study") if key in test]
    return [*single, *test.get("runs", []), *test.get("others", [])]


def value(test: Test, data: Dataset) -> float:
    return float(MEASURES[test["measure"]](data, **arguments(test)))


def _holds(test: Test, found: float) -> bool:
    """NaN fails."""
    return bool(test.get("at_least", found) <= found <= test.get("at_most", found))


def _shown(test: Test, data: Dataset) -> str:
    try:
        return number(value(test, data))
    except NotRun:
        return "(not run)"


def _with_evidence(text: str, claim: dict[str, Any], data: Dataset) -> str:
    return text.format(**{name: _shown(x, data) for name, x in claim.get("evidence", {}).items()})


def _describe_runs(judgement: Judgement, data: Dataset) -> None:
    """Their changes and choices. A peer is not our solver, and what a claim varies is no change."""
    claim = judgement.claim
    settings = [data.record(data.kind_of(name), name)["settings"] for name in judgement.runs]
    ours = [entry for entry in settings if "peer" not in entry]
    changes = [text for entry in ours for text in protocol.departures(entry["solver"])]
    changes = [text for text in changes if not text.endswith(tuple(claim.get("varies", [])))]
    choices = [
        text
        for entry in ours
        for text in protocol.choices(entry["solver"], is_start_given=bool(GIVEN & entry.keys()))
    ]
    judgement.changes = [*dict.fromkeys(changes), *claim.get("changes", [])]
    judgement.choices = [*dict.fromkeys(choices), *claim.get("choices", [])]
    judgement.starts = min(entry.get("starts", 1) for entry in settings)


def _bounds(test: Test) -> str:
    limits = {key: number(test[key], 4) for key in ("at_least", "at_most") if key in test}
    if len(limits) == 2:
        return "from {at_least} to {at_most}".format(**limits)
    return " ".join(f"{key.replace('_', ' ')} {limit}" for key, limit in limits.items())
