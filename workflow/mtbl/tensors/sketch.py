"""The random MPS with which a sum of terms is probed.

It is the sum's first state, enlarged by random rows. A sketch of random product states would be
cheaper, but its overlap with the sum is so uneven on a long chain that it loses the main term.
See Al Daas et al., SIAM J. Sci. Comput. 45, A74 (2023), on randomised rounding of such sums.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.blocks import layout
from mtbl.tensors.chain import Packed, site_of
from mtbl.tensors.dense.vectors import fill_at_random
from mtbl.tensors.group import negated
from mtbl.tensors.tensor import Tensor, fuse, sector_of, single


@kernel()
def sketch(
    operators: Packed, kets: list[Tensor], length: int, bond: int, seed: int
) -> list[Tensor]:
    """The sketch of a sum of operator |ket>, for chains end to end, the first right-canonical."""
    # Bound each sector's rank: by the terms' bonds, then by the sites to its left and right.
    possible = [kets[0].left]
    for site in range(length - 1):
        leg = fuse(possible[-1], kets[site].mid)
        ranks = leg.copy()
        for sector in range(len(ranks)):
            ranks[sector, 1] = 0
        for at in range(site, len(kets), length):
            reached = fuse(kets[at].right, negated(site_of(operators, at)[2]))
            for sector in range(len(ranks)):
                ranks[sector, 1] += _size(reached, ranks[sector, 0])
        possible.append(_smaller(ranks, leg))
    tensors, right = kets[:length], kets[length - 1].right
    random = single(seed)
    for site in range(length - 1, -1, -1):
        mid = tensors[site].mid
        leg = _smaller(possible[site], fuse(right, negated(mid)))
        left = _share(leg, tensors[site].left, bond)
        noise = np.empty(layout(left, mid, right)[1], tensors[site].data.dtype)
        fill_at_random(noise, 1.0, random)
        tensors[site] = _embedded(tensors[site], Tensor(left, mid, right, noise), length**-0.5)
        right = left
    return tensors


@kernel()
def _size(leg: np.ndarray, charge: int) -> int:
    sector = sector_of(leg, charge)
    return leg[sector, 1] if sector >= 0 else 0


@kernel()
def _smaller(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The sectors of both legs, each with the smaller dimension."""
    leg = np.empty((len(first), 2), np.int64)
    count = 0
    for sector in range(len(first)):
        leg[count, 0] = first[sector, 0]
        leg[count, 1] = min(first[sector, 1], _size(second, first[sector, 0]))
        count += leg[count, 1] > 0
    return leg[:count]


@kernel()
def _share(possible: np.ndarray, held: np.ndarray, budget: int) -> np.ndarray:
    """What is held, and the rest of the budget in proportion to each sector's room."""
    leg = np.empty((len(possible), 2), np.int64)
    room = 0
    for sector in range(len(leg)):
        leg[sector, 0] = possible[sector, 0]
        leg[sector, 1] = min(possible[sector, 1], _size(held, leg[sector, 0]))
        room += possible[sector, 1] - leg[sector, 1]
        budget -= leg[sector, 1]
    fraction = min(1.0, max(budget, 1) / max(room, 1))
    for sector in range(len(leg)):
        leg[sector, 1] += int(np.ceil(fraction * (possible[sector, 1] - leg[sector, 1])))
    return leg


@kernel()
def _embedded(tensor: Tensor, noise: Tensor, amplitude: float) -> Tensor:
    """`tensor` in a corner of each block of `noise`, whose rows get norm 1; `amplitude` there."""
    left, mid, right, out = noise
    source, _ = layout(tensor.left, mid, tensor.right)
    target, _ = layout(left, mid, right)
    row_length = np.zeros(len(left), np.int64)
    for r in range(len(right)):
        for m in range(len(mid)):
            if target[r, m, 0] >= 0:
                row_length[target[r, m, 0]] += right[r, 1]
    for r in range(len(right)):
        old = sector_of(tensor.right, right[r, 0])
        for m in range(len(mid)):
            sector = target[r, m, 0]
            if sector < 0:
                continue
            held, width = _size(tensor.left, left[sector, 0]), right[r, 1]
            scale = np.sqrt(3.0 / row_length[sector])
            for i in range(left[sector, 1]):
                row = out[target[r, m, 1] + i * width :]
                for j in range(width):
                    row[j] *= scale * amplitude if i < held else scale
                if i < held and old >= 0:
                    start = source[old, m, 1] + i * tensor.right[old, 1]
                    for j in range(min(width, tensor.right[old, 1])):
                        row[j] += tensor.data[start + j]
    return noise
