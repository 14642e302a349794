"""Lanczos from a random vector, in the space of one state's single excitations."""

from collections.abc import Sequence
from math import inf, log, sqrt

import numpy as np
from scipy.linalg import eigh_tridiagonal

from mtbl.mps.compress import canonical
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.tangent import Excitations

RISK = 0.01
"""The chance that `floor` is wrong, by the bound of Kuczynski and Wozniakowski (1992)."""
STRIDE = 4
MAX_STEPS = 400
EXHAUSTED = 1e-9
"""A next vector this short, beside the spectrum's width, is rounding."""


class Probe:
    """Energies are relative to `zero`. The `known` states are lifted out of the way by `lift`."""

    def __init__(
        self,
        h: Operator,
        space: Excitations,
        zero: float,
        known: Sequence[State],
        lift: float,
        rng: np.random.Generator,
    ) -> None:
        self._h, self._space, self._zero = h, space, zero
        self._known = sqrt(lift) * np.array([space.part(state) for state in known])
        self._diagonal: list[float] = []
        self._beside: list[float] = []
        start = space.gauged(rng.normal(size=len(space)).astype(space.dtype))
        size = np.linalg.norm(start)
        self._is_exhausted = bool(size < EXHAUSTED)
        self._vectors = np.empty(
            (0 if self._is_exhausted else MAX_STEPS + 1, len(start)), start.dtype
        )
        self._vectors[:1] = start / (size or 1)
        self.values, self._weights = np.array([inf]), np.zeros((1, 1))
        self.advance()

    @property
    def has_given_up(self) -> bool:
        return len(self._diagonal) >= MAX_STEPS and not self._is_exhausted

    @property
    def floor(self) -> float:
        """No level of this space lies lower, but for a chance of RISK."""
        return self.values[0] - self.doubt

    @property
    def doubt(self) -> float:
        if self._is_exhausted:
            return 0.0
        folds = log(1.65 * sqrt(len(self._space)) / RISK)
        return float(np.ptp(self.values) * (folds / (2 * len(self._diagonal) - 1)) ** 2)

    def has_resolved(self, limit: float, resolution: float) -> bool:
        """Whether no level lies below `limit`, or those that do are known to this resolution."""
        if self._is_exhausted or self.has_given_up or self.floor > limit:
            return True
        residuals = self._beside[-1] * np.abs(self._weights[-1, self.values <= limit])
        return self.doubt <= 2 * resolution and bool(np.all(residuals <= resolution / 2))

    def below(self, limit: float) -> list[tuple[float, State]]:
        vectors = self._vectors[: len(self._diagonal)]
        return [
            (float(self.values[i]), canonical(self._space.state(self._weights[:, i] @ vectors)))
            for i in np.flatnonzero(self.values <= limit)
        ]

    def advance(self) -> None:
        for _ in range(STRIDE):
            if self._is_exhausted or self.has_given_up:
                break
            self._step()
        if self._diagonal:
            self.values, self._weights = eigh_tridiagonal(self._diagonal, self._beside[:-1])

    def _step(self) -> None:
        vectors = self._vectors[: len(self._diagonal) + 1]
        last = vectors[-1]
        image = self._space.part(self._space.state(last), self._h) - self._zero * last
        if len(self._known):
            image += (self._known.conj() @ last) @ self._known
        self._diagonal.append(np.vdot(last, image).real)
        for _ in range(2):
            image = self._space.gauged(image - (vectors @ image.conj()).conj() @ vectors)
        self._beside.append(size := float(np.linalg.norm(image)))
        self._is_exhausted = size <= EXHAUSTED * (1 + abs(self._zero) + max(self._beside))
        self._vectors[len(vectors)] = image / (size or 1)
