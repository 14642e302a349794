"""How many levels lie below an energy, or between two, to an order of magnitude or so."""

from dataclasses import dataclass
from math import log

import numpy as np
import scipy

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.random import random_state

TYPICAL_BOND = 16
"""A random state of this bond has the mean energy to a small share of the spectrum's width."""


@dataclass(frozen=True)
class Density:
    """The spectrum of equal, independent two-level systems that has the right size, lowest level
    and mean. It is a Gaussian in the middle, and errs on the low side near a gapless edge."""

    ground: float
    mean: float
    log_size: float

    def below(self, energy: float) -> float:
        return self.between(-np.inf, energy)

    def between(self, low: float, high: float) -> float:
        count, span = self.log_size / log(2), 2 * (self.mean - self.ground) or 1
        excited = np.clip((np.array([low, high]) - self.ground) / span * count, -1, count)
        # The binomial distribution function, continued between the integers.
        shares = scipy.special.betainc(count - excited + 1e-12, excited + 1 + 1e-12, 0.5)
        return float(np.ptp(shares) * np.exp(min(self.log_size, log(np.finfo(float).max))))


def log_size(h: Hamiltonian) -> float:
    """The log of the number of states in the allowed sectors."""
    symmetry = h.symmetry
    if not symmetry.wanted:
        return float(np.log(h.dims).sum())
    return float(np.logaddexp.reduce([symmetry.log_dimension(q) for q in symmetry.sectors]))


def mean_energy(h: Hamiltonian, rng: np.random.Generator) -> float:
    """Of the allowed states: in a sector, that of a random state in the largest."""
    symmetry = h.symmetry
    if not symmetry.wanted:
        return 0.0  # the solvers' H is traceless
    sector = max(symmetry.sectors, key=symmetry.log_dimension)
    state = random_state(symmetry, sector, TYPICAL_BOND, h.dtype, rng)
    return float(elements([state], h.operator, state)[0, 0].real)
