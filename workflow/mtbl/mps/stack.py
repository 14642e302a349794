"""A weighted sum of states as a single term, so that one compiled call contracts them all.

The sum's tensors are block diagonal in the index of the state. That index travels as one more
charge, which the block-sparse kernels already know how to skip.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.tensors.contract import OperatorSite
from mtbl.tensors.group import LABEL
from mtbl.tensors.tensor import Tensor

LARGEST = 16
"""The kernels' bookkeeping is quadratic in the size of a stack."""


def stacked(terms: Sequence[Term]) -> list[Term]:
    """The same sum, with the terms that have no operator stacked."""
    plain = [term for term in terms if term.operator is term.state.identity]
    result = [term for term in terms if term.operator is not term.state.identity]
    for start in range(0, len(plain), LARGEST):
        weights, _, states = zip(*plain[start : start + LARGEST], strict=True)
        stack = _stack(states, weights)
        result.append(Term(1, _identity(len(states), states[0].identity), stack))
    return result


def _stack(states: Sequence[State], weights: Sequence[complex]) -> State:
    labels = LABEL * np.arange(len(states))

    def joined(legs: list[np.ndarray]) -> np.ndarray:
        leg = np.concatenate(legs)
        leg[:, 0] += labels.repeat([len(part) for part in legs])
        return leg

    first, *rest = zip(*[state.tensors for state in states], strict=True)
    weighted = [t._replace(data=w * t.data) for w, t in zip(weights, first, strict=True)]
    tensors, left = [], joined([tensor.left for tensor in first])
    for members in (weighted, *rest):
        right = joined([tensor.right for tensor in members])
        data = np.concatenate([tensor.data for tensor in members])
        tensors.append(Tensor(left, members[0].mid, right, data))
        left = right
    return State(tensors)


@cache
def _identity(count: int, single: Operator) -> Operator:
    sites = []
    for d in single.dims:
        state, index = np.divmod(np.arange(count * d), d)
        values = np.ones(count * d, single.sites[0].values.dtype)
        entries = np.column_stack([state, index, state, index])
        sites.append(OperatorSite(entries, values, LABEL * np.arange(count)))
    operator = Operator(sites, single.dims)
    operator.mirrored = Operator(sites[::-1], single.dims[::-1])
    operator.mirrored.mirrored = operator
    return operator
