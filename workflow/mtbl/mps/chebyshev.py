"""A Chebyshev polynomial of H applied to a state, by products, sums and compression.

Every vector of the recurrence is the state plus a correction, so one pass of a fit that starts from
the last vector is compression enough. That makes a product here about ten times cheaper than one
that makes a Lanczos vector, which is orthogonal to the state and must be found afresh.

See Zhou and Saad, SIAM J. Matrix Anal. Appl. 29, 954 (2007), for the filter.
"""

from collections.abc import Sequence
from math import acosh

from mtbl.mps.compress import refit
from mtbl.mps.measure import overlap
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term

OUTGROWTH = 3.0
"""The log of the factor by which a lower state may outgrow the filtered one unchecked."""


def filtered(
    one_and_h: Operator,
    state: State,
    energy: float,
    damped: tuple[float, float],
    degree: int,
    lower: Sequence[tuple[float, State]] = (),
) -> State:
    """T_degree of H, with the interval `damped` mapped to [-1, 1], on a state below it.

    The degree must be even, as the passes go to and fro. The `lower` states, given with their
    energies, grow faster than the state itself and are projected out on the way.
    """
    centre, half = (damped[1] + damped[0]) / 2, (damped[1] - damped[0]) / 2
    mapped = one_and_h.combined([centre / half, -1 / half])

    def position(level: float) -> float:
        return max((centre - level) / half, 1.0)

    excess = [acosh(position(level)) - acosh(position(energy)) for level, _ in lower]
    rivals = [pair for pair, rate in zip(lower, excess, strict=True) if rate * degree > OUTGROWTH]
    period = max(2, int(OUTGROWTH / max(excess))) if rivals else 2 * degree
    previous: list[Term] = []
    for step in range(degree):
        terms = [Term(2 if previous else 1, mapped, state), *previous]
        if step % period >= period - 2:  # twice running, since the recurrence has two vectors
            for level, other in rivals:
                part = terms[0].weight * position(level) * overlap(other, state)
                part += sum(term.weight * overlap(other, term.state) for term in previous)
                terms.append(Term(-part, other.identity, other))
        following, size = refit(terms, backwards=step % 2 == 1)
        assert following is not None  # the state lies outside the interval, where T_n has no root
        previous, state = [Term(-1 / size, state.identity, state)], following
    return state
