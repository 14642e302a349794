"""Fit an MPS to a sum of terms, one site at a time, in one compiled call.

A pass replaces each tensor by the sum's projection on the other tensors. It needs no energy and
solves nothing; the sum is never written out, and the cost is linear in the number of terms.
"""

import numpy as np

from mtbl.tensors.chain import Packed, flattened, site_of
from mtbl.tensors.compiler import kernel
from mtbl.tensors.contract import OperatorSite, apply_site, attach, project
from mtbl.tensors.decompose import columns, dominant_basis, spanning_basis
from mtbl.tensors.sketch import sketch
from mtbl.tensors.tensor import Tensor, norm, transpose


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

    The fit starts from the first ket, widened to `sketch_bond` unless that is 0. There is a pass
    for each of `caps`, to and fro, cut to that bond by SVD unless it is 0. The first begins at the
    left end, or the right if `backwards`, where the first ket should have its centre.
    Returns the norm, and the tables, numbers and starts of the normalised state.
    """
    length = (len(kets.starts) - 1) // len(weights)
    plain = _unpacked(kets, length)
    sides = (plain, _mirrored(plain, length))
    side = 1 if backwards else 0
    tensors = sides[1 - side][:length]
    if sketch_bond:
        tensors = _mirrored(sketch(operators[side], sides[side], length, sketch_bond, seed), length)
    ahead = _environments(tensors, operators[1 - side], sides[1 - side])
    size = 0.0
    for cap in caps:
        size, tensors, ahead = _pass(weights, operators[side], sides[side], ahead, cap)
        side = 1 - side
        if not size:
            break
    if not side:
        tensors = _mirrored(tensors, len(tensors))
    tables, numbers, starts = flattened(tensors, weights)
    return size, tables, numbers, starts


@kernel()
def tangent_part(
    lefts: Packed, rights: Packed, operators: tuple[Packed, Packed], ket: Packed
) -> np.ndarray:
    """operator |ket> projected at every site at once, on `lefts` before it and `rights` after.

    Returns the tensors' data end to end.
    """
    length = len(ket.starts) - 1
    kets, bras = _unpacked(ket, length), _unpacked(lefts, length)
    mirrored = _mirrored(_unpacked(rights, length), length)
    ahead = _environments(mirrored, operators[1], _mirrored(kets, length))
    behind, parts = _boundaries(kets[0], np.int64(1))[0], kets[:0]
    for site in range(length):
        image, far = _image(behind, operators[0], kets, site), ahead.pop()
        neutral = np.zeros(1, np.int64)
        parts.append(Tensor(image.left, neutral, far.left, attach(image, far)))
        if site < length - 1:
            behind = project(Tensor(image.left, neutral, bras[site].right, bras[site].data), image)
    return flattened(parts, ket.numbers)[1]


@kernel()
def _pass(
    weights: np.ndarray, operators: Packed, kets: list[Tensor], ahead: list[Tensor], cap: int
) -> tuple[float, list[Tensor], list[Tensor]]:
    """The norm, the new tensors and their environments. It uses up those `ahead`."""
    count = len(weights)
    length = len(kets) // count
    tensors, behind, images = kets[:0], _boundaries(kets[0], count), kets[:count]
    size = 0.0
    for site in range(length):
        total, far = weights[:0], ahead[-1]
        for j in range(count):
            images[j] = _image(behind[j - count], operators, kets, j * length + site)
            part = attach(images[j], ahead[j - count])
            total = total if j else np.zeros(len(part), part.dtype)
            _add(total, weights[j], part)
        size = norm(total)
        if not size:
            break
        centre = Tensor(images[0].left, np.zeros(1, np.int64), far.left, total)
        if site == length - 1:
            _scale(total, 1 / size)
            tensors.append(Tensor(behind[-1].left, kets[site].mid, far.left, total))
            break
        basis = dominant_basis(columns(centre), cap) if cap else spanning_basis(columns(centre))
        tensors.append(Tensor(behind[-1].left, kets[site].mid, basis.right, basis.data))
        for j in range(count):
            behind.append(project(basis, images[j]))
            ahead.pop()
    return size, tensors, behind


@kernel()
def _environments(bra: list[Tensor], operators: Packed, kets: list[Tensor]) -> list[Tensor]:
    """Of <bra|operator|ket> to the left of each site, listed by site and then by term."""
    length, count = len(bra), len(kets) // len(bra)
    behind = _boundaries(kets[0], count)
    for site in range(length - 1):
        for j in range(count):
            image = _image(behind[-count], operators, kets, j * length + site)
            basis = Tensor(image.left, behind[0].mid, bra[site].right, bra[site].data)
            behind.append(project(basis, image))
    return behind


@kernel()
def _image(environment: Tensor, operators: Packed, kets: list[Tensor], at: int) -> Tensor:
    return apply_site(environment, kets[at], OperatorSite(*site_of(operators, at)))


@kernel()
def _boundaries(first: Tensor, count: int) -> list[Tensor]:
    one = np.empty(1, first.data.dtype)
    one[0] = 1
    return [Tensor(first.left, np.zeros(1, np.int64), first.left, one) for _ in range(count)]


@kernel()
def _unpacked(chains: Packed, length: int) -> list[Tensor]:
    origin = np.zeros((1, 2), np.int64)
    origin[0, 1] = 1
    tensors, left = [], origin
    for at in range(len(chains.starts) - 1):
        right, data, physical = site_of(chains, at)
        tensors.append(Tensor(left if at % length else origin, physical, right, data))
        left = right
    return tensors


@kernel()
def _mirrored(chains: list[Tensor], length: int) -> list[Tensor]:
    return [transpose(chains[at + length - 1 - 2 * (at % length)]) for at in range(len(chains))]


@kernel()
def _add(total: np.ndarray, weight: complex, term: np.ndarray) -> None:
    for i in range(len(total)):
        total[i] += weight * term[i]


@kernel()
def _scale(data: np.ndarray, factor: float) -> None:
    for i in range(len(data)):
        data[i] *= factor
