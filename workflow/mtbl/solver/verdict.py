"""What is wrong with the states that a run ended on."""

from collections.abc import Iterator
from itertools import combinations
from math import sqrt

import numpy as np

from mtbl import parallel
from mtbl.errors import ConvergenceWarning, MultipletWarning
from mtbl.krylov.shift_invert import ON_THE_SHIFT, ShiftInvert
from mtbl.mps.charge_values import definite_values
from mtbl.mps.measure import overlap
from mtbl.precision import TIE
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import RUNNING, Progress
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.solver.accuracy import ACCURACY, errors, total_spins
from mtbl.solver.doubts import doubts
from mtbl.solver.global_stage import is_proved
from mtbl.solver.problem import Problem


def complaints(problem: Problem, progress: Progress) -> Iterator[Warning]:
    """The run has converged unless there is a ConvergenceWarning among them."""
    for message in shortfalls(problem, progress):
        yield ConvergenceWarning(message)
    h = problem.hamiltonian
    named = {name for sector in h.symmetry.wanted for name in sector}
    if guess := h.naming.guess_behind(named):
        yield UserWarning(guess)
    yield from cut_multiplet(problem, progress)


def cut_multiplet(problem: Problem, progress: Progress) -> Iterator[Warning]:
    h, k = problem.hamiltonian, problem.options.k
    if len(progress.levels) > k and problem.options.window is None:
        last, guard = progress.levels[k - 1 : k + 1]
        variance = last.variance + guard.variance
        margin = CONVERGENCE.worst_error * variance + max(TIE, h.noise)
        if variance < CONVERGENCE.rough_variance and abs(guard.energy - last.energy) <= margin:
            energy = problem.in_user_units(last.energy)
            yield MultipletWarning(
                f"k={k} cuts through a multiplet: at least one more state has energy "
                f"{energy:.8g} to this accuracy; raise k to get the whole level"
            )


def shortfalls(problem: Problem, progress: Progress) -> Iterator[str]:
    """Each way in which the states are not what was asked for, with what to do about it."""
    options, h, target = problem.options, problem.hamiltonian, problem.target
    levels = progress.levels[: options.k]
    if message := inaccuracy(problem, progress):
        yield message
    yield from doubts(problem, progress)
    pairs = [(a.state, b.state) for a, b in combinations(levels, 2) if _may_overlap(a, b)]
    largest = max(parallel.each(lambda pair: abs(overlap(*pair)), pairs), default=0)
    if largest > ACCURACY.distinct:
        remedy = f"raise max_bond (now {options.max_bond})"
        if options.which == "sample":
            remedy = "their starts lead to one eigenstate"
        yield f"the states are not distinct: two overlap by {largest:.2g}; {remedy}"
    if asked := [own.spin for own in problem.multiplets or ()]:
        spins = total_spins(h, list(map(problem.with_state, levels)))
        if mixed := np.count_nonzero(~np.isin(spins, asked)):
            yield (
                f"{mixed} of the {len(levels)} states have no definite total spin, or another "
                f"than sector names; raise max_bond (now {options.max_bond})"
            )
    if h.symmetry.packing.is_hashed and any(
        definite_values(state, h.symmetry.charges.values())
        != [*h.symmetry.values(state.charge).values()]
        for state in (level.state for level in levels)
    ):
        yield "a state has left its sector, whose charges are too many to keep apart; fix fewer"
    if isinstance(target, ShiftInvert) and levels:
        yield from _wrong_side(problem, target, levels)


def _wrong_side(problem: Problem, target: ShiftInvert, levels: list[Candidate]) -> Iterator[str]:
    energies, variances = np.array([(c.energy, c.variance) for c in levels]).T
    margins = ON_THE_SHIFT + ACCURACY.on_the_shift * errors(problem.hamiltonian, levels)
    which = problem.options.which
    if wrong := np.count_nonzero(target.on_wrong_side(energies, variances)):
        found = f"only {len(levels) - wrong} of the {len(levels)} levels found"
        yield f"{found} lie {which} sigma; move it or lower k"
    elif np.any((energies - target.shift) * target.side < -margins):
        yield f"a level is too near sigma to tell whether it lies {which}; move sigma or lower tol"


