"""The quantities of solver runs that claims.yaml and targets.yaml test.

`when` is `iteration` or `products`: the last step within that count. Without it, the run's end.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from records import run as records
from records.dataset import Dataset, NotRun
from records.run import Run, geometric_mean
from settings.catalogue import read_catalogue

MEASURES: dict[str, Callable[..., Any]] = {}
STATISTICS: dict[str, Callable[[Any], Any]] = {
    "largest": np.max,
    "smallest": np.min,
    "geometric mean": geometric_mean,
}


def measure(function: Callable[..., Any]) -> Callable[..., Any]:
    MEASURES[function.__name__] = function
    return function


@measure
def error(
    data: Dataset,
    run: str,
    states: list[int] | None = None,
    statistic: str = "largest",
    **when: int,
) -> float:
    errors = _errors(data.run(run), when)
    return STATISTICS[statistic](errors[states] if states else errors)


@measure
def late_gain(data: Dataset, run: str, states: list[int]) -> float:
    """The factor by which the states' mean error fell in the second half of the run."""
    history = data.run(run)
    halfway = _errors(history, {"iteration": history.iterations[-1] / 2})
    return float(geometric_mean((halfway / _errors(history, {}))[states]))


@measure
def excited_over_ground(data: Dataset, run: str) -> float:
    errors = _errors(data.run(run), {})
    return errors[1:].min() / errors[0]


@measure
def over_optimal(data: Dataset, run: str) -> float:
    """The largest ratio of a state's error to that of the exact state nearest it, truncated."""
    history = data.run(run)
    if "own_optimum" not in history.record:
        raise NotRun(f"{run} was made without the probe own_optimum.")
    optimum = np.maximum(np.array(history.record["own_optimum"], float), records.ROUNDING)
    return (history.final_errors / optimum).max()


@measure
def over_tabulated(
    data: Dataset, run: str, statistic: str, states: list[int] | None = None
) -> float:
    """Of the ratios to Table I, state by state."""
    ratios = data.run(run).final_errors / read_catalogue("paper")["table1"][run]
    return STATISTICS[statistic](ratios[states] if states else ratios)


@measure
def gain(data: Dataset, run: str, others: list[str], **when: int) -> float:
    """The least ratio of another run's mean error to this one's."""
    ours = _errors(data.run(run), when)
    return np.min([geometric_mean(_best_errors(data.run(x), when) / ours) for x in others])


@measure
def least_lead(data: Dataset, run: str, others: list[str]) -> float:
    """The least ratio of another run's error to this one's, state by state."""
    return np.min([data.run(other).final_errors / data.run(run).final_errors for other in others])


@measure
def error_ratio(data: Dataset, run: str, other: str, states: list[int]) -> float:
    """Of the largest errors among these states, which should be those of one level."""
    return data.run(run).final_errors[states].max() / data.run(other).final_errors[states].max()


@measure
def cost_to_reach(data: Dataset, run: str, cost: str = "iterations", **goal: float) -> float:
    """The goal is one of `error`, `variance` and `optimal`, a multiple of the optimal line."""
    [(kind, bound)], history = goal.items(), data.run(run)
    if kind == "optimal":
        values = history.errors / history.optimum("high")
    else:
        values = {"error": history.errors, "variance": history.variances}[kind]
    costs = history.products / history.k if cost == "products per state" else getattr(history, cost)
    return costs[(values <= bound).all(axis=1)].min(initial=np.inf)


@measure
def products_in(data: Dataset, run: str, iteration: int) -> float:
    """Without the starting PLM run."""
    history = data.run(run)
    start = history.products[history.iterations == 0].max(initial=0)
    return history.products[_step(history, {"iteration": iteration})] - start


@measure
def variance(data: Dataset, run: str, column: str = "variance", **when: int) -> float:
    history = data.run(run)
    if column not in ("variance", *history.settings.get("probes", [])):
        raise NotRun(f"{run} was made without the probe {column}.")
    return history.column(column)[_step(history, when)].max()


