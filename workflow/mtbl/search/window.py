"""States that may be missing between levels found near a shift.

A level lies within w of c if (H - c)^2 is below w^2 on any state at all. So this seeks the lowest
of that operator among single excitations, as `missing.py` seeks the lowest of H.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.mps.frame import Frame
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_variance
from mtbl.mps.random import full_rank_state
from mtbl.mps.state import State
from mtbl.mps.tangent import Excitations
from mtbl.search import rules
from mtbl.search.missing import BONDS, Known, is_new, local_changes
from mtbl.search.probe import Probe
from mtbl.tensors.group import add

PARENTS = 3
COMPLETE_BOND = 32
"""If this holds any state of the chain, the excitations of a random one span its whole sector."""
MAX_STEPS, COMPLETE_STEPS = 1200, 2100
"""The square has a far wider spectrum than H. The second is for such a chain, and exhausts the
2048 states of the longest one of spins."""
RESOLUTION = 0.02
"""Of the squared distance, over w^2."""
SHARP = 0.25
"""The most variance that cutting may give a state, over w^2, or its excitations would all miss."""


@dataclass
class WindowHunt:
    """For the states within `radius` of `centre` that are not among `known`, the best first."""

    hamiltonian: Hamiltonian
    known: Sequence[Known]
    centre: float
    radius: float
    rng: np.random.Generator
    suspects: list[Known] = field(default_factory=list)
    """With their mean squared distances from the centre."""
    spaces: int = 0
    bond: int = 0
    is_undecided: bool = False

    def run(self) -> None:
        h = self.hamiltonian
        if h.full_bond <= COMPLETE_BOND:
            for sector in h.symmetry.sectors:
                state = full_rank_state(h.symmetry, sector, h.dtype, self.rng)
                self._collect(Frame.of(state), 0, COMPLETE_STEPS)
            return
        changes = sorted({change for local in h.symmetry.local for change in local_changes(local)})
        for _, state in self.known[:PARENTS]:
            frame = Frame.of(self._parent(state))
            for change in changes:
                if not self.is_undecided and add(state.charge, change) in h.symmetry.sectors:
                    self._collect(frame, change, MAX_STEPS)

    def _parent(self, state: State) -> State:
        for bond in BONDS:
            cut = canonical(state, bond)
            if mean_and_variance(self.hamiltonian.one_and_h, cut)[1] <= SHARP * self.radius**2:
                return cut
        self.is_undecided = True
        return cut

    def _collect(self, frame: Frame, change: int, steps: int) -> None:
        limit, sector = self.radius**2, add(frame.lefts.charge, change)
        space = Excitations(frame, change, self.hamiltonian.shifted(self.centre).squared)
        known = [state for _, state in (*self.known, *self.suspects) if state.charge == sector]
        probe = Probe(space, 0.0, list(map(space.part, known)), rules.lift(limit), self.rng, steps)
        probe.resolve(limit, RESOLUTION * limit)
        self.spaces, self.bond = self.spaces + 1, max(self.bond, frame.bond)
        self.is_undecided |= probe.has_given_up
        found = probe.below(limit, most=len(self.known))
        self.suspects += [suspect for suspect in found if is_new(suspect, self.suspects)]