def _may_overlap(a: Candidate, b: Candidate) -> bool:
    """An overlap is at most the sum of the two spreads over the difference in energy."""
    spreads = sqrt(a.variance) + sqrt(b.variance) + TIE
    is_bounded = spreads < ACCURACY.distinct * abs(a.energy - b.energy)
    return a.state.charge == b.state.charge and (a.is_estimate or b.is_estimate or not is_bounded)


def completeness(problem: Problem, progress: Progress) -> str:
    """`Result.completeness`."""
    search = progress.search
    if progress.stop_reason == RUNNING:
        return "unchecked"
    if any(doubts(problem, progress)):
        return "doubtful"
    is_known = search.is_proved or is_proved(problem, progress.levels, search.landscape)
    if is_known or problem.options.k == problem.size:
        return "doubtful" if any(shortfalls(problem, progress)) else "proved"
    is_searched = search.rounds or search.landscape.exact
    return "searched" if is_searched and progress.stop_reason != "max_iter" else "unchecked"


def inaccuracy(problem: Problem, progress: Progress) -> str | None:
    """Why the states are too few, or not near enough to eigenstates."""
    options, h = problem.options, problem.hamiltonian
    levels = progress.levels[: options.k]
    variance = max((c.variance for c in levels), default=0)
    worst = f"the largest variance is {variance * h.unit**2:.2e}"
    bond = f"raise max_bond (now {options.max_bond})"
    is_sample = options.which == "sample" or progress.route.name == "sample"
    if is_sample and progress.route.tried and all(x for (x,) in progress.route.tried):
        return (
            f"the states stay far from eigenstates as their bond grows, and {worst}: the system "
            "seems thermal at this energy, where no eigenstate has a small bond; if not, " + bond
        )
    if len(levels) < options.k:
        remedy = "give more starts in v0" if is_sample else "raise max_iter"
        return f"only {len(levels)} of k={options.k} states were found; {remedy}"
    if progress.stop_reason == "max_iter":
        return f"stopped at max_iter={problem.max_iter}, where {worst}; raise max_iter"
    if not levels:
        return None
    if progress.stop_reason == "tolerance":
        if is_sample or not (spacing := _unresolved_spacing(problem, progress)):
            return None
        return (
            f"tol={options.tol:g} cannot resolve levels that lie {spacing * h.unit:.1g} apart; it "
            "bounds the variance, which has the units of H squared; lower it, or give tol=None"
        )
    scale = len(h.dims) + max(c.energy**2 for c in levels)
    is_rounding = variance < ACCURACY.least_variance * scale
    if options.method in ("plm", "trl") and not is_rounding:
        return f"{options.method} stalled where {worst}; use method='auto', or {bond}"
    if options.tol is not None:
        remedy = "raise tol, which is near rounding" if is_rounding else f"{bond}, or tol"
        return f"tol={options.tol:g} is out of reach: {worst}; {remedy}"
    limit = CONVERGENCE.rough_variance * (1 if options.is_interior else len(h.dims))
    if variance > (ACCURACY.sharp if is_sample else limit):
        return f"the states are far from eigenstates: {worst}; {bond}"
    return None


def _unresolved_spacing(problem: Problem, progress: Progress) -> float | None:
    """The mean spacing of the levels, if `tol` allows a wider spread and their errors show it.

    A multiplet has no spacing, so none is taken to be below that of a critical chain.
    """
    h, k = problem.hamiltonian, problem.options.k
    wanted = progress.levels[:k]
    span = float(np.ptp([c.energy for c in progress.levels[: k + 1]]))
    spacing = float(np.clip(span / k, 1 / len(h.dims), 1))
    is_visible = errors(h, wanted).max() > ACCURACY.resolved * spacing
    return spacing if problem.options.tol and problem.tol > spacing**2 and is_visible else None
