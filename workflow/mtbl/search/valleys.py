"""Which of the known states lie in different valleys: they differ from end to end.

Between two such states a kink, or domain wall, is an excitation that neither tangent space holds.
"""

from collections.abc import Sequence

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.mps.state import State
from mtbl.search.objective import Level
from mtbl.search.tuning import SEARCH

_End = list[np.ndarray]
"""The tensors of one end of a chain, the outermost first, whose last index is summed over."""


def valley_floors(known: Sequence[Level]) -> list[Level]:
    """The lowest state of each valley, given the lowest states first."""
    floors, seen = list[Level](), list[tuple[_End, _End]]()
    for level in known if len(known) > 1 else ():
        ends = _ends(level[1])
        if all(max(map(_likeness, ends, other)) < SEARCH.alike for other in seen):
            floors.append(level)
            seen.append(ends)
    return floors[: SEARCH.valleys]


def _ends(state: State) -> tuple[_End, _End]:
    count = max(1, round(SEARCH.end_share * len(state)))
    cut = canonical(state, SEARCH.bonds[0])
    arrays = cut.arrays()
    weights: np.ndarray = np.ones((1, 1))
    for array in arrays[:-count]:
        matrix = np.tensordot(weights, array, 1).reshape(-1, array.shape[2])
        weights = np.asarray(np.linalg.qr(matrix, "r"))
    right = [np.tensordot(weights, arrays[-count], 1), *arrays[len(arrays) - count + 1 :]]
    return arrays[:count], [array.T for array in reversed(right)]


def _likeness(first: _End, second: _End) -> float:
    """The overlap of the two reduced density matrices, over their norms."""
    return _trace(first, second) / np.sqrt(_trace(first, first) * _trace(second, second))


def _trace(first: _End, second: _End) -> float:
    overlaps = np.ones((1, 1))
    for a, b in zip(first, second, strict=True):
        partial = (overlaps @ b.reshape(len(b), -1)).reshape(-1, b.shape[2])
        overlaps = a.reshape(-1, a.shape[2]).conj().T @ partial
    return float(np.linalg.norm(overlaps) ** 2)
