"""The paper's truncation policy: back to the cap after every product and every addition.

See Wang, Yang, Wu and Mendl, arXiv:2504.21786, section II.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mtbl.compiler.switches import TUNED
from mtbl.mps import measure
from mtbl.mps.compress import Compressed
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace, weighted
from mtbl.mps.sweeper import Term


class PaperSpace(StateSpace):
    """The space in which the paper's algorithms run as printed."""

    def combine(self, weights: np.ndarray, vectors: Sequence[State]) -> State | None:
        """The weighted sum in the order given, as many terms at a time as `work_bond` holds."""
        terms, bond = weighted(weights, vectors), self.work_bond or self.max_bond
        summing, chunk = replace(self, max_bond=bond), bond // self.max_bond
        total = terms[:1]
        for start in range(1, len(terms), chunk):
            state, size = summing._compress([*total, *terms[start : start + chunk]])
            total = [] if state is None else [Term(size, state.identity, state)]
        if not total:
            return None
        is_done = len(terms) > 1 and bond == self.max_bond
        return total[0].state if is_done else self._compress(total).state

    def residual(self, vector: State, value: float) -> State | None:
        """H vector - value * vector."""
        image, size = self._image(vector)
        if image is None:
            return None
        return self._compress(weighted(np.array([size, -value]), [image, vector])).state

    def orthogonal_image(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        return self.gram_schmidt(self._image(vector).state, against)

    def orthogonal_part(
        self, vector: State, against: Sequence[State], weights: np.ndarray
    ) -> State | None:
        return self.gram_schmidt(vector, against)

    def gram_schmidt(self, vector: State | None, against: Sequence[State]) -> State | None:
        """Modified Gram-Schmidt: each truncation moves the vector, so each overlap is new."""
        for other in against:
            if vector is None:
                break
            weights = np.array([1, -measure.overlap(other, vector)])
            vector = self._compress(weighted(weights, [vector, other])).state
        return vector

    def _image(self, vector: State) -> Compressed:
        self.products += 1
        return self._compress([Term(1, self.hamiltonian.operator, vector)])

    def _compress(self, terms: Sequence[Term]) -> Compressed:
        is_dense_svd = self.compression == "svd" and not self.hamiltonian.symmetry.charges
        # A state below the cap has vanishing singular values, on which by_gram gives up.
        is_full = max(term.state.bond for term in terms) >= self.max_bond
        if is_dense_svd and is_full and "gram" in TUNED:
            from mtbl.mps.gram import by_gram  # here, as it needs numba's internals

            if quick := by_gram(terms, self.max_bond):
                return quick
        return super()._compress(terms)
