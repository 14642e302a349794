"""The residual (H - E) psi, seen through random vectors.

At each bond, H psi has a part in the state's own basis of the sites beyond, and a part outside it.
An environment holds the first. A *sketch* holds the second, projected on a few random vectors whose
outer products average to the identity. So it keeps the norm on average, and shows the directions
in which the bond should grow, for terms of any range and at the cost of <H>, not of <H^2>.
"""

import numpy as np

from mtbl.tensors.blocks import layout
from mtbl.tensors.chain import Packed
from mtbl.tensors.compiler import kernel
from mtbl.tensors.contract import attach, multiply, project
from mtbl.tensors.decompose import columns, spanning_basis
from mtbl.tensors.environments import as_basis, boundaries, image_at, mirrored, unpacked
from mtbl.tensors.tensor import ZERO, Tensor, merge_two, single, size_of
from mtbl.tensors.vectors import add_to, dot, fill_at_random, norm

LEAST_VECTORS, SHARED_VECTORS = 2, 10
"""A sketch has so many in each sector, and so many more among all."""
OVERSAMPLING = 1.25
"""The further vectors, for each state that the bond is to gain."""
MOST_GROWTH, LEAST_GROWTH = 1.5, 8
"""A bond gains at most this many times its size, and so many states more."""


@kernel()
def mean_and_estimate(
    operators: tuple[Packed, Packed], state: Packed, seed: int
) -> tuple[float, float]:
    """<H> of a right-canonical state, and an unbiased estimate of its variance.

    The variance is a sum of squares over the sites, so no digits are lost however small it is.
    """
    length = len(state.starts) - 1
    tensors, random = unpacked(state, length), single(seed)
    ahead, sketches = sketched(mirrored(tensors, length), operators[1], ZERO, random)
    behind = overlap = boundaries(tensors, tensors)[0]
    mean = variance = 0.0
    for site in range(length):
        image = image_at(behind, operators[0], tensors, site)
        centre = as_basis(multiply(overlap, tensors[site]), image)
        basis = centre if site == length - 1 else spanning_basis(columns(centre))
        for far in (sketches.pop(), ahead.pop()):
            part = Tensor(image.left, centre.mid, far.left, attach(image, far))
            if site == length - 1 and len(part.data):
                mean = dot(centre.data, part.data).real
            remove_span(basis, part)
            variance += norm(part.data) ** 2
        behind, overlap = project(basis, image), project(basis, centre)
    return mean, variance


@kernel()
def sketched(
    tensors: list[Tensor], operator: Packed, reach: int, random: np.ndarray
) -> tuple[list[Tensor], list[Tensor]]:
    """Left of each site of a left-canonical state: the environment, and a sketch that is wide
    enough to bring the bond there up to `reach`."""
    exact = boundaries(tensors, tensors)
    leg, mid, _, one = exact[0]
    sketches = [Tensor(leg[:0], mid, leg, one[:0])]
    for site in range(len(tensors) - 1):
        inside = image_at(exact[-1], operator, tensors, site)
        outside = image_at(sketches[-1], operator, tensors, site)
        basis = as_basis(tensors[site], inside)
        exact.append(project(basis, inside))
        leg = _vectors_by_sector(inside, outside, growth(basis.right, reach))
        leaving = _random_vectors(inside, leg, random)
        remove_span(basis, leaving)
        sketch = project(leaving, inside)
        add_to(sketch.data, 1.0, project(_random_vectors(outside, leg, random), outside).data)
        sketches.append(sketch)
    return exact, sketches


@kernel()
def growth(leg: np.ndarray, reach: int) -> int:
    """How many states a bond gains on its way to `reach`."""
    size = size_of(leg)
    return max(0, min(reach - size, int(MOST_GROWTH * size) + LEAST_GROWTH))


@kernel()
def remove_span(basis: Tensor, matrix: Tensor) -> None:
    add_to(matrix.data, -1.0, multiply(basis, project(basis, matrix)).data)


@kernel()
def _vectors_by_sector(inside: Tensor, outside: Tensor, wanted: int) -> np.ndarray:
    """The sectors that the images reach, with vectors in proportion to their columns there."""
    leg, right = merge_two(inside.left, outside.left), inside.right
    at, _ = layout(leg, inside.mid, right)
    for sector in range(len(leg)):
        leg[sector, 1] = 0
    for r in range(len(right)):
        for w in range(len(inside.mid)):
            if at[r, w, 0] >= 0:
                leg[at[r, w, 0], 1] += right[r, 1]
    count, total, shared = 0, size_of(leg), SHARED_VECTORS + OVERSAMPLING * wanted
    for sector in range(len(leg)):
        if leg[sector, 1]:
            vectors = LEAST_VECTORS + int(leg[sector, 1] / total * shared)
            leg[count, 0], leg[count, 1] = leg[sector, 0], vectors
            count += 1
    return leg[:count]


@kernel()
def _random_vectors(image: Tensor, leg: np.ndarray, random: np.ndarray) -> Tensor:
    neutral = single(ZERO)
    at, size = layout(image.left, neutral, leg)
    data = np.empty(size, image.data.dtype)
    for sector in range(len(leg)):
        end = at[sector + 1, 0, 1] if sector + 1 < len(leg) else size
        fill_at_random(data[at[sector, 0, 1] : end], np.sqrt(3.0 / leg[sector, 1]), random)
    return Tensor(image.left, neutral, leg, data)
