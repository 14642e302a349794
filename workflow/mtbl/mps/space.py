"""States of one sector and a capped bond, as the vector space of `mtbl.krylov`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mtbl.mps import linear_solve, measure
from mtbl.mps.compress import Compressed, by_sketch, by_svd
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.quimb_compress import by_quimb
from mtbl.mps.random import random_state
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term

VANISHED = 1e-14


@dataclass
class MPSSpace:
    hamiltonian: Hamiltonian
    sector: int
    max_bond: int
    rng: np.random.Generator
    truncation: str = "fast"
    """"fast" truncates each new vector once; "paper" after every product and addition."""
    compression: str = "sketch"
    products: int = 0

    def random(self) -> State:
        symmetry, dtype = self.hamiltonian.symmetry, self.hamiltonian.dtype
        return random_state(symmetry, self.sector, self.max_bond, dtype, self.rng)

    def elements(self, bras: Sequence[State], ket: State, power: int) -> np.ndarray:
        if power == 0:
            return measure.elements(bras, ket.identity, ket)
        if power == 1:
            return measure.elements(bras, self.hamiltonian.one_and_h, ket)
        return measure.elements(bras, self.hamiltonian.one_and_h.squared, ket)[[0, 1, 3]]

    def variance(self, vector: State) -> float:
        return measure.mean_and_variance(self.hamiltonian.one_and_h, vector)[1]

    def combine(self, weights: np.ndarray, vectors: Sequence[State]) -> State | None:
        order = np.argsort(-np.abs(weights), kind="stable")
        first, *rest = _terms(weights[order], [vectors[i] for i in order])
        if self.truncation == "fast":
            return self._compress([first, *rest]).state
        total = Compressed(first.state, 1.0) if rest else self._compress([first])
        for term in rest:
            total = self._compress([first, term])
            if total.state is None:
                return None
            first = Term(total.norm, term.operator, total.state)
        return total.state

    def orthogonal_image(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        self.products += 1
        image = Term(1, self.hamiltonian.operator, vector)
        if self.truncation == "fast":
            return self._compress([image, *_terms(-weights, against)]).state
        return self._gram_schmidt(self._compress([image]).state, against)

    def orthogonal_part(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        if self.truncation == "fast":
            return self.combine(np.append(1, -weights), [vector, *against])
        return self._gram_schmidt(vector, against)

    def solve(self, vector: State, shift: float) -> State:
        self.products += 1
        shifted = self.hamiltonian.shifted(shift)
        return linear_solve.solve(shifted, vector, self.max_bond)

    def _gram_schmidt(self, vector: State | None, against: Sequence[State]) -> State | None:
        """Each truncation moves the vector, so each overlap is taken afresh."""
        for other in against:
            if vector is None:
                break
            weights = np.array([1, -measure.overlap(other, vector)])
            vector = self._compress(_terms(weights, [vector, other])).state
        return vector

    def _compress(self, terms: Sequence[Term]) -> Compressed:
        if self.compression == "sketch":
            result = by_sketch(terms, self.max_bond, self.rng)
        elif self.compression == "svd":
            result = by_svd(terms, self.max_bond)
        else:
            result = by_quimb(self.compression, terms, self.max_bond, self.rng)
        is_zero = result.norm <= VANISHED * max(abs(term.weight) for term in terms)
        return Compressed(None, 0.0) if is_zero else result


def _terms(weights: np.ndarray, states: Sequence[State]) -> list[Term]:
    return [Term(w, state.identity, state) for w, state in zip(weights, states, strict=True) if w]
