"""The limits of telling energies apart, in units of the Hamiltonian's local terms."""

from typing import TypeVar

import numpy as np

Energy = TypeVar("Energy", float, np.ndarray)

TIE = 1e-10
"""Closer energies are equal: far above rounding, and below any accuracy that a bond limits."""
ROUNDING = 1e-14
"""The relative error of an energy that a contraction along the chain gives."""


def rounding(energy: Energy) -> Energy:
    """The error that rounding leaves in this energy."""
    return ROUNDING * (1 + abs(energy))