@measure
def over_dmrg(data: Dataset, run: str) -> float:
    """The largest error over the largest of DMRG at the same bond."""
    return data.run(run).final_errors.max() / data.run(run).dmrg_errors.max()


@measure
def products_to_goal(data: Dataset, run: str) -> float:
    """For each state, to the run's tolerance or to DMRG's accuracy."""
    history = data.run(run)
    step = history.first_at_goal()
    return np.inf if step is None else history.products[step] / history.k


@measure
def iterations_ratio(data: Dataset, run: str, other: str, variance: float) -> float:
    """To this variance or, if a run stops short of it, to the least that both reach."""
    goal = max(variance, *(data.run(name).variances.max(axis=1).min() for name in (run, other)))
    ours, theirs = (float(cost_to_reach(data, name, variance=goal)) for name in (run, other))
    return ours / theirs


@measure
def share_unresolved(data: Dataset, run: str) -> float:
    """The share of the iterations in which some energy is off by more than a level spacing."""
    history = data.run(run)
    resolved = abs(history.energies - history.exact) < np.diff(history.exact)[-1]
    last = history.iterations[-1]
    return history.iterations[resolved.all(axis=1)].min(initial=last) / last


@measure
def filter_percent(data: Dataset, run: str) -> float:
    return round(100 * data.run(run).filter_share)


@measure
def overlap(data: Dataset, run: str) -> float:
    return data.run(run).record["largest_overlap"]


@measure
def splitting(data: Dataset, run: str, states: list[int]) -> float:
    energies = data.run(run).final_energies[states]
    return np.ptp(energies) / abs(energies.mean())


@measure
def distance_to_levels(data: Dataset, run: str, first: int = 0) -> float:
    history = data.run(run)
    exact = np.array(history.reference["energies"][first : first + history.k])
    return abs(history.final_energies - exact).max()


@measure
def order_of_convergence(data: Dataset, run: str) -> float:
    """The rank correlation of a state's distance from the shift with its variance over the run."""
    history = data.run(run)
    lags = np.log(np.maximum(history.variances, records.ROUNDING**2)).mean(axis=0)
    distances = abs(history.exact - history.solver["sigma"])
    ranks = [(x[:, None] > x).sum(axis=1) for x in (lags, distances)]
    return np.corrcoef(ranks)[0, 1] if np.ptp(ranks[0]) else 0


@measure
def compression_trend(data: Dataset, run: str) -> float:
    """The largest ratio of a state's last compression error to its first."""
    errors = data.run(run).column("compression_error")
    return (errors[-1] / np.maximum(errors[0], records.ROUNDING)).max()


@measure
def parallelism(data: Dataset, runs: list[str]) -> float:
    return max(records.parallelism(data.run(run)) for run in runs)


@measure
def sector_floor(data: Dataset) -> float:
    """The smallest error of the lowest exact states of Sz = 1 after truncation."""
    return min(data.record("findings", "ferro_sector")["optimal"]["low"])


def _errors(run: Run, when: dict[str, Any]) -> np.ndarray:
    """Of PLM and TRL the Ritz values, which the paper plots; else <H> of the states."""
    is_baseline = run.solver["method"] in ("plm", "trl")
    return (run.ritz_errors if is_baseline else run.errors)[_step(run, when)]


def _best_errors(run: Run, when: dict[str, Any]) -> np.ndarray:
    """A baseline that MTBL is to beat counts with the better of Ritz value and <H>."""
    return np.fmin(_errors(run, when), run.errors[_step(run, when)])


def _step(run: Run, when: dict[str, Any]) -> int:
    if not when:
        return -1
    [(kind, limit)] = when.items()
    counts = {"iteration": run.iterations, "products": run.products}[kind]
    if counts[0] > limit or (counts[-1] < limit and run.record["stop_reason"] != "tolerance"):
        raise NotRun(f"{run.name} has no step at {limit:g} {kind.removesuffix('s')}s.")
    return int(np.flatnonzero(counts <= limit)[-1])
