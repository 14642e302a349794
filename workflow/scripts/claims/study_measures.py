"""The quantities of the studies in scripts/studies that claims.yaml tests."""

from typing import Any

import numpy as np

from records.dataset import Dataset, NotRun


def wrong_starts(data: Dataset, study: str, states: str) -> float:
    """How many starts, on all chains, end with the "ground" or an "excited" state misplaced."""
    wrong = np.concatenate(list(_record(data, study)["wrong"].values()))
    return {"ground": wrong[:, 0], "excited": wrong[:, 1:].any(axis=1)}[states].sum()


def error_range(data: Dataset, study: str, method: str) -> float:
    """The excited state's largest error over its smallest, as the states below it get rougher."""
    errors = _record(data, study)["errors"][method]
    return max(errors) / min(errors)


def error_over_dmrg(data: Dataset, study: str, method: str) -> float:
    """The method's largest error over the smallest that DMRG reaches."""
    errors = _record(data, study)["errors"]
    return max(errors[method]) / min(errors["dmrg"])


def refinement_gain(data: Dataset, study: str, bond: str) -> float:
    """The least factor by which a state's error fell, at DMRG's own bond or at the solver's."""
    return min(errors[0] / errors[-1] for errors in _record(data, study)["errors"][bond])


def window_error(data: Dataset, study: str, bond: str) -> float:
    """The largest distance from an exact level in any window, at the "full" or the "cut" bond."""
    return np.max([run["errors"] for run in _record(data, study)["runs"][bond]])


def window_cost(data: Dataset, study: str) -> float:
    """The linear solves in the densest window over those in the sparsest, at the full bond."""
    record = _record(data, study)
    solves = [run["solves"] for run in record["runs"]["full"]]
    return solves[np.argmax(record["densities"])] / solves[np.argmin(record["densities"])]


def _record(data: Dataset, study: str) -> dict[str, Any]:
    if data.repeat:
        raise NotRun("Studies are not repeated.")
    return data.record("studies", study)


MEASURES: dict[str, Any] = {
    f.__name__: f
    for f in (
        wrong_starts,
        error_range,
        error_over_dmrg,
        refinement_gain,
        window_error,
        window_cost,
    )
}
