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


def _record(data: Dataset, study: str) -> dict[str, Any]:
    if data.repeat:
        raise NotRun("Studies are not repeated.")
    return data.record("studies", study)


MEASURES: dict[str, Any] = {
    f.__name__: f for f in (wrong_starts, error_range, error_over_dmrg, refinement_gain)
}
