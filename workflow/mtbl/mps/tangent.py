"""All single excitations of a state: one tensor replaced, summed over where.

This is the tangent space of the MPS, or the excitation ansatz. It is linear and spans the whole
chain, so H has no local minima in it, however far apart or localised the excitations are.
"""

import numpy as np

from mtbl.mps.frame import Frame
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.plan import run
from mtbl.tensors.tangent import one_way, overlaps
from mtbl.tensors.tensor import Tensor, from_dense, layout, merge, to_dense


class Excitations:
    """Those that add `change` to the state's charge, as plain vectors with the usual norm."""

    def __init__(self, frame: Frame, change: int, operator: Operator) -> None:
        (self._lefts, self._rights), self._change = frame, np.array([change])
        arguments = (frame.lefts.packed, frame.rights.packed, operator.both_ways, change)
        self._forth, self._gauge, self._memory, places = one_way(*arguments, False)
        self._back, _, self._mirrored_memory, _ = one_way(*arguments, True)
        self._order, self.dtype = places.real.astype(np.int64), frame.lefts.dtype

    def __len__(self) -> int:
        return len(self._order)

    @property
    def positions(self) -> np.ndarray:
        """For each number of a vector, how far along the chain its site lies, from 0 to 1."""
        sizes = [layout(*legs)[1] for legs in self._legs()]
        return np.repeat(np.linspace(0, 1, len(sizes)), sizes)

    def apply(self, vector: np.ndarray) -> np.ndarray:
        """The operator on a gauged vector. The result has yet to be gauged."""
        size, forth, back = len(self), self._memory, self._mirrored_memory
        forth[:size], back[:size] = vector, vector[self._order]
        run(self._forth, forth, forth, forth)
        run(self._back, back, back, back)
        image = np.empty_like(vector)
        image[self._order] = back[size : 2 * size]
        return image + forth[size : 2 * size]

    def gauged(self, vector: np.ndarray) -> np.ndarray:
        """Without the parts that a later site holds too. Only then is the norm the usual one."""
        memory = self._memory
        memory[: len(self)] = vector
        run(self._gauge, memory, memory, memory)
        return memory[: len(self)].copy()

    def part(self, ket: State) -> np.ndarray:
        """The projection of a state that has the excitations' charge."""
        forth, back = ket.identity.both_ways
        identities = (forth, back._replace(charges=back.charges + self._change))
        return self.gauged(
            overlaps(self._lefts.packed, self._rights.packed, identities, ket.packed)
        )

    def state(self, vector: np.ndarray) -> State:
        """With the bonds of both sides of the frame, and not canonical."""
        tensors, nowhere = [], np.zeros(0, np.int64)
        before, after, last = np.zeros(1, np.int64), nowhere, len(self._rights.tensors) - 1
        sites = zip(self._lefts.tensors, self._rights.tensors, self._legs(), strict=True)
        for site, (a, b, legs) in enumerate(sites):
            # A bond of the sum has the states before the excitation, then those after it.
            unexcited = _labels(a.right) if site < last else nowhere
            excited = add_outer(_labels(b.right), self._change)
            size = layout(*legs)[1]
            rows, columns = np.append(before, after), np.append(unexcited, excited)
            array = np.zeros((len(rows), len(a.mid), len(columns)), self.dtype)
            array[: len(before), :, : len(unexcited)] = to_dense(a)[..., : len(unexcited)]
            array[: len(before), :, len(unexcited) :] = to_dense(Tensor(*legs, vector[:size]))
            array[len(before) :, :, len(unexcited) :] = to_dense(b)[: len(after)]
            tensors.append(_tensor(array, rows, a.mid, columns))
            before, after, vector = unexcited, excited, vector[size:]
        return State(tensors)

    def _legs(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Of the replaced tensor at each site."""
        pairs = zip(self._lefts.tensors, self._rights.tensors, strict=True)
        return [(a.left, add_outer(a.mid, negated(self._change)), b.right) for a, b in pairs]


def _leg(labels: np.ndarray) -> np.ndarray:
    return merge(np.column_stack([labels, np.ones_like(labels)]))


def _labels(leg: np.ndarray) -> np.ndarray:
    return np.repeat(leg[:, 0], leg[:, 1])


def _tensor(array: np.ndarray, rows: np.ndarray, mid: np.ndarray, columns: np.ndarray) -> Tensor:
    """From a dense one whose bond states have these charges, in any order."""
    ordered = array[np.argsort(rows, kind="stable")][..., np.argsort(columns, kind="stable")]
    return from_dense(ordered, _leg(rows), mid, _leg(columns))
