"""A local minimum of the energy among states of a small bond."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mtbl.landscape.repulsion import Densities, densities
from mtbl.landscape.splice import energy_profile
from mtbl.landscape.tuning import LANDSCAPE
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.scheduler import can_reach
from mtbl.scheduler.tuning import CONVERGENCE


@dataclass(frozen=True, eq=False)
class Minimum:
    """A state that sweeps at the small bond no longer improve."""

    h: Hamiltonian
    state: State
    energy: float
    variance: float
    gain: float = 0.0

    @cached_property
    def densities(self) -> Densities:
        return densities(self.state)

    @cached_property
    def profile(self) -> np.ndarray:
        return energy_profile(self.h, self.state)

    @property
    def error(self) -> float:
        to_come = CONVERGENCE.gains_to_come * max(self.gain, LANDSCAPE.stalled[1])
        return self.variance + to_come

    def can_reach(self, energy: float) -> bool:
        bond, own = self.state.bond, self.energy
        like = Candidate(self.state, own, self.variance, bond, gain=self.gain)
        return can_reach(replace(like, energy_at_smaller_bond=own), energy)
