"""Textbook two-site DMRG: one state after another, each from a random MPS, with a penalty on
those before it. It has none of the guards of `method="dmrg"`."""

from collections.abc import Sequence

import numpy as np
from quimb.tensor import MatrixProductOperator, MatrixProductState

from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.random import random_state
from mtbl.mps.state import State
from mtbl.mps.sweeper import Sweeper, Term
from mtbl.sweeps.davidson import lowest_vector

MAX_SWEEPS = 30
SETTLED = 1e-7
"""The relative change of energy in a sweep at which it ends."""
PENALTY = 20.0
"""In units of the local terms: far above the spread of a few low levels."""


class PlainDMRG:
    def __init__(self, mpo: MatrixProductOperator, seed: int) -> None:
        self.h = Hamiltonian.from_mpo(mpo).without_charges
        self.rng = np.random.default_rng(seed)

    def lowest(self, count: int, bond: int) -> list[State]:
        states: list[State] = []
        for _ in range(count):
            states.append(self.next_above(states, bond))
        return states

    def next_above(self, lower: Sequence[State], bond: int) -> State:
        state = random_state(self.h.symmetry, 0, bond, self.h.dtype, self.rng)
        avoided = [Term(PENALTY**0.5, other.identity, other) for other in lower]
        sweeper, before = Sweeper(state, self.h.operator, avoided), np.inf
        for _ in range(MAX_SWEEPS):
            for _there_and_back in range(2):
                sweeper.run(lowest_vector, 2, bond)
            state = sweeper.states()[0]
            energy = self.energy(state)
            if abs(before - energy) < SETTLED * abs(energy):
                break
            before = energy
        return state

    def energy(self, state: State) -> float:
        return self.h.offset + self.h.unit * elements([state], self.h.operator, state)[0, 0].real


def as_mps(state: State) -> MatrixProductState:
    return to_quimb(state.arrays())
