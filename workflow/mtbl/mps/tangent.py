"""The tangent space of an MPS: one tensor replaced, summed over where.

Its vectors are the single excitations of the excitation ansatz. It is linear and spans the whole
chain, so H has no local minima in it, however far apart or localised the excitations are. See
Vanderstraeten, Haegeman and Verstraete, SciPost Phys. Lect. Notes 7 (2019).
"""

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.tangent_bases import TangentBases
from mtbl.tensors.blocks import layout
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.lanczos import Plans, applied, gauged
from mtbl.tensors.tangent import one_way, overlaps, summed


class TangentSpace:
    """The excitations that add `change` to a state's charge, as vectors with the usual norm."""

    def __init__(self, bases: TangentBases, change: int, operator: Operator) -> None:
        (self._lefts, self._rights), self._change = bases, change
        arguments = (bases.lefts.packed, bases.rights.packed, operator.both_ways, change)
        forth, gauge, memory, places = one_way(*arguments, False)
        back, _, mirrored_memory, _ = one_way(*arguments, True)
        self.plans = Plans(
            forth, back, gauge, memory, mirrored_memory, places.real.astype(np.int64)
        )
        self.dtype = bases.lefts.dtype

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
        """The operator times a gauged vector. The result has yet to be gauged."""
        return applied(self.plans, np.ascontiguousarray(vector))

    def gauged(self, vector: np.ndarray) -> np.ndarray:
        """The vector without the redundant parts that a later site holds too."""
        return gauged(self.plans, vector)

    def part(self, ket: State) -> np.ndarray:
        """The projection of a state that has the excitations' charge."""
        forth, back = ket.identity.both_ways
        identities = (forth, back._replace(charges=back.charges + self._change))
        return self.gauged(
            overlaps(self._lefts.packed, self._rights.packed, identities, ket.packed)
        )

    def state(self, vector: np.ndarray) -> State:
        """The vector as an MPS, which has the bonds of both bases and is not canonical."""
        bases = self._lefts.packed, self._rights.packed
        return self._lefts.with_arrays(*summed(*bases, self._change, np.ascontiguousarray(vector)))
