"""When a run looks for rival states, for how long, and what it then knows."""

from dataclasses import replace

import numpy as np

from mtbl.landscape.classical import ClassicalPart, is_diagonal, local_minima
from mtbl.landscape.rivals import Rivals
from mtbl.landscape.tuning import CLASSICAL, LANDSCAPE
from mtbl.mps.measure import weight_in
from mtbl.mps.state import State
from mtbl.precision import TIE
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import LandscapeRecord
from mtbl.solver.accuracy import errors
from mtbl.solver.problem import Problem
from mtbl.sweeps.basis_states import product_state
from mtbl.sweeps.renormalisation import is_rigid

Outcome = tuple[list[State], LandscapeRecord]


def first_rivals(problem: Problem, levels: list[Candidate], rng: np.random.Generator) -> Outcome:
    """A few random starts; and basis states, where H or its lowest state suggests those."""
    h, k = problem.hamiltonian, problem.options.k
    if is_diagonal(h) and (outcome := _classical_levels(problem, levels)):
        return outcome
    rivals, is_glass = Rivals(h, levels, k, problem.last_bond, rng), False
    for number in range(LANDSCAPE.first_starts):
        rivals.try_random_state(number)
    is_rugged = rivals.minima > 0
    if is_rugged or (not is_rigid(h) and rivals.is_nearly_classical):
        part = ClassicalPart.of(h)
        if part.share >= CLASSICAL.least_share:
            is_thorough = part.share >= CLASSICAL.glassy_share and not is_rigid(h)
            low, is_sure = part.lowest(CLASSICAL.listed(k), k, is_thorough)
            rivals.try_basis_states(part, minima := local_minima(low.configurations))
            is_glass, is_rugged = is_thorough and not is_sure, is_rugged or len(minima) > 1
    needed = LANDSCAPE.first_starts + LANDSCAPE.least_starts * (rivals.minima > 0)
    record = LandscapeRecord([], LANDSCAPE.first_starts, needed, rivals.minima, is_rugged, is_glass)
    return rivals.states, record


def further_rivals(
    problem: Problem,
    levels: list[Candidate],
    before: LandscapeRecord,
    has_paid: bool,
    rng: np.random.Generator,
) -> Outcome:
    """More starts, until they find a rival or have been enough. `has_paid` tells whether the last
    ones led to a new level."""
    k, starts = problem.options.k, before.starts
    needed = max(before.needed, LANDSCAPE.persistence * starts * has_paid)
    record = replace(before, levels=[], needed=needed)
    while record.starts < min(needed, LANDSCAPE.most_starts):
        first = record.starts
        rivals = Rivals(problem.hamiltonian, levels, k, problem.last_bond, rng)
        for number in range(first, first + LANDSCAPE.least_starts):
            rivals.try_random_state(number)
        record = replace(record, starts=number + 1, minima=record.minima + rivals.minima)
        if states := rivals.states:
            return states, replace(record, levels=levels[:k])
    return [], record


def is_proved(problem: Problem, levels: list[Candidate], record: LandscapeRecord) -> bool:
    """Whether the k lowest energies are known exactly, and the levels have them."""
    wanted = levels[: problem.options.k]
    if problem.options.is_interior or len(record.exact) < len(wanted):
        return False
    distances = np.array([c.energy for c in wanted]) - record.exact[: len(wanted)]
    return bool(np.all(np.abs(distances) <= errors(problem.hamiltonian, wanted) + TIE))


def _classical_levels(problem: Problem, levels: list[Candidate]) -> Outcome | None:
    """The basis states are the eigenstates, so no other start can do better. None if the allowed
    sectors were too many to keep to."""
    h, k = problem.hamiltonian, problem.options.k
    low, is_sure = ClassicalPart.of(h).lowest(k + 1, k, is_thorough=True)
    states = [product_state(h.symmetry, own, h.dtype) for own in low.configurations]
    if any(state.charge not in h.symmetry.sectors for state in states):
        return None
    known = [c.state for c in levels]
    exact = low.energies.tolist() if low.is_exact else []
    new = [state for state in states if weight_in(known, state) < LANDSCAPE.known]
    return new, LandscapeRecord([], 1, is_rugged=True, is_glass=not is_sure, exact=exact)
