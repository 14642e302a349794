"""Matrix product states of definite charge."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from mtbl.mps.operator import Operator, identity
from mtbl.tensors.chain import Packed, pack
from mtbl.tensors.tensor import NEUTRAL, Tensor, dimension, point, to_dense, transpose


class State:
    """An MPS that is never changed. Those that solvers hold are normalised and right-canonical.

    Algorithms are written from left to right only, and go the other way on the mirrored state.
    """

    def __init__(self, tensors: Sequence[Tensor]) -> None:
        self.tensors = list(tensors)

    @classmethod
    def from_packed(cls, packed: Packed) -> State:
        tensors, left = [], point(0)
        for (a, b, c), (x, y, z) in pairwise(packed.starts.tolist()):
            right = packed.tables[a:x]
            tensors.append(Tensor(left, packed.charges[c:z], right, packed.numbers[b:y]))
            left = right
        state = cls(tensors)
        state.packed = packed
        return state

    @cached_property
    def packed(self) -> Packed:
        packed = pack([(t.right, t.data, t.mid) for t in self.tensors])
        self.tensors = State.from_packed(packed).tensors  # the same numbers, held once
        return packed

    @property
    def dtype(self) -> np.dtype:
        return self.tensors[0].data.dtype

    @property
    def charge(self) -> int:
        return int(self.tensors[-1].right[0, 0])

    @cached_property
    def bond(self) -> int:
        return max(dimension(tensor.right) for tensor in self.tensors)

    @cached_property
    def mirrored(self) -> State:
        return State(mirror(self.tensors))

    @cached_property
    def identity(self) -> Operator:
        return identity(tuple(len(t.mid) for t in self.tensors), self.dtype)

    def boundary(self, weight: complex = 1.0) -> Tensor:
        """The environment to the left of the first site."""
        leg = self.tensors[0].left
        return Tensor(leg, NEUTRAL, leg, np.full(1, weight, self.dtype))

    def arrays(self) -> list[np.ndarray]:
        """Dense tensors (left, physical, right)."""
        return [to_dense(tensor) for tensor in self.tensors]


def mirror(tensors: Sequence[Tensor]) -> list[Tensor]:
    return [transpose(tensor) for tensor in reversed(tensors)]
