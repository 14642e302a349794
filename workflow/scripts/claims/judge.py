"""Apply a claim's tests to the data."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from claims import measures, study_measures
from records import protocol
from records.dataset import Dataset, NotRun
from records.describe import number
from records.request import SMOKE_LABEL
from settings.catalogue import read_catalogue

REPRODUCED, CHANGED = "reproduced", "reproduced with changes"
DIFFERS, NOT_RUN = "differs", "not run"
VERDICTS = (REPRODUCED, CHANGED, DIFFERS, NOT_RUN)
UNEXPLAINED = "Not known: this claim held when its test was written."
MEASURES: dict[str, Callable[..., Any]] = measures.MEASURES | study_measures.MEASURES

Test = dict[str, Any]


@dataclass
class Judgement:
    claim: dict[str, Any]
    verdict: str = NOT_RUN
    measured: str = ""
    changes: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    cause: str = ""
    notes: list[str] = field(default_factory=list)
    outcomes: list[bool] = field(default_factory=list)
    """Whether all tests hold, with the runs' own seed and then with each further one."""

    @property
    def test(self) -> str:
        return "; ".join(f"{test['says']}: {_bounds(test)}" for test in self.claim["tests"])

    @property
    def runs(self) -> list[str]:
        """The runs and studies that the tests read."""
        return list(dict.fromkeys(name for test in self.claim["tests"] for name in sources(test)))

    @property
    def passes(self) -> bool:
        return bool(self.outcomes) and all(self.outcomes)

    @property
    def seeds(self) -> str:
        return f"{sum(self.outcomes)} of {len(self.outcomes)} pass" * (len(self.outcomes) > 1)


def judge_all(catalogue: str, data: Dataset, scale: str) -> list[Judgement]:
    repeats = data.repeats()
    return [judge(claim, data, repeats, scale) for claim in read_catalogue(catalogue)]


def judge(claim: dict[str, Any], data: Dataset, repeats: list[Dataset], scale: str) -> Judgement:
    judgement, tests = Judgement(claim), claim["tests"]
    if not tests:
        judgement.notes.append(claim["note"])
        return judgement
    try:
        values = [value(test, data) for test in tests]
    except NotRun as missing:
        judgement.notes.append(str(missing))
        return judgement
    pairs = list(zip(tests, values, strict=True))
    judgement.measured = "; ".join(f"{test['says']}: {number(x)}" for test, x in pairs)
    solvers = _solvers(data, judgement.runs)
    judgement.changes = list(dict.fromkeys(x for s in solvers for x in protocol.departures(s)))
    judgement.choices = list(dict.fromkeys(x for s in solvers for x in protocol.choices(s)))
    judgement.choices += claim.get("choices", [])
    if scale == "smoke":
        judgement.notes.append(SMOKE_LABEL)
        return judgement
    judgement.outcomes.append(all(_holds(*pair) for pair in pairs))
    for repeat in repeats:
        try:
            judgement.outcomes.append(all([_holds(test, value(test, repeat)) for test in tests]))
        except NotRun:
            break
    evidence = {name: _shown(test, data) for name, test in claim.get("evidence", {}).items()}
    if judgement.outcomes[0]:
        judgement.verdict = CHANGED if judgement.changes else REPRODUCED
    else:
        judgement.verdict = DIFFERS
        judgement.cause = claim.get("cause", UNEXPLAINED).format(**evidence)
    judgement.notes += [claim["note"].format(**evidence)] if "note" in claim else []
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


def _solvers(data: Dataset, names: list[str]) -> list[protocol.Solver]:
    kinds = ["studies" if name in data.names("studies") else "solver" for name in names]
    settings = [data.record(*key)["settings"] for key in zip(kinds, names, strict=True)]
    return [entry["solver"] for entry in settings]


def _bounds(test: Test) -> str:
    limits = {key: number(test[key], 4) for key in ("at_least", "at_most") if key in test}
    if len(limits) == 2:
        return "from {at_least} to {at_most}".format(**limits)
    return " ".join(f"{key.replace('_', ' ')} {limit}" for key, limit in limits.items())
