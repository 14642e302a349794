"""A state's local density matrices, and the operator that pushes every part of a chain off them.

A penalty on the state itself is escaped by one local excitation. This one is escaped only by
changing everywhere, so it tips a first-order transition towards the other phase. Compare the
penalties on features in the guided local search of Voudouris and Tsang.
"""

import numpy as np

from mtbl.landscape.tuning import LANDSCAPE
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.symmetry.charges import Symmetry
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.tensor import NEUTRAL

Densities = list[np.ndarray]
"""For each site and the next, (row, next row, column, next column). The next has one state where
it is left out."""


def densities(state: State) -> Densities:
    """Those of a right-canonical state."""
    arrays, left, found = state.arrays(), np.ones((1, 1)), []
    for array, following in zip(arrays, [*arrays[1:], None], strict=True):
        (a, d, b), pair = array.shape, array
        if following is not None and d * following.shape[1] <= LANDSCAPE.largest_pair:
            pair = array.reshape(-1, b) @ following.reshape(b, -1)
            pair = pair.reshape(a, -1, following.shape[2])
        weighted = (left @ pair.reshape(a, -1)).reshape(pair.shape)
        found.append(
            np.tensordot(weighted, pair.conj(), [(0, 2)] * 2).reshape(d, -1, d, pair.shape[1] // d)
        )
        left = array.reshape(-1, b).conj().T @ (left @ array.reshape(a, -1)).reshape(-1, b)
    return found


def distances(first: Densities, second: Densities) -> np.ndarray:
    return np.array([np.linalg.norm(a - b) for a, b in zip(first, second, strict=True)])


def repulsion(avoided: Densities, strength: float, symmetry: Symmetry, dtype: np.dtype) -> Operator:
    """The sum of the density matrices, each scaled to this largest eigenvalue. An index of a bond
    is nothing yet, a whole term, or a matrix unit on the site before."""
    arrays, bonds, waiting = [], [], np.zeros((0, 0))
    for site, (local, density) in enumerate(zip(symmetry.local, avoided, strict=True)):
        d = len(local)
        size = d * density.shape[1]
        density = density * strength / np.linalg.eigvalsh(density.reshape(size, size))[-1]
        if site == 0 and size > d:  # the first site has only one pair; the last has its own term
            alone = np.einsum("satb,ab->st", density, np.eye(size // d))
            alone *= strength / np.linalg.eigvalsh(alone)[-1]
        units = d * d if size > d else 0
        array = np.zeros((2 + len(waiting), d, d, 2 + units), dtype)
        array[0, ..., 0] = array[1, ..., 1] = np.eye(d)
        array[2:, ..., 1] = waiting.reshape(-1, d, d)
        if site == 0 and units:
            array[0, ..., 1] = alone
        if units:
            array[0, ..., 2:] = np.eye(units).reshape(d, d, units)
        else:
            array[0, ..., 1] = density.reshape(d, d)
        waiting = density.swapaxes(1, 2).reshape(d * d, -1)[:units]
        arrays.append(array)
        bonds.append(np.append([0, 0], add_outer(negated(local), local)[:units]))
    arrays[0] = arrays[0][:1]
    arrays[-1], bonds[-1] = arrays[-1][..., 1:], NEUTRAL
    return Operator.from_arrays(arrays, bonds)
