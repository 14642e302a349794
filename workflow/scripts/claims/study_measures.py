"""The quantities of the studies in scripts/studies that claims.yaml tests."""

from typing import Any

import numpy as np

from claims.measures import STATISTICS
from records.dataset import Dataset
from records.run import geometric_mean


def wrong_starts(data: Dataset, study: str, states: str) -> float:
    """How many starts, on all chains, end with the "ground" or an "excited" state misplaced."""
    wrong = np.concatenate(list(data.study(study)["wrong"].values()))
    return {"ground": wrong[:, 0], "excited": wrong[:, 1:].any(axis=1)}[states].sum()


def error_range(data: Dataset, study: str, method: str) -> float:
    """The excited state's largest error over its smallest, as the states below it get rougher."""
    errors = data.study(study)["errors"][method]
    return max(errors) / min(errors)


def error_over_dmrg(data: Dataset, study: str, method: str) -> float:
    """The method's largest error over the smallest that DMRG reaches."""
    errors = data.study(study)["errors"]
    return max(errors[method]) / min(errors["dmrg"])


def refinement_gain(data: Dataset, study: str, bond: str) -> float:
    """The least factor by which a state's error fell, at DMRG's own bond or at the solver's."""
    return min(errors[0] / errors[-1] for errors in data.study(study)["errors"][bond])


def window_error(data: Dataset, study: str, bond: str) -> float:
    """The largest distance from an exact level in any window, at the "full" or the "cut" bond."""
    return np.max([run["errors"] for run in data.study(study)["runs"][bond]])


def window_cost(data: Dataset, study: str) -> float:
    """The linear solves in the densest window over those in the sparsest, at the full bond."""
    record = data.study(study)
    solves = [run["solves"] for run in record["runs"]["full"]]
    return solves[np.argmax(record["densities"])] / solves[np.argmin(record["densities"])]


def missed_starts(data: Dataset, study: str, problem: str = "") -> float:
    """How many starts miss the ground state, on the problems whose names start so."""
    missed = data.study(study)["missed"]
    return sum(sum(missed[name]) for name in missed if name.startswith(problem))


def missed_variance(data: Dataset, study: str) -> float:
    """The median variance of the starts that miss. If it is small, they ended on an eigenstate."""
    record = data.study(study)
    variances, missed = (np.concatenate(list(record[x].values())) for x in ("variances", "missed"))
    return float(np.median(variances[missed])) if missed.any() else np.nan


def over_dmrg_at_bond(data: Dataset, study: str) -> float:
    """The largest ratio of a refined state's error to that of DMRG at the larger bond."""
    record = data.study(study)
    return np.max(np.divide([x[-1] for x in record["errors"]["larger"]], record["dmrg_errors"]))


def plateau(data: Dataset, study: str, variant: str) -> float:
    """The mean over states and seeds of PLM's error, for a variant such as "random svd"."""
    record = data.study(study)
    values = np.array([run["ritz_values"] for run in record["runs"][variant]])
    return float(geometric_mean(abs(values / record["levels"] - 1).ravel()))


def krylov_overlap(data: Dataset, study: str, of: str, statistic: str) -> float:
    """Over the runs, each one's "overlap" or "untruncated_overlap" of two early vectors."""
    return STATISTICS[statistic]([run[of] for run in _runs(data.study(study))])


def undershoot(data: Dataset, study: str, of: str, statistic: str) -> float:
    """Over the runs, how far "ritz_values" or those "as_if_orthogonal" fall below their levels."""
    record = data.study(study)
    excess = np.subtract(record["levels"], [run[of] for run in _runs(record)])
    return STATISTICS[statistic](excess.max(axis=1).clip(0))


def _runs(record: dict[str, Any]) -> list[dict[str, Any]]:
    """Those with the paper's compression."""
    return [run for name, runs in record["runs"].items() if name.endswith("svd") for run in runs]


MEASURES: dict[str, Any] = {
    f.__name__: f
    for f in (
        wrong_starts,
        error_range,
        error_over_dmrg,
        refinement_gain,
        window_error,
        window_cost,
        missed_starts,
        missed_variance,
        over_dmrg_at_bond,
        plateau,
        krylov_overlap,
        undershoot,
    )
}
