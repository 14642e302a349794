"""All single excitations of a state: one tensor replaced, summed over where.

This is the tangent space of the MPS, or the excitation ansatz. It is linear and spans the whole
chain, so H has no local minima in it, however far apart or localised the excitations are.
"""

import numpy as np
import scipy.sparse

from mtbl.mps.compress import refit
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.tensors.fit import tangent_part
from mtbl.tensors.group import add_outer
from mtbl.tensors.tensor import Tensor, coordinates, from_dense, merge


class Excitations:
    """Those that add `change` to the state's charge, as plain vectors with the usual norm."""

    def __init__(self, state: State, change: int) -> None:
        left_canonical = refit([Term(1, state.identity, state)], backwards=False).state
        assert left_canonical is not None
        self._lefts = left_canonical.packed
        rights, sums, free, redundant = [], [], [], []
        nowhere = np.zeros(0, np.int64)
        before, after, last = np.zeros(1, np.int64), nowhere, len(state.tensors) - 1
        pairs = zip(left_canonical.arrays(), state.arrays(), strict=True)
        for site, (left, right) in enumerate(pairs):
            # A bond of the sum has the states before the excitation, then those after it.
            mid = state.tensors[site].mid
            unexcited = _labels(left_canonical.tensors[site].right) if site < last else nowhere
            excited = add_outer(_labels(state.tensors[site].right), np.array([change]))
            rows, columns = np.append(before, after), np.append(unexcited, excited)
            array = np.zeros((len(rows), len(mid), len(columns)), state.dtype)
            array[: len(before), :, : len(unexcited)] = left[..., : len(unexcited)]
            array[len(before) :, :, len(unexcited) :] = right[: len(after)]
            is_free = np.zeros(array.shape, bool)
            is_free[: len(before), :, len(unexcited) :] = True
            sums.append(_tensor(array, rows, mid, columns))
            free.append(_tensor(is_free, rows, mid, columns).data)
            rights.append(_tensor(right, after if site else before, mid, excited))
            redundant.append(
                _redundant(left[..., : len(unexcited)], before, mid, excited, unexcited)
            )
            before, after = unexcited, excited
        self._rights, self._sum = State(rights).packed, State(sums).packed
        self._free = np.flatnonzero(np.concatenate(free))
        self._identity, self.dtype = state.identity, state.dtype
        self._redundant = scipy.sparse.block_diag(redundant, format="csr")

    def __len__(self) -> int:
        return len(self._free)

    def state(self, vector: np.ndarray) -> State:
        """Of twice the bond, and not canonical."""
        numbers = self._sum.numbers.copy()
        numbers[self._free] = vector
        return State.from_packed(self._sum._replace(numbers=numbers))

    def part(self, ket: State, operator: Operator | None = None) -> np.ndarray:
        """The projection of operator |ket>, which must have the excitations' charge."""
        operator = operator or self._identity
        both_ways = (operator.packed, operator.mirrored.packed)
        return self.gauged(tangent_part(self._lefts, self._rights, both_ways, ket.packed))

    def gauged(self, vector: np.ndarray) -> np.ndarray:
        """Without the parts that a later site holds too. Only then is the norm the usual one."""
        return vector - self._redundant @ (vector.conj() @ self._redundant).conj()


def _redundant(
    isometry: np.ndarray, rows: np.ndarray, mid: np.ndarray, columns: np.ndarray, inner: np.ndarray
) -> scipy.sparse.coo_array:
    """As orthonormal columns, the tensors that are the state's own isometry times a matrix."""
    row, middle, column = coordinates(_leg(rows), mid, _leg(columns))
    at, kept = np.nonzero(np.sort(columns)[column, None] == inner)
    place = (at, kept * len(columns) + column[at])
    shape = (len(row), len(inner) * len(columns))
    return scipy.sparse.coo_array((isometry[row[at], middle[at], kept], place), shape)


def _leg(labels: np.ndarray) -> np.ndarray:
    return merge(np.column_stack([labels, np.ones_like(labels)]))


def _labels(leg: np.ndarray) -> np.ndarray:
    return np.repeat(leg[:, 0], leg[:, 1])


def _tensor(array: np.ndarray, rows: np.ndarray, mid: np.ndarray, columns: np.ndarray) -> Tensor:
    """From a dense one whose bond states have these charges, in any order."""
    ordered = array[np.argsort(rows, kind="stable")][..., np.argsort(columns, kind="stable")]
    return from_dense(ordered, _leg(rows), mid, _leg(columns))
