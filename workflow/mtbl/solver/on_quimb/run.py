"""A run on the quimb backend: its steps, its checkpoint and its result."""

from __future__ import annotations

import hashlib
import json
import warnings
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from mtbl.errors import ConvergenceWarning
from mtbl.history import Step
from mtbl.krylov.basis import Basis
from mtbl.networks.convert import as_network
from mtbl.precision import TIE
from mtbl.progress_bar import ProgressBar, cleared
from mtbl.record import Record, site_kind_of
from mtbl.result import Result
from mtbl.scheduler.candidate import Candidate, ranked
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.solver.accuracy import ACCURACY, errors
from mtbl.solver.doubts import doubts
from mtbl.solver.loop import Loop, Observer
from mtbl.solver.on_quimb.problem import NetworkProblem
from mtbl.solver.on_quimb.schedule import WORTH_A_BOND, scheduler_for
from mtbl.solver.verdict import cut_multiplet, inaccuracy
from mtbl.storage import versions
from mtbl.storage.atomic import PathLike
from mtbl.storage.checkpoint import Checkpointer
from mtbl.storage.results import expecting_layout

_COUNTS = ("phase", "iteration", "products", "filter_products", "stop_reason")


def solved(
    problem: NetworkProblem,
    observer: Observer | None,
    bar: ProgressBar,
    checkpoint: PathLike | None,
    every: float,
    max_memory: float | None,
) -> Result:
    problem.check_memory(max_memory)
    keeper = None if checkpoint is None else Checkpointer(checkpoint, _fingerprint(problem), every)
    with keeper or nullcontext():
        progress, history = Progress(), list[Step]()
        if keeper and (saved := keeper.resume()):
            with expecting_layout(keeper.path):
                progress, history = _resumed(problem, saved[1]), list(saved[0].history)
        views = partial(_states, problem), partial(_snapshot, problem)
        loop = Loop(problem, *views, observer, keeper, bar)
        progress, history = loop.run(scheduler_for(problem).step, progress, history)
    found = list(_complaints(problem, progress))
    with cleared():
        for complaint in found:
            warnings.warn(complaint, stacklevel=3)
    return _result(problem, progress, history, found)


def _fingerprint(problem: NetworkProblem) -> str:
    """A hash of the call."""
    call = [asdict(problem.options), problem.hamiltonian.graph.edges, problem.given]
    return hashlib.sha256(json.dumps(call, sort_keys=True).encode()).hexdigest()


def _complaints(problem: NetworkProblem, progress: Progress) -> Iterator[Warning]:
    shortfalls = [_stall(problem, progress) or inaccuracy(problem, progress)]
    shortfalls += doubts(problem, progress)
    space = problem.space(0, problem.last_bond, np.random.default_rng(0))
    overlaps = Basis.of(space, 0, *(c.state for c in _wanted(problem, progress))).matrices()[0]
    if (largest := abs(np.triu(overlaps, 1)).max()) > ACCURACY.distinct:
        remedy = f"raise max_bond (now {problem.options.max_bond})"
        shortfalls.append(f"the states are not distinct: two overlap by {largest:.2g}; {remedy}")
    yield from map(ConvergenceWarning, filter(None, shortfalls))
    yield from cut_multiplet(problem, progress)


def _stall(problem: NetworkProblem, progress: Progress) -> str | None:
    """Stagnation at a bond that holds every state is the method's, and no limit of the states."""
    h, variance = problem.hamiltonian, max(c.variance for c in _wanted(problem, progress))
    is_free = problem.last_bond == h.full_bond and progress.stop_reason == "stagnation"
    if not is_free or variance <= max(problem.tol, WORTH_A_BOND * len(h.dims)):
        return None
    return (
        f"{problem.options.method} stalled at a variance of {variance * h.unit**2:.2e}, though "
        "max_bond holds every state: the levels lie close for the width of the spectrum; raise "
        "k, or set stop_on_stagnation=False"
    )


def _result(
    problem: NetworkProblem,
    progress: Progress,
    history: list[Step],
    complaints: Sequence[Warning] = (),
) -> Result:
    h, levels, sites = problem.hamiltonian, _wanted(problem, progress), list(problem.sites or ())
    falls_short = any(isinstance(complaint, ConvergenceWarning) for complaint in complaints)
    converged = progress.stop_reason != RUNNING and not falls_short
    completeness = "proved" if converged and len(levels) == problem.size else "unchecked"
    return Result(
        energies=history[-1].energies.copy(),
        states=_states(problem, progress),
        variances=history[-1].variances.copy(),
        converged=converged,
        stop_reason=progress.stop_reason,
        charges=[{} for _ in levels],
        products=progress.products,
        filter_products=progress.filter_products,
        history=history,
        parameters=asdict(problem.options),
        versions=versions(),
        warnings=[str(complaint) for complaint in complaints],
        site_kind=site_kind_of(sites) if sites else "spin",
        sites=sites,
        sites_guessed=not sites,
        errors=h.unit * _errors(problem, progress),
        completeness="doubtful" if progress.search.is_missing else completeness,
    )


def _errors(problem: NetworkProblem, progress: Progress) -> np.ndarray:
    """That of truncation, or Temple's bound for mixing with the levels just beyond the block."""
    levels = _wanted(problem, progress)
    variances = np.array([c.variance for c in levels])
    gaps = np.array([max(progress.levels[-1].energy - c.energy, TIE) for c in levels])
    mixing = np.minimum(variances / gaps, np.sqrt(variances))
    return np.maximum(errors(problem.hamiltonian, levels), mixing)


def _wanted(problem: NetworkProblem, progress: Progress) -> list[Candidate]:
    """In the order of the user's energies."""
    return sorted(progress.levels[: problem.options.k], key=lambda c: problem.sign * c.energy)


def _states(problem: NetworkProblem, progress: Progress) -> list[Any]:
    return [problem.as_given(level.state) for level in _wanted(problem, progress)]


def _snapshot(
    problem: NetworkProblem, progress: Progress, history: list[Step]
) -> tuple[Record, Any]:
    members: list[Any] = progress.pool[0]
    basis: Any = progress.lanczos.get(0, Basis(1))
    tree = {
        "pool": [vars(c) | {"state": list(c.state.arrays)} for c in members],
        "lanczos": [[list(vector.arrays) for vector in basis.vectors], basis.columns],
        "search": {"found": progress.search.found, "is_missing": progress.search.is_missing},
        "counts": {n: getattr(progress, n) for n in _COUNTS},
    }
    return _result(problem, replace(progress, stop_reason=RUNNING), history), tree


def _resumed(problem: NetworkProblem, tree: Any) -> Progress:
    vector = partial(as_network, problem.hamiltonian.graph)
    members = [Candidate(**c | {"state": vector(c["state"])}) for c in tree["pool"]]
    vectors, columns = tree["lanczos"]
    basis: Any = Basis(1, list(map(vector, vectors)), columns)
    return Progress(
        {0: members},
        ranked(members, problem.target),
        lanczos={0: basis} if vectors else {},
        search=SearchRecord(**tree["search"]),
        **tree["counts"],
    )
