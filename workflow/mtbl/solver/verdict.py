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
from mtbl.scheduler.progress import RUNNING, Progress
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.solver.accuracy import ACCURACY, errors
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
    if progress.stop_reason == "tolerance" and (spacing := _unresolved_spacing(problem, progress)):
        yield (
            f"tol={options.tol:g} cannot resolve levels that lie {spacing * h.unit:.1g} apart; it "
            "bounds the variance, which has the units of H squared; lower it, or give tol=None"
        )
    yield from doubts(problem, progress)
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


def doubts(problem: Problem, progress: Progress) -> Iterator[str]:
    """Each reason to think that a level is missing among those returned."""
    options, search, is_shifted = (
        problem.options,
        progress.search,
        problem.options.sigma is not None,
    )
    guards, bond = progress.levels[options.k :], f"raise max_bond (now {options.max_bond})"
    if progress.stop_reason == "tolerance" and any(map(problem.may_skip_levels, guards[:1])):
        yield f"these are eigenstates, but levels nearer sigma may need a larger bond; {bond}"
    if search.is_missing:
        where = "nearer sigma than one" if is_shifted else "below the highest"
        remedy = bond if options.method == "auto" else f"use method='auto', or {bond}"
        yield f"a level is missing: the search found a state {where} of those returned; {remedy}"
    elif search.is_undecided:
        cause = "levels crowd the kth; change k"
        if is_shifted:
            cause = (
                "the levels lie too close; these are eigenstates, but others may be nearer sigma"
            )
        yield f"the search for missing levels could not decide, as {cause}"
    if search.landscape.is_glass or search.landscape.needed > LANDSCAPE.most_starts:
        yield (
            "the energy landscape is rugged: independent starts keep ending in different minima, "
            "so lower levels may be missing; try another seed or order of the sites, or give v0"
        )
    if (
        search.landscape.starts
        and not options.is_prescribed
        and _has_rough_rival(problem, progress)
    ):
        yield f"a rival state is too entangled to tell whether it lies lower; {bond}"


def completeness(problem: Problem, progress: Progress) -> str:
    """`Result.completeness`."""
    k, search = problem.options.k, progress.search
    if progress.stop_reason == RUNNING:
        return "unchecked"
    if any(doubts(problem, progress)):
        return "doubtful"
    is_everything = len(problem.sectors) <= k == sum(map(problem.dimension, problem.sectors))
    if is_everything or is_proved(problem, progress.levels, search.landscape):
        return "doubtful" if any(shortfalls(problem, progress)) else "proved"
    return "searched" if search.rounds and progress.stop_reason != "max_iter" else "unchecked"


def _has_rough_rival(problem: Problem, progress: Progress) -> bool:
    """Whether a state that the cap keeps far rougher than the wanted ones may belong below them."""
    h, k = problem.hamiltonian, problem.options.k
    wanted = progress.levels[:k]
    least = max(CONVERGENCE.rough_variance, ACCURACY.rougher * max(c.variance for c in wanted))
    return any(
        c.energy - c.variance < wanted[-1].energy - errors(h, wanted)[-1]
        for c in progress.levels[k:]
        if c.variance > least and c.bond >= problem.last_bond and c.updates
    )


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
