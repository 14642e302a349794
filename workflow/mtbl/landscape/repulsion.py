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
        density = np.tensordot(weighted, pair.conj(), ((0, 2), (0, 2)))
        found.append(density.reshape(d, len(density) // d, d, -1))
        left = array.reshape(-1, b).conj().T @ (left @ array.reshape(a, -1)).reshape(-1, b)
    return found


def distances(first: Densities, second: Densities) -> np.ndarray:
    return np.array([np.linalg.norm(a - b) for a, b in zip(first, second, strict=True)])


def repulsion(avoided: Densities, strength: float, symmetry: Symmetry, dtype: np.dtype) -> Operator:
    """The sum of the density matrices, each scaled to this largest eigenvalue. An index of a bond
    is nothing yet, a whole term, or a matrix unit on the site before."""

    def scaled(density: np.ndarray) -> np.ndarray:
        matrix = density.reshape(len(density) * density.shape[1], -1)
        return density * strength / np.linalg.eigvalsh(matrix)[-1]

    arrays, bonds, waiting = list[np.ndarray](), [], np.zeros((0, 0))
    for local, density in zip(symmetry.local, avoided, strict=True):
        d = len(local)
        units = d * d if density.shape[1] > 1 else 0
        array = np.zeros((2 + len(waiting), d, d, 2 + units), dtype)
        array[0, ..., 0] = array[1, ..., 1] = np.eye(d)
        array[2:, ..., 1] = waiting.reshape(-1, d, d)
        array[0, ..., 2:] = np.eye(units).reshape(d, d, units)
        if not (units and arrays):  # an end of the chain, which is in only one pair, counts twice
            array[0, ..., 1] = scaled(np.einsum("sata->st", density)[:, None, :, None])[:, 0, :, 0]
        waiting = scaled(density).swapaxes(1, 2).reshape(d * d, -1)[:units]
        arrays.append(array)
        bonds.append(np.append([0, 0], add_outer(negated(local), local)[:units]))
    arrays[0] = arrays[0][:1]
    arrays[-1], bonds[-1] = arrays[-1][..., 1:], NEUTRAL
    return Operator.from_arrays(arrays, bonds)
