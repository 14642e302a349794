"""The value of a charge in a state whose tensors are not labelled by it."""

from collections.abc import Iterable

import numpy as np

from mtbl.mps.state import State
from mtbl.symmetry.charges import ChainCharge

DEFINITE = 1e-3
"""The largest variance of an integer charge that still has one value."""


def definite_values(state: State, charges: Iterable[ChainCharge]) -> list[float | None]:
    """Each charge's value in a normalised, right-canonical state; None where it has no one
    value."""
    if not (charges := list(charges)):
        return []
    arrays, lefts = state.arrays(), [np.ones((1, 1))]
    for array in arrays[:-1]:
        lefts.append(_extended(lefts[-1], array, np.ones(array.shape[1])))
    values = []
    for charge in charges:
        # A rotation by the charge only changes the phase of a state that has one value of it.
        # The small angle reads that value, and the large one tells it from its neighbours.
        sizes = np.array([np.abs(local).max() for local in charge.local])
        period = charge.modulus or 2 * sizes.sum() + 2
        angles = np.array([2 * np.pi / period, 2 * np.pi / period * (1 + period // 6)])
        sites = np.flatnonzero(sizes) if sizes.any() else [0]
        phases = []
        for angle in angles[: 1 + (period >= 6)]:
            left = lefts[sites[0]]
            for site in range(sites[0], sites[-1] + 1):
                left = _extended(left, arrays[site], np.exp(1j * angle * charge.local[site]))
            phases.append(np.trace(left))
        is_definite = 1 - np.abs(phases).min() ** 2 < DEFINITE
        total = round(np.angle(phases[0]) / angles[0])
        values.append(charge.value(total) if is_definite else None)
    return values


def _extended(left: np.ndarray, array: np.ndarray, diagonal: np.ndarray) -> np.ndarray:
    image = np.tensordot(left, array, 1) * diagonal[:, None]
    return np.tensordot(array.conj(), image, ((0, 1), (0, 1)))
