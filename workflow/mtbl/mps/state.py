"""Matrix product states of definite charge."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from mtbl.mps.operator import Operator, identity
from mtbl.tensors.chain import Packed, pack
from mtbl.tensors.tensor import NEUTRAL, Tensor, point, to_dense, transpose


class State:
    """An MPS that is never changed. Those that solvers hold are normalised and right-canonical.

    Algorithms are written from left to right only, and go the other way on the mirrored state.
    """

    def __init__(self, tensors: Sequence[Tensor]) -> None:
        self.tensors = list(tensors)
        self.origin = self.tensors[0].left

    @classmethod
    def from_packed(cls, packed: Packed) -> State:
        state = cls.__new__(cls)
        state.packed, state.origin = packed, point(0)
        return state

    def with_arrays(self, tables: np.ndarray, numbers: np.ndarray, starts: np.ndarray) -> State:
        """Another state on the same sites, from what a kernel returns."""
        return State.from_packed(Packed(tables, numbers, self.packed.charges, starts))

    @cached_property
    def tensors(self) -> list[Tensor]:
        return _tensors(self.packed, self.origin)

    @cached_property
    def packed(self) -> Packed:
        packed = pack([(t.right, t.data, t.mid) for t in self.tensors])
        self.tensors = _tensors(packed, self.origin)  # the same numbers, held once
        return packed

    def __len__(self) -> int:
        return len(self.packed.starts) - 1

    @property
    def dtype(self) -> np.dtype:
        return self.packed.numbers.dtype

    @property
    def charge(self) -> int:
        return int(self.packed.tables[-1, 0])

    @cached_property
    def bond(self) -> int:
        return int(np.add.reduceat(self.packed.tables[:, 1], self.packed.starts[:-1, 0]).max())

    @cached_property
    def mirrored(self) -> State:
        return State(mirror(self.tensors))

    @cached_property
    def identity(self) -> Operator:
        return identity(tuple(np.diff(self.packed.starts[:, 2]).tolist()), self.dtype)

    def uncached(self) -> State:
        """The same numbers, without the mirror image that would double their memory."""
        return State.from_packed(self.packed)

    def boundary(self, weight: complex = 1.0) -> Tensor:
        """The environment to the left of the first site."""
        return Tensor(self.origin, NEUTRAL, self.origin, np.full(1, weight, self.dtype))

    def arrays(self) -> list[np.ndarray]:
        """Dense tensors (left, physical, right)."""
        return [to_dense(tensor) for tensor in self.tensors]


def mirror(tensors: Sequence[Tensor]) -> list[Tensor]:
    return [transpose(tensor) for tensor in reversed(tensors)]


def _tensors(packed: Packed, left: np.ndarray) -> list[Tensor]:
    tensors = []
    for (a, b, c), (x, y, z) in pairwise(packed.starts.tolist()):
        right = packed.tables[a:x]
        tensors.append(Tensor(left, packed.charges[c:z], right, packed.numbers[b:y]))
        left = right
    return tensors
