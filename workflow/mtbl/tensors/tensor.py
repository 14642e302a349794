"""How block-sparse tensors are stored, and the compiled code that rearranges them.

A *leg* is an integer array with a row (charge, dimension) for each sector, sorted by charge. See
Singh, Pfeifer and Vidal, Phys. Rev. B 83, 115125 (2011).
"""

from typing import NamedTuple

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.blocks import layout
from mtbl.tensors.group import add, negated

NEUTRAL = np.zeros(1, np.int64)
ZERO = np.int64(0)
"""Kernels are compiled anew for each literal argument, but not for this."""


class Tensor(NamedTuple):
    """A matrix for each middle index m, nonzero only where right = left + mid[m] in charge.

    `data` holds the row-major blocks, ordered by right sector and then by m. The blocks of a right
    sector thus stack to one matrix, and fusing the left and middle legs moves no data.
    """

    left: np.ndarray
    mid: np.ndarray
    right: np.ndarray
    data: np.ndarray


def point(charge: int) -> np.ndarray:
    """The leg of one state."""
    return np.array([[charge, 1]], np.int64)


@kernel()
def single(number: int) -> np.ndarray:
    """An array of one integer."""
    array = np.empty(1, np.int64)
    array[0] = number
    return array


@kernel(allocates=False)
def size_of(leg: np.ndarray) -> int:
    size = 0
    for sector in range(len(leg)):
        size += leg[sector, 1]
    return size


@kernel(allocates=False)
def sector_of(leg: np.ndarray, charge: int) -> int:
    """The row of a leg that has this charge; -1 if none has."""
    for sector in range(len(leg)):
        if leg[sector, 0] == charge:
            return sector
    return -1


@kernel(allocates=False)
def is_same_leg(first: np.ndarray, second: np.ndarray) -> bool:
    for sector in range(min(len(first), len(second))):
        if first[sector, 0] != second[sector, 0] or first[sector, 1] != second[sector, 1]:
            return False
    return len(first) == len(second)


@kernel()
def merge(sectors: np.ndarray) -> np.ndarray:
    """The leg with these rows, sorted, and dimensions of equal charge added up."""
    leg = np.empty((len(sectors), 2), np.int64)
    count = 0
    for row in range(len(sectors)):
        at = count
        while at > 0 and leg[at - 1, 0] > sectors[row, 0]:
            at -= 1
        if at > 0 and leg[at - 1, 0] == sectors[row, 0]:
            leg[at - 1, 1] += sectors[row, 1]
            continue
        for later in range(count, at, -1):
            leg[later, 0], leg[later, 1] = leg[later - 1, 0], leg[later - 1, 1]
        leg[at, 0], leg[at, 1] = sectors[row, 0], sectors[row, 1]
        count += 1
    return leg[:count]


@kernel()
def merge_two(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    both = np.empty((len(first) + len(second), 2), np.int64)
    for side in range(2):
        for row in range(len(both)):
            beyond = row - len(first)
            both[row, side] = first[row, side] if beyond < 0 else second[beyond, side]
    return merge(both)


@kernel()
def fuse(leg: np.ndarray, mid: np.ndarray) -> np.ndarray:
    """The leg of all pairs of a state of `leg` and a middle index."""
    pairs = np.empty((len(leg) * len(mid), 2), np.int64)
    for sector in range(len(leg)):
        for m in range(len(mid)):
            pairs[sector * len(mid) + m, 0] = add(leg[sector, 0], mid[m])
            pairs[sector * len(mid) + m, 1] = leg[sector, 1]
    return merge(pairs)


@kernel()
def as_matrix(tensor: Tensor) -> Tensor:
    """The block-diagonal matrix from the fused left and middle legs to the right leg."""
    return Tensor(fuse(tensor.left, tensor.mid), single(ZERO), tensor.right, tensor.data)


@kernel()
def transpose(tensor: Tensor) -> Tensor:
    """Swap the left and right legs."""
    left, mid, right, data = tensor
    opposite = negated(mid)
    source, size = layout(left, mid, right)
    target, _ = layout(right, opposite, left)
    out = np.empty(size, data.dtype)
    for r in range(len(right)):
        for m in range(len(mid)):
            sector = source[r, m, 0]
            if sector >= 0:
                rows, columns = left[sector, 1], right[r, 1]
                _flip(data, source[r, m, 1], rows, columns, out, target[sector, m, 1])
    return Tensor(right, opposite, left, out)


@kernel()
def flipped(tensor: Tensor) -> Tensor:
    """The tensor with each block transposed where it lies, as `close_right_plan` expects it."""
    left, mid, right, data = tensor
    at, size = layout(left, mid, right)
    out = np.empty(size, data.dtype)
    for r in range(len(right)):
        for m in range(len(mid)):
            if at[r, m, 0] >= 0:
                _flip(data, at[r, m, 1], left[at[r, m, 0], 1], right[r, 1], out, at[r, m, 1])
    return Tensor(left, mid, right, out)


@kernel(allocates=False)
def _flip(data: np.ndarray, x: int, rows: int, columns: int, out: np.ndarray, y: int) -> None:
    for j in range(columns):
        for i in range(rows):
            out[np.uint64(y + j * rows + i)] = data[np.uint64(x + i * columns + j)]


@kernel()
def coordinates(left: np.ndarray, mid: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The dense indices (left, middle, right) of each stored number, as three rows."""
    table, size = layout(left, mid, right)
    first_row = np.zeros(len(left) + 1, np.int64)
    for sector in range(len(left)):
        first_row[sector + 1] = first_row[sector] + left[sector, 1]
    where = np.empty((3, size), np.int64)
    at = first_column = 0
    for r in range(len(right)):
        for m in range(len(mid)):
            sector = table[r, m, 0]
            if sector >= 0:
                for i in range(first_row[sector], first_row[sector + 1]):
                    for j in range(first_column, first_column + right[r, 1]):
                        where[0, at], where[1, at], where[2, at] = i, m, j
                        at += 1
        first_column += right[r, 1]
    return where


def to_dense(tensor: Tensor) -> np.ndarray:
    left, mid, right, data = tensor
    dense = np.zeros((size_of(left), len(mid), size_of(right)), data.dtype)
    dense[tuple(coordinates(left, mid, right))] = data
    return dense


def from_dense(dense: np.ndarray, left: np.ndarray, mid: np.ndarray, right: np.ndarray) -> Tensor:
    """The blocks of `dense` that the charges allow."""
    return Tensor(left, mid, right, dense[tuple(coordinates(left, mid, right))])
