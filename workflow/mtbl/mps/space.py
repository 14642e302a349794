"""The fast truncation policy: each new vector is one sum, truncated once."""

from collections.abc import Sequence

import numpy as np

from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace, weighted
from mtbl.mps.sweeper import Term


class MPSSpace(StateSpace):
    def combine(self, weights: np.ndarray, vectors: Sequence[State]) -> State | None:
        order = np.argsort(-np.abs(weights), kind="stable")  # the sketch grows from the first term
        return self._compress(weighted(weights[order], [vectors[i] for i in order])).state

    def orthogonal_image(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        self.products += 1
        image = Term(1, self.hamiltonian.operator, vector)
        return self._compress([image, *weighted(-weights, against)]).state

    def orthogonal_part(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        return self.combine(np.append(1, -weights), [vector, *against])
