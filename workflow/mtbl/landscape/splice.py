"""States made of one state with a stretch of another.

On a long chain no start is right everywhere, but each stretch is right in some. This is the
crossover of genetic algorithms, cut where the two parents agree, as in the renormalisation of spin
glasses by Houdayer and Martin.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mtbl.landscape.tuning import LANDSCAPE
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.tensors.environments import left_means

Stretch = tuple[int, int]
"""The first site, and the one after the last."""


def energy_profile(h: Hamiltonian, state: State) -> np.ndarray:
    """At each bond, the ends included, the energy of the terms to its left."""
    means, traces = left_means(h.operator.packed, state.packed), np.ones(1)
    profile = []
    for array in reversed(h.form.traceless):
        profile.append((means[-len(traces) :] @ traces).real)
        means = means[: -len(traces)]
        traces = np.einsum("assb,b->a", array, traces) / array.shape[1]
    return np.array([0, *profile[::-1]])


def promising(excess: np.ndarray, distances: np.ndarray, most: float) -> list[Stretch]:
    """The stretches of a second state that should cost the first less than `most`, the cheapest
    first. `excess` is its energy profile less the first's, and `distances` are between them.

    They lie between sites where the states agree, but for the one that gains most: that may end
    in domain walls.
    """
    length, differs = len(distances), distances > LANDSCAPE.same_site
    edges = np.flatnonzero(np.diff(np.concatenate([[0], differs, [0]]))).reshape(-1, 2)
    cuts = [0, *((edges[:-1, 1] + edges[1:, 0] + 1) // 2).tolist(), length]
    stretches = set(pairwise(cuts))
    end = int(np.argmin(excess - np.maximum.accumulate(excess)))
    start = int(np.argmax(excess[: end + 1]))
    if excess[start] - excess[end] > LANDSCAPE.wall and differs[start:end].any():
        stretches.add((start, end))
    costs = {own: excess[own[1]] - excess[own[0]] for own in stretches - {(0, length)}}
    return sorted((own for own in costs if costs[own] < most), key=lambda own: (costs[own], own))


def spliced(
    outer: Sequence[np.ndarray],
    inner: Sequence[np.ndarray],
    stretch: Stretch,
    rng: np.random.Generator,
) -> list[np.ndarray]:
    """The tensors of the outer state, with the inner one's on the stretch; all right-canonical."""
    start, end = stretch
    arrays = [*outer[:start], *inner[start:end], *outer[end:]]
    for site, before, after in ((start, outer, inner), (end, inner, outer)):
        if 0 < site < len(arrays):
            arrays[site] = np.tensordot(_junction(before, after, site, rng), arrays[site], 1)
    return arrays


def _junction(
    before: Sequence[np.ndarray], after: Sequence[np.ndarray], site: int, rng: np.random.Generator
) -> np.ndarray:
    """The overlaps of the two states' right bases at this bond, as far as the nearest sites tell.

    Noise stands in for the sites beyond, and for any on which the two are orthogonal.
    """
    last = min(site + LANDSCAPE.junction, len(before)) - 1
    overlaps = np.zeros((before[last].shape[2], after[last].shape[2]))
    for at in range(last, site - 1, -1):
        overlaps = overlaps + _noise(overlaps, rng)
        overlaps = np.tensordot(before[at] @ overlaps, after[at].conj(), ((1, 2), (1, 2)))
        overlaps /= np.linalg.norm(overlaps) or 1
    return overlaps + _noise(overlaps, rng)


def _noise(like: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return LANDSCAPE.junction_noise * rng.normal(size=like.shape)
