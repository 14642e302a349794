"""A sum of terms as one state of capped bond.

See Schollwoeck, Ann. Phys. 326, 96 (2011), section 4.5.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.tensors.chain import end_to_end, truncated_sum
from mtbl.tensors.fit import fitted

OVERSAMPLING = 1.25
SPARE = 4
"""A sketch is wider than the result by this factor and so many rows, as in a randomised SVD."""


class Compressed(NamedTuple):
    state: State | None
    """Normalised; None if the sum is zero."""
    norm: float


def by_svd(terms: Sequence[Term], max_bond: int) -> Compressed:
    """The exact sum in canonical form, truncated by SVD (the paper's figure 2)."""
    return _compressed(terms[0].state, *_exact_sum(terms, max_bond))


def canonical(state: State, max_bond: int | None = None) -> State:
    """Any nonzero MPS, normalised and right-canonical, and cut to `max_bond` by SVD."""
    result = by_svd([Term(1, state.identity, state)], max_bond or state.bond).state
    assert result is not None
    return result


def exact_norm(terms: Sequence[Term]) -> float:
    """The norm of the sum, accurate to rounding in the terms and not in their squares."""
    return _exact_sum(terms, 0)[0]


def by_sketch(terms: Sequence[Term], max_bond: int, rng: np.random.Generator) -> Compressed:
    """Find the range of the sum with an oversampled random MPS, then fit and truncate going back.

    The cost is linear in the number of terms, and terms that cancel do so before any truncation.
    """
    wider = int(OVERSAMPLING * max_bond) + SPARE
    return _fit(terms, [0, max_bond], False, wider, int(rng.integers(2**63)))


def refit(terms: Sequence[Term], backwards: bool) -> Compressed:
    """One pass of a fit from the first term's state, at its bonds, for a sum that is close to it.

    That state is right-canonical and the result left-canonical, or the reverse if `backwards`.
    """
    return _fit(terms, [0], backwards, 0, 0)


def _fit(
    terms: Sequence[Term], caps: list[int], backwards: bool, sketch_bond: int, seed: int
) -> Compressed:
    weights, operators, states = zip(*terms, strict=True)
    both_ways = (
        end_to_end([operator.packed for operator in operators]),
        end_to_end([operator.mirrored.packed for operator in operators]),
    )
    kets = end_to_end([state.packed for state in states])
    factors = np.array(weights, states[0].dtype)
    result = fitted(factors, both_ways, kets, np.array(caps), backwards, sketch_bond, seed)
    return _compressed(states[0], *result)


def _compressed(like: State, size: float, *arrays: np.ndarray) -> Compressed:
    return Compressed(like.with_arrays(*arrays) if size else None, size)


def _exact_sum(
    terms: Sequence[Term], max_bond: int
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    weights, operators, states = zip(*terms, strict=True)
    start = states[0].boundary()._replace(data=np.array(weights, states[0].dtype))
    kets = end_to_end([state.packed for state in states])
    return truncated_sum(start, end_to_end([o.packed for o in operators]), kets, max_bond)
