"""One DMRG sweep of one state, kept away from lower states by a penalty.

Every update is of one site. Going right, each bond is widened by the directions that the residual
has there, and nothing is cut. Going back, each bond is cut to size. The widening follows terms of
any range, and the cost is linear in the sites' dimension.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.sweeps.local import lowest
from mtbl.tensors.chain import Packed, end_to_end, flattened
from mtbl.tensors.compiler import kernel
from mtbl.tensors.contract import apply_site, attach, multiply, project
from mtbl.tensors.decompose import columns, dominant_basis, widened_basis
from mtbl.tensors.environments import (
    boundaries,
    environments,
    image_at,
    mirrored,
    operator_at,
    unpacked,
)
from mtbl.tensors.residual import growth, sketched
from mtbl.tensors.tensor import ZERO, Tensor, as_matrix, single
from mtbl.tensors.vectors import add_to, fill_at_random, norm, set_to

NOISE = 0.03
"""The share of chance in the new directions. It leads where H does not."""


class Effort(NamedTuple):
    bond: int
    reach: int
    """The bond on the way out."""
    negligible: float
    """Smaller Schmidt values, over the largest, are dropped."""
    enough: float
    """The residual at which a local solve may end."""


def sweep(
    h: Operator,
    state: State,
    others: Sequence[tuple[float, State]],
    effort: Effort,
    rng: np.random.Generator,
) -> State:
    """Lower <H> + sum of penalty * |<other|state>|^2, for each (penalty, other)."""
    chains = end_to_end([state.packed, *(other.packed for _, other in others)])
    weights = np.sqrt(np.array([penalty for penalty, _ in others], float))
    seed = int(rng.integers(2**63))
    identities = state.identity.both_ways
    return state.with_arrays(*_sweep(h.both_ways, identities, chains, weights, effort, seed))


@kernel()
def _sweep(
    operators: tuple[Packed, Packed],
    identities: tuple[Packed, Packed],
    chains: Packed,
    weights: np.ndarray,
    effort: Effort,
    seed: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of the first of the chains; the others are those to avoid."""
    length, random = len(operators[0].starts) - 1, single(seed)
    plain = unpacked(chains, length)
    turned = mirrored(plain, length)
    ahead, sketches = sketched(turned[:length], operators[1], effort.reach, random)
    overlaps = environments(turned[:length], identities[1], turned[length:])
    tensors = plain[:length]
    for side in range(2):
        others = (turned if side else plain)[length:]
        penalties = (identities[side], others, overlaps, weights)
        ahead, overlaps = _pass(
            tensors, operators[side], ahead, sketches, penalties, effort, random
        )
        tensors = mirrored(tensors, length)
    return flattened(tensors, chains.numbers)


@kernel()
def _pass(
    tensors: list[Tensor],
    operator: Packed,
    ahead: list[Tensor],
    sketches: list[Tensor],
    penalties: tuple[Packed, list[Tensor], list[Tensor], np.ndarray],
    effort: Effort,
    random: np.ndarray,
) -> tuple[list[Tensor], list[Tensor]]:
    """Replaces the tensors, widening them if there are sketches and cutting them if not.

    It uses up the sketches and the environments ahead, and returns those for the way back.
    """
    identity, others, overlaps_ahead, weights = penalties
    length, count = len(tensors), len(weights)
    behind, overlaps = boundaries(tensors, tensors), boundaries(tensors, others)
    images = others[:count]
    for site in range(length):
        left, mid, right, data = tensors[site]
        avoided = np.empty(count * len(data), data.dtype)
        for j in range(count - 1, -1, -1):
            images[j] = image_at(overlaps[j - count], identity, others, j * length + site)
            set_to(avoided[j * len(data) :], weights[j], attach(images[j], overlaps_ahead.pop()))
        local, here = operator_at(operator, site), behind[-1]
        data = lowest(here, local, ahead.pop(), tensors[site], avoided, effort.enough)
        tensors[site] = Tensor(left, mid, right, data)
        if site == length - 1:
            break
        centre = as_matrix(tensors[site])
        if len(sketches):
            leads = _leads(apply_site(here, tensors[site], local), sketches.pop(), random)
            basis = widened_basis(columns(centre), leads, growth(right, effort.reach))
        else:
            basis = dominant_basis(columns(centre), effort.bond, effort.negligible)
        tensors[site] = Tensor(left, mid, basis.right, basis.data)
        tensors[site + 1] = multiply(project(basis, centre), tensors[site + 1])
        behind.append(project(basis, apply_site(here, tensors[site], local)))
        for j in range(count):
            overlaps.append(project(basis, images[j]))
    sketches.clear()
    return behind, overlaps


@kernel()
def _leads(image: Tensor, sketch: Tensor, random: np.ndarray) -> Tensor:
    """As columns, random directions of the residual at this bond."""
    data = attach(image, sketch)
    noise = np.empty(len(data), data.dtype)
    fill_at_random(noise, 1.0, random)
    add_to(data, NOISE * (norm(data) + 1e-100) / (norm(noise) + 1e-100), noise)
    return columns(Tensor(image.left, single(ZERO), sketch.left, data))
