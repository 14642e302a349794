"""Integrals as sparse lists."""

from dataclasses import dataclass, replace

import numpy as np

MAX_ORBITALS = 10_000
INTEGRAL_NOISE = 1e-7
"""The hartrees by which integrals that symmetry makes equal, or zero, may be off in a sound
file."""
UP, DOWN = 0, 1
UNRESTRICTED = [(UP, UP), (DOWN, DOWN), (UP, DOWN), (UP,), (DOWN,)]
"""The spins in the sections of a file with IUHF=1. A line of zeros ends each."""


@dataclass(frozen=True)
class Integrals:
    """h_ij or (ij|kl) for these spins, with orbitals from 0, and the lines that give them."""

    spins: tuple[int, ...]
    indices: np.ndarray
    values: np.ndarray
    lines: np.ndarray

    @property
    def sizeable(self) -> np.ndarray:
        return abs(self.values) > INTEGRAL_NOISE

    def only(self, keep: np.ndarray) -> "Integrals":
        return replace(
            self, indices=self.indices[keep], values=self.values[keep], lines=self.lines[keep]
        )

    def labelled(self, labels: np.ndarray) -> np.ndarray:
        """The label at each index, given one for each orbital and spin."""
        return labels[self.indices, np.repeat(self.spins, 2)]


def packed(indices: np.ndarray) -> np.ndarray:
    """One number for the indices along the last axis."""
    return indices @ MAX_ORBITALS ** np.arange(indices.shape[-1])


def differ(values: np.ndarray, others: np.ndarray) -> np.ndarray:
    return abs(values - others) > INTEGRAL_NOISE * (1 + abs(values))
