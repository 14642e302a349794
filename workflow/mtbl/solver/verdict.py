"""What is wrong with the states that a run ended on."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from mtbl import parallel
from mtbl.errors import ConvergenceWarning, MultipletWarning
from mtbl.krylov.shift_invert import ShiftInvert
from mtbl.landscape.tuning import LANDSCAPE
from mtbl.mps.charge_values import definite_values
from mtbl.mps.measure import overlap
from mtbl.precision import TIE
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.solver.accuracy import ACCURACY
from mtbl.solver.problem import Problem


def complaints(problem: Problem, progress: Progress) -> Iterator[Warning]:
    """The run has converged unless there is a ConvergenceWarning among them."""
    for message in shortfalls(problem, progress):
        yield ConvergenceWarning(message)
    h = problem.hamiltonian
    named = {name for sector in h.symmetry.wanted for name in sector}
    if guess := h.naming.guess_behind(named):
        yield UserWarning(guess)
    k = problem.options.k
    if len(progress.levels) > k:
        last, guard = progress.levels[k - 1 : k + 1]
        variance = last.variance + guard.variance
        margin = CONVERGENCE.worst_error * variance + max(TIE, h.noise)
        if variance < CONVERGENCE.rough_variance and abs(guard.energy - last.energy) <= margin:
            energy = h.offset + h.unit * last.energy
            yield MultipletWarning(
                f"k={k} cuts through a multiplet: at least one more state has energy "
                f"{energy:.8g} to this accuracy; raise k to get the whole level"
            )


def shortfalls(problem: Problem, progress: Progress) -> Iterator[str]:
    """Each way in which the states are not what was asked for, with what to do about it."""
    options, h, target = problem.options, problem.hamiltonian, problem.target
    levels = progress.levels[: options.k]
    energies, variances = np.array([(level.energy, level.variance) for level in levels]).T
    is_shifted = options.sigma is not None
    worst = f"the largest variance is {variances.max() * h.unit**2:.2e}"
    bond = f"raise max_bond (now {options.max_bond})"
    if len(levels) < options.k:
        yield f"only {len(levels)} of k={options.k} states were found; raise max_iter"
    elif progress.stop_reason == "max_iter":
        yield f"stopped at max_iter={problem.max_iter}, where {worst}; raise max_iter"
    elif progress.stop_reason == "stagnation":
        is_rounding = variances.max() < ACCURACY.least_variance * (
            len(h.dims) + np.max(energies**2)
        )
        if options.method in ("plm", "trl") and not is_rounding:
            yield f"{options.method} stalled where {worst}; use method='auto', or {bond}"
        elif options.tol is not None:
            remedy = "raise tol, which is near rounding" if is_rounding else f"{bond}, or tol"
            yield f"tol={options.tol:g} is out of reach: {worst}; {remedy}"
        elif variances.max() > CONVERGENCE.rough_variance * (1 if is_shifted else len(h.dims)):
            yield f"the states are far from eigenstates: {worst}; {bond}"
    elif any(map(problem.may_skip_levels, progress.levels[options.k : options.k + 1])):
        yield f"these are eigenstates, but levels nearer sigma may need a larger bond; {bond}"
    if progress.search.is_missing:
        where = "nearer sigma than one" if is_shifted else "below the highest"
        remedy = bond if options.method == "auto" else f"use method='auto', or {bond}"
        yield f"a level is missing: the search found a state {where} of those returned; {remedy}"
    elif progress.search.is_undecided:
        cause = "levels crowd the kth; change k"
        if is_shifted:
            cause = (
                "the levels lie too close; these are eigenstates, but others may be nearer sigma"
            )
        yield f"the search for missing levels could not decide, as {cause}"
    landscape = progress.search.landscape
    if landscape.is_glass or landscape.needed > LANDSCAPE.most_starts:
        yield (
            "the energy landscape is rugged: independent starts keep ending in different minima, "
            "so lower levels may be missing; compare other seeds, or give likely states as v0"
        )
    pairs = combinations([level.state for level in levels], 2)
    largest = max(parallel.each(lambda pair: abs(overlap(*pair)), pairs), default=0)
    if largest > ACCURACY.distinct:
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
