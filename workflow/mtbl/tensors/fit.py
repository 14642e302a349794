"""Fit an MPS to a sum of terms, one site at a time, in one compiled call.

A pass replaces each tensor by the sum's projection on the other tensors. It needs no energy and
solves nothing; the sum is never written out, and the cost is linear in the number of terms. This
is the variational compression of Schollwoeck, Ann. Phys. 326, 96 (2011), section 4.5.2.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.chain import Packed, flattened
from mtbl.tensors.contract import close_right, project
from mtbl.tensors.decompose import NEGLIGIBLE, columns, dominant_basis, spanning_basis
from mtbl.tensors.dense.vectors import add_to, norm, set_to
from mtbl.tensors.environments import boundaries, environments, mirrored, partial_at, unpacked
from mtbl.tensors.sketch import sketch
from mtbl.tensors.tensor import ZERO, Tensor, single


@kernel()
def fitted(
    weights: np.ndarray,
    operators: tuple[Packed, Packed],
    kets: Packed,
    caps: np.ndarray,
    backwards: bool,
    sketch_bond: int,
    seed: int,
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The sum of weight * operator |ket>, for chains end to end; `operators` come mirrored too.

    The fit starts from the first ket, enlarged to `sketch_bond` unless that is 0. There is a pass
    for each of `caps`, to and fro, cut to that bond by SVD unless it is 0. The first begins at the
    left end, or the right if `backwards`, where the first ket should have its centre.
    Returns the norm, and the tables, numbers and starts of the normalised state.
    """
    length = (len(kets.starts) - 1) // len(weights)
    plain = unpacked(kets, length)
    sides = (plain, mirrored(plain, length))
    side = 1 if backwards else 0
    tensors = sides[1 - side][:length]
    if sketch_bond:
        tensors = mirrored(sketch(operators[side], sides[side], length, sketch_bond, seed), length)
    ahead = environments(tensors, operators[1 - side], sides[1 - side])
    size = 0.0
    for cap in caps:
        size, tensors, ahead = _pass(weights, operators[side], sides[side], ahead, cap)
        side = 1 - side
        if not size:
            break
    if not side:
        tensors = mirrored(tensors, len(tensors))
    tables, numbers, starts = flattened(tensors, weights)
    return size, tables, numbers, starts


@kernel()
def _pass(
    weights: np.ndarray, operators: Packed, kets: list[Tensor], ahead: list[Tensor], cap: int
) -> tuple[float, list[Tensor], list[Tensor]]:
    """The norm, the new tensors and their environments. It uses up those `ahead`."""
    count = len(weights)
    length = len(kets) // count
    tensors, behind, partials = kets[:0], boundaries(kets[:length], kets), kets[:count]
    size = 0.0
    for site in range(length):
        total, far = weights[:0], ahead[-1]
        for j in range(count):
            partials[j] = partial_at(behind[j - count], operators, kets, j * length + site)
            part = close_right(partials[j], ahead[j - count])
            total = total if j else np.zeros(len(part), part.dtype)
            add_to(total, weights[j], part)
        size = norm(total)
        if not size:
            break
        centre = Tensor(partials[0].left, single(ZERO), far.left, total)
        if site == length - 1:
            set_to(total, 1 / size, total)
            tensors.append(Tensor(behind[-1].left, kets[site].mid, far.left, total))
            break
        matrix = columns(centre)
        basis = dominant_basis(matrix, cap, NEGLIGIBLE) if cap else spanning_basis(matrix)
        tensors.append(Tensor(behind[-1].left, kets[site].mid, basis.right, basis.data))
        for j in range(count):
            behind.append(project(basis, partials[j]))
            ahead.pop()
    return size, tensors, behind
