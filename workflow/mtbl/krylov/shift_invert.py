"""Levels near a shift, from the Krylov space of (H - shift)^-1.

See Wang, Yang, Wu and Mendl, arXiv:2504.21786; for harmonic Ritz vectors, Morgan, Linear
Algebra Appl. 154, 289 (1991).
"""

from collections.abc import Sequence

import numpy as np

from mtbl.krylov.basis import Basis, projection_weights
from mtbl.krylov.space import Space, V
from mtbl.krylov.target import Lowest

NUDGE = 1e-4
"""The pole sits this far from the shift, which may be a level."""
ON_THE_SHIFT = 1e-9
WRONG_SIDE = 1e9
ERROR_PER_VARIANCE = 100
"""The most by which an energy is taken to be off. Among dense levels, errors are far larger than at
the spectrum's edge."""
SAME_STATE = 0.9
"""A solve that leaves a smaller overlap has jumped to a level nearer the pole."""


def largest_error(variances: np.ndarray | float) -> np.ndarray:
    return np.minimum(np.sqrt(variances), ERROR_PER_VARIANCE * variances)


class ShiftInvert(Lowest):
    """Ritz vectors come from the projected H and H^2, so an inexact solve cannot falsify them."""

    power = 2

    def __init__(self, shift: float, which: str, purify: bool = True) -> None:
        self.purify = purify
        self.shift = shift
        self.side = {"nearest": 0, "above": 1, "below": -1}[which]
        self.pole = shift - NUDGE * (self.side or 1)

    def next_vector(self, space: Space[V], basis: Basis[V], against: Sequence[int]) -> V | None:
        vectors = [basis.vectors[i] for i in against]
        solution = space.solve(vectors[0], self.pole)
        products = space.elements(vectors, solution, 0)[0]
        weights = projection_weights(basis.matrices(against)[0], products)
        return space.orthogonal_part(solution, vectors, weights)

    def ritz_vectors(self, projected: np.ndarray, count: int) -> np.ndarray:
        one, h, square = projected
        centre = self.pole if self.side else self.shift
        values, vectors = np.linalg.eigh(square - 2 * centre * h + centre**2 * one)
        if self.side:  # harmonic Ritz vectors: those of the inverse, in the metric (H - pole)^2
            scaled = vectors / np.sqrt(np.maximum(values, 1e-15 * values[-1]))
            inverse = scaled.conj().T @ (h - centre * one) @ scaled
            vectors = scaled @ np.linalg.eigh(-self.side * inverse)[1]
            chosen = vectors[:, :count]
            return chosen / np.linalg.norm(chosen, axis=0)
        # (H - shift)^2 cannot tell levels on opposite sides apart; H does.
        chosen = vectors[:, :count]
        return chosen @ np.linalg.eigh(chosen.conj().T @ h @ chosen)[1]

    def finished(self, space: Space[V], vector: V) -> tuple[V, float]:
        """One more solve damps what truncation added far from the shift. The paper's text does
        not have it; without it the next restart goes to removing that noise."""
        variance = space.variance(vector)
        if self.purify:
            purified = space.solve(vector, self.pole)
            is_same = abs(space.elements([purified], vector, 0)[0, 0]) > SAME_STATE
            if is_same and (smaller := space.variance(purified)) < variance:
                return purified, smaller
        return vector, variance

    def rank(self, energies: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """The distance from the shift, which a spread in energy adds to."""
        gaps = (energies - self.shift) * (self.side or 1)
        if not self.side:
            return np.sqrt(gaps**2 + variances)
        harmonic = gaps + variances / np.maximum(gaps + NUDGE, NUDGE)
        return np.where(self.on_wrong_side(energies, variances), WRONG_SIDE - gaps, harmonic)

    def on_wrong_side(self, energies: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """Whether each is too far on the other side to be a level that lies on the shift."""
        slack = ON_THE_SHIFT + np.minimum(largest_error(variances), NUDGE)
        return (energies - self.shift) * self.side < -slack


class OrdinaryShiftInvert(ShiftInvert):
    """The Ritz pairs of H nearest the shift, and the pole on the shift itself.

    Inside the spectrum such a pair can be spurious: a mixture of levels far above and far below.
    Its large variance ranks it last, or it would push a wanted state out of the block.
    """

    def __init__(self, shift: float, which: str, purify: bool = True) -> None:
        super().__init__(shift, which, purify)
        self.pole = shift

    def ritz_vectors(self, projected: np.ndarray, count: int) -> np.ndarray:
        values, vectors = np.linalg.eigh(projected[1])
        squares = np.einsum("ia,ia->a", vectors.conj(), projected[2] @ vectors).real
        ranks = self.rank(values, np.maximum(squares - values**2, 0))
        return vectors[:, np.argsort(ranks, kind="stable")[:count]]
