"""Which blocks a tensor with given legs has, and where they lie; see `tensor.Tensor`."""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.group import add, negate

HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)
"""Knuth's multiplier for hashing."""


@kernel()
def layout(left: np.ndarray, mid: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, int]:
    """Each block's left sector (-1 if none) and offset, by right sector and m; and the size."""
    slots = 4
    while slots <= max(3 * len(left), len(mid)):
        slots *= 2
    table = np.empty((len(right), len(mid), 2), np.int64)
    return table, _fill_layout(
        table, left, mid, right, np.empty((slots + 2 * len(mid), 2), np.int64)
    )


@kernel(allocates=False)
def _fill_layout(
    table: np.ndarray, left: np.ndarray, mid: np.ndarray, right: np.ndarray, work: np.ndarray
) -> int:
    """A wide MPO has many indices of each charge, so each such kind is looked up once.

    `work` has room for the kinds, for their blocks' sectors and sizes, and for a hash table.
    """
    count, size = np.uint64(len(mid)), 0
    kind_of, opposite = work[: len(mid), 0], work[: len(mid), 1]
    blocks, hashed = work[len(mid) : 2 * len(mid)], work[2 * len(mid) :]
    kinds = 0
    _clear(hashed)
    for m in range(count):
        at = _slot(hashed, mid[m])
        if hashed[at, 1] < 0:
            hashed[at, 0], hashed[at, 1], opposite[kinds] = mid[m], kinds, negate(mid[m])
            kinds += 1
        kind_of[m] = hashed[at, 1]
    _clear(hashed)
    for sector in range(len(left)):
        at = _slot(hashed, left[sector, 0])
        hashed[at, 0], hashed[at, 1] = left[sector, 0], sector
    for r in range(np.uint64(len(right))):
        for kind in range(np.uint64(kinds)):
            sector = hashed[_slot(hashed, add(right[r, 0], opposite[kind])), 1]
            # Without a branch, which the processor could not predict.
            rows = left[sector, 1] * (sector >= 0) if len(left) else 0
            blocks[kind, 0], blocks[kind, 1] = sector, rows * right[r, 1]
        for m in range(count):
            own = np.uint64(kind_of[m])
            table[r, m, 0], table[r, m, 1] = blocks[own, 0], size
            size += blocks[own, 1]
    return size


@kernel(allocates=False, inline=True)
def _clear(hashed: np.ndarray) -> None:
    for at in range(np.uint64(len(hashed))):
        hashed[at, 1] = -1


@kernel(allocates=False, inline=True)
def _slot(hashed: np.ndarray, charge: int) -> np.uint64:
    """The row that has this charge, or else a free one, of a hash table of (charge, number)."""
    mask = np.uint64(len(hashed) - 1)
    at = np.uint64(charge) * HASH_FACTOR >> np.uint64(44) & mask
    while (hashed[at, 1] >= 0) & (hashed[at, 0] != charge):
        at = at + np.uint64(1) & mask
    return at
