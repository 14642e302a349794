"""All single excitations of a state: one tensor replaced, summed over where.

This is the tangent space of the MPS, or the excitation ansatz. It is linear and spans the whole
chain, so H has no local minima in it, however far apart or localised the excitations are.
"""

import numpy as np

from mtbl.mps.frame import Frame
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.tensors.blocks import layout
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.lanczos import Plans, applied, gauged
from mtbl.tensors.tangent import one_way, overlaps, summed


class Excitations:
    """Those that add `change` to the state's charge, as plain vectors with the usual norm."""

    def __init__(self, frame: Frame, change: int, operator: Operator) -> None:
        (self._lefts, self._rights), self._change = frame, change
        arguments = (frame.lefts.packed, frame.rights.packed, operator.both_ways, change)
        forth, gauge, memory, places = one_way(*arguments, False)
        back, _, mirrored_memory, _ = one_way(*arguments, True)
        self.plans = Plans(
            forth, back, gauge, memory, mirrored_memory, places.real.astype(np.int64)
        )
        self.dtype = frame.lefts.dtype

    def __len__(self) -> int:
        return len(self.plans.order)

    @property
    def positions(self) -> np.ndarray:
        """For each number of a vector, how far along the chain its site lies, from 0 to 1."""
        shift = negated(np.array([self._change]))
        pairs = zip(self._lefts.tensors, self._rights.tensors, strict=True)
        sizes = [layout(a.left, add_outer(a.mid, shift), b.right)[1] for a, b in pairs]
        return np.repeat(np.linspace(0, 1, len(sizes)), sizes)

    def apply(self, vector: np.ndarray) -> np.ndarray:
        return applied(self.plans, np.ascontiguousarray(vector))

    def gauged(self, vector: np.ndarray) -> np.ndarray:
        return gauged(self.plans, vector)

    def part(self, ket: State) -> np.ndarray:
        """The projection of a state that has the excitations' charge."""
        forth, back = ket.identity.both_ways
        identities = (forth, back._replace(charges=back.charges + self._change))
        return self.gauged(
            overlaps(self._lefts.packed, self._rights.packed, identities, ket.packed)
        )

    def state(self, vector: np.ndarray) -> State:
        """With the bonds of both sides of the frame, and not canonical."""
        frame = self._lefts.packed, self._rights.packed
        return self._lefts.with_arrays(*summed(*frame, self._change, np.ascontiguousarray(vector)))
