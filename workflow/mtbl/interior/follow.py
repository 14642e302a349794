"""Follow a state to the eigenstate that it overlaps most, wherever in the spectrum that lies.

This is the DMRG-X of Khemani, Pollmann and Sondhi (arXiv:1509.00483), one site at a time. Before
each sweep the bonds take in the directions of the residual (H - E) psi.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from math import sqrt

import numpy as np

from mtbl.interior.local import most_overlapping
from mtbl.interior.tuning import FOLLOW
from mtbl.mps.compress import by_sketch, by_svd
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_estimate, mean_and_variance, overlap
from mtbl.mps.state import State
from mtbl.mps.sweeper import Sweeper, Term
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.tuning import CONVERGENCE


def followed(
    h: Hamiltonian,
    start: State,
    known: Sequence[State],
    max_bond: int,
    tol: float,
    rng: np.random.Generator,
    is_futile: Callable[[Candidate], bool] = lambda _: False,
) -> Candidate:
    """The best state on the way to a variance of `tol`. It ends early on one that `is_futile`.

    The `known` states are taken out of the start, and avoided.
    """
    start = start.uncached()  # hundreds may be held, and the caller's must not grow
    parts = [Term(-overlap(x, start), x.identity, x.uncached()) for x in known]
    parts = [part for part in parts if abs(part.weight) > FOLLOW.least_overlap]
    avoided = [part.state for part in parts]
    if parts:
        bond = min(max_bond, max(x.bond for x in (start, *avoided)))
        start = by_svd([Term(1, start.identity, start), *parts], bond).state or start
    best = c = Candidate(start, *mean_and_estimate(h.operator, start), max_bond, is_estimate=True)
    goal, idle = c.variance / 2, 0
    for number in count():
        if c.variance <= tol:
            best = c = _measured(h, c)
        if c.variance <= tol or idle >= FOLLOW.patience or (number and is_futile(c)):
            break
        guide = start if number < FOLLOW.guided_sweeps else None
        aim = max(tol, FOLLOW.fall * c.variance) * FOLLOW.finer**idle
        c = _swept(h, c, avoided, min(max_bond, 2 * c.state.bond + 2), aim, rng, guide)
        best = min(best, c, key=lambda x: x.variance)
        goal, idle = (c.variance / 2, 0) if c.variance < goal else (goal, idle + 1)
    return replace(_measured(h, best), state=best.state.uncached(), bond=max_bond)


def trimmed(state: State, tol: float) -> State:
    """Without the Schmidt values that a sweep to this variance would drop."""
    return _cut(state, state.bond, _negligible(tol, len(state)))


def is_thermal(c: Candidate) -> bool:
    return c.state.bond >= FOLLOW.thermal_bond and c.variance > CONVERGENCE.rough_variance


def _swept(
    h: Hamiltonian,
    c: Candidate,
    avoided: Sequence[State],
    bond: int,
    aim: float,
    rng: np.random.Generator,
    guide: State | None,
) -> Candidate:
    """The candidate after one sweep that is fine enough for a variance of `aim`. A penalty moves
    the `avoided` states away from its energy."""
    sites, spread = len(h.dims), sqrt(c.variance)
    negligible = _negligible(aim, sites)
    step = min(FOLLOW.step, FOLLOW.step / spread) if spread else 0
    moved = Term(1, h.one_and_h.combined([1 + step * c.energy, -step]), c.state)
    wider = bond + int(FOLLOW.expansion * bond) + 2
    state = by_sketch([moved], wider, rng).state or c.state
    state = _cut(state, wider, FOLLOW.kept * min(step * spread / sqrt(sites), negligible))
    sweeper = Sweeper(state, h.operator, [Term(1, x.identity, x) for x in (guide, *avoided) if x])
    update = partial(
        most_overlapping, is_guided=guide is not None, enough=sqrt(FOLLOW.unsolved * aim / sites)
    )
    sweeper.run(update, 1, None)
    for _ in range(sites):
        sweeper.advance(update, 1, bond, negligible)
    sweeper.turn()
    (state,) = sweeper.states()
    return Candidate(state, *mean_and_estimate(h.operator, state), bond, is_estimate=True)


def _negligible(variance: float, sites: int) -> float:
    return sqrt(FOLLOW.dropped * variance / sites)


def _measured(h: Hamiltonian, c: Candidate) -> Candidate:
    if not c.is_estimate:
        return c
    return Candidate(
        c.state, *mean_and_variance(h.one_and_h, c.state, (c.energy, c.variance)), c.bond
    )


def _cut(state: State, bond: int, negligible: float) -> State:
    sweeper = Sweeper(state, None)
    for _ in range(2):
        for _ in range(len(state)):
            sweeper.advance(lambda problem: problem.centres[0].data, 1, bond, negligible)
        sweeper.turn()
    return sweeper.states()[0]
