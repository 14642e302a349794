"""What is wrong with the states that a run ended on."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from mtbl import parallel
from mtbl.errors import ConvergenceWarning, MultipletWarning
from mtbl.krylov.shift_invert import ShiftInvert
from mtbl.mps.charge_values import definite_values
from mtbl.mps.measure import overlap
from mtbl.search.rules import TIE
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Progress
from mtbl.sweeps.candidate import WORST_ERROR_PER_VARIANCE

DISTINCT = 0.02
"""The largest overlap of two states that count as different ones."""
ROUNDING = 1e-20
BLURRED = 1e-3
"""A variance for each site, in units of the local terms, that no eigenstate comes near."""


def complaints(problem: Problem, progress: Progress) -> Iterator[Warning]:
    """The run has converged unless there is a ConvergenceWarning among them."""
    for message in shortfalls(problem, progress):
        yield ConvergenceWarning(message)
    k = problem.options.k
    if len(progress.levels) > k:
        last, guard = progress.levels[k - 1 : k + 1]
        blur = last.variance + guard.variance
        margin = WORST_ERROR_PER_VARIANCE * blur + max(TIE, problem.hamiltonian.noise)
        if blur < BLURRED and abs(guard.energy - last.energy) <= margin:
            energy = problem.hamiltonian.offset + problem.hamiltonian.unit * last.energy
            yield MultipletWarning(
                f"k={k} cuts through a multiplet: at least one more state has energy "
                f"{energy:.8g} to this accuracy; raise k to get the whole level"
            )


def may_have_skipped(problem: Problem, progress: Progress) -> bool:
    """Near a shift, a capped bond finds the levels that it can hold and passes over the others.

    The sign is a guard that is far from any eigenstate. Refining given states skips nothing.
    """
    k, cap = problem.options.k, progress.bond or problem.options.max_bond
    if problem.options.sigma is None or len(problem.starts) >= k or len(progress.levels) <= k:
        return False
    return cap < problem.hamiltonian.full_bond and progress.levels[k].variance > BLURRED


def shortfalls(problem: Problem, progress: Progress) -> Iterator[str]:
    options, h, target = problem.options, problem.hamiltonian, problem.target
    levels = progress.levels[: options.k]
    energies, variances = np.array([(level.energy, level.variance) for level in levels]).T
    worst = f"the largest variance is {variances.max() * h.unit**2:.2e}"
    bond = f"raise max_bond (now {options.max_bond})"
    if len(levels) < options.k:
        yield f"only {len(levels)} of k={options.k} states were found; raise max_iter"
    elif progress.stop_reason == "max_iter":
        yield f"stopped at max_iter={problem.max_iter}, where {worst}; raise max_iter"
    elif progress.stop_reason == "stagnation":
        is_rounding = variances.max() < ROUNDING * (len(h.dims) + np.max(energies**2))
        if options.method in ("plm", "trl") and not is_rounding:
            yield f"{options.method} stalled where {worst}; use method='auto', or {bond}"
        elif options.tol is not None:
            remedy = "raise tol, which is near rounding" if is_rounding else f"{bond}, or tol"
            yield f"tol={options.tol:g} is out of reach: {worst}; {remedy}"
        elif variances.max() > BLURRED * (1 if options.sigma is not None else len(h.dims)):
            yield f"the states are far from eigenstates: {worst}; {bond}"
    elif may_have_skipped(problem, progress):
        yield f"these are eigenstates, but levels nearer sigma may need a larger bond; {bond}"
    if progress.verification.is_missing:
        where = "below the highest" if options.sigma is None else "nearer sigma than one"
        remedy = bond if options.method == "auto" else f"use method='auto', or {bond}"
        yield f"a level is missing: the search found a state {where} of those returned; {remedy}"
    elif progress.verification.is_undecided:
        cause = "levels crowd the kth; change k"
        if options.sigma is not None:
            cause = (
                "the levels lie too close; these are eigenstates, but others may be nearer sigma"
            )
        yield f"the search for missing levels could not decide, as {cause}"
    pairs = combinations([level.state for level in levels], 2)
    largest = max(parallel.each(lambda pair: abs(overlap(*pair)), pairs), default=0)
    if largest > DISTINCT:
        yield f"the states are not distinct: two overlap by {largest:.2g}; {bond}"
    if h.symmetry.packing.is_hashed and any(
        definite_values(state, h.symmetry.charges.values())
        != [*h.symmetry.values(state.charge).values()]
        for state in (level.state for level in levels)
    ):
        yield "a state has left its sector, whose charges are too many to keep apart; fix fewer"
    if (
        isinstance(target, ShiftInvert)
        and (wrong := target.on_wrong_side(energies, variances)).any()
    ):
        found = f"only {options.k - wrong.sum()} of the {options.k} levels found"
        yield f"{found} lie {options.which} sigma; move it or lower k"
