"""Lanczos from a random vector, in the space of one state's single excitations."""

from collections.abc import Sequence
from math import inf, log, sqrt

import numpy as np
from scipy.linalg import eigh, eigh_tridiagonal
from scipy.linalg.lapack import dsterf

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.state import State
from mtbl.mps.tangent import Excitations
from mtbl.tensors import lanczos

RISK = 1e-4
"""The chance that a level is ruled out wrongly; see van Dorsselaer, Hochstenbach and van der Vorst,
SIAM J. Matrix Anal. Appl. 22, 837 (2000)."""
DEPTHS = np.geomspace(1e-7, 100, 160)
"""Where `floor` is sought: below the lowest Ritz value, in units of the spectrum's width."""
FIRST_STRIDE, STRIDES = 4, 8
"""The Ritz values are updated after so many steps, or this fraction of those so far if more."""
MAX_STEPS = 600
"""Enough to resolve a thousandth of the spectrum's width at that risk."""
TILT = 0.2
"""A potential that rises by this share of the resolution, end to end, parts equal levels."""
PARTLY = 1e-3, 0.95
"""With less weight in the known states, a vector is hardly lifted; with more, it is one of them."""


class Probe:
    """Energies are relative to `zero`. The `known` vectors are lifted out of the way by `lift`."""

    def __init__(
        self,
        space: Excitations,
        zero: float,
        known: Sequence[np.ndarray],
        lift: float,
        rng: np.random.Generator,
        max_steps: int | None = None,
    ) -> None:
        self._space, self._zero, self._max_steps = space, zero, max_steps or MAX_STEPS
        self._known, self._lift, self._rng = np.array(known, space.dtype), float(lift), rng
        start = space.gauged(rng.normal(size=len(space)).astype(space.dtype))
        size = np.linalg.norm(start)
        self._is_exhausted = bool(size < lanczos.EXHAUSTED)
        rows = 1 if self._is_exhausted else self._max_steps + 1
        self._vectors = np.empty((rows, len(start)), start.dtype)
        self._vectors[0] = start = start / (size or 1)
        self._room = lanczos.Recurrence(self._vectors.ravel(), start, *np.empty((2, rows)))
        self._steps, self._was_straying, self._has_a_restart_given_up = 0, False, False
        self.values = np.array([inf])
        self.floor = -inf
        """No level of this space lies lower, but for a chance of RISK."""
        self.advance()

    @property
    def has_given_up(self) -> bool:
        is_spent = self._steps >= self._max_steps and not self._is_exhausted
        return is_spent or self._has_a_restart_given_up

    def has_resolved(self, limit: float, resolution: float) -> bool:
        """Whether each Ritz value up to `limit` is within half the resolution of a level, and no
        level there can lie further than twice the resolution from one."""
        if self._is_exhausted or self.has_given_up or self.floor > limit:
            return True
        # The bound is concave between Ritz values, so the ends of each stretch decide.
        values, radius = self.values, 2 * resolution
        starts, ends = np.append(-inf, values + radius), np.append(values - radius, inf)
        ends = np.minimum(ends, limit)
        is_open = starts < ends
        if not self._rules_out(np.append(starts[is_open][1:], ends[is_open])).all():
            return False
        return bool(np.all(2 * self._beside[-1] * np.abs(self._weights(limit)[-1]) <= resolution))

    def resolve(self, limit: float, resolution: float) -> None:
        while not self.has_resolved(limit, resolution):
            self.advance()

    def below(self, limit: float, most: int | None = None) -> list[tuple[float, State]]:
        return self._levels(self.values, self._ritz_vectors(limit)[:most])

    def hidden(self, energies: Sequence[float], limit: float) -> list[tuple[float, State]]:
        """Vectors that are lifted although they are only partly known, given the known states'
        energies. Each comes with the energy of its other part, if that is up to `limit`.

        A known member of a degenerate level may mix a state of this space with one outside it.
        The member that is missing then mixes the same two, and lies in no space as a whole.
        """
        if not self._known.size:
            return []
        weights, mixtures = np.linalg.eigh(self._known.conj() @ self._known.T)
        is_partial = (PARTLY[0] < weights) & (weights < PARTLY[1])
        if not is_partial.any():
            return []
        weights = weights[is_partial]
        vectors = (mixtures[:, is_partial] / np.sqrt(weights)).T @ self._known
        parts = self._known.conj() @ vectors.T
        h = self._projected(vectors) - (parts.conj().T * energies) @ parts
        values, combinations = eigh(h - self._zero * np.eye(len(h)), np.diag(1 - weights))
        return self._levels(values, combinations[:, values <= limit].T @ vectors)

    def all_below(self, limit: float, resolution: float, most: int) -> list[tuple[float, State]]:
        """The same with every member of a degenerate level, each where it is localised.

        One start finds one mixture of them, so this starts afresh until nothing more turns up.
        """
        found = new = list(self._ritz_vectors(limit))
        while new and len(found) < most:
            again = Probe(self._space, self._zero, [*self._known, *found], self._lift, self._rng)
            again.resolve(limit, resolution)
            self._has_a_restart_given_up |= again.has_given_up
            found = found + (new := list(again._ritz_vectors(limit)))
        if not found:
            return []
        vectors = np.linalg.qr(np.array(found).T)[0].T
        h = self._projected(vectors)
        tilt = TILT * resolution * (vectors.conj() * self._space.positions) @ vectors.T
        weights = np.linalg.eigh(h + tilt)[1][:, :most]
        values = np.einsum("ia,ia->a", weights.conj(), h @ weights).real - self._zero
        return self._levels(values, weights.T @ vectors)

    def advance(self) -> None:
        if not (self._is_exhausted or self.has_given_up):
            end = min(self._steps + max(FIRST_STRIDE, self._steps // STRIDES), self._max_steps)
            operator = self._space.plans, self._known.ravel(), self._lift
            self._steps, self._was_straying, self._is_exhausted = lanczos.advance(
                *operator, self._room, self._steps, end, self._was_straying
            )
            diagonal, beside = self._tridiagonal()
            self.values = dsterf(diagonal, beside)[0] if len(beside) else diagonal
        self.floor = self.values[0]
        if not self._is_exhausted:
            lower = self.values[0] - (np.ptp(self.values) + self._beside[-1]) * DEPTHS
            self.floor = lower[self._rules_out(lower)].max(initial=-inf)

    def _rules_out(self, energies: np.ndarray) -> np.ndarray:
        """The next Lanczos vector is a polynomial of H on the start, and has norm 1. Where that
        polynomial is large, a level would need less weight in a random vector than is likely."""
        distances = np.abs(energies[:, None] - self.values).clip(min=np.finfo(float).tiny)
        size = np.log(distances).sum(axis=1) - np.log(self._beside).sum()
        return size >= log(sqrt(len(self._space)) / RISK)

    def _projected(self, vectors: np.ndarray) -> np.ndarray:
        return vectors.conj() @ np.array([self._space.apply(vector) for vector in vectors]).T

    def _levels(self, values: np.ndarray, vectors: np.ndarray) -> list[tuple[float, State]]:
        states = parallel.each(lambda vector: canonical(self._space.state(vector)), vectors)
        return list(zip(values.tolist(), states, strict=False))

    def _ritz_vectors(self, limit: float) -> np.ndarray:
        if self.values[0] > limit:
            return self._vectors[:0]
        return self._weights(limit).T @ self._vectors[: self._steps]

    @property
    def _beside(self) -> np.ndarray:
        return self._room.beside[: self._steps]

    def _tridiagonal(self) -> tuple[np.ndarray, np.ndarray]:
        return self._room.diagonal[: self._steps] - self._zero, self._beside[:-1]

    def _weights(self, limit: float) -> np.ndarray:
        """Of the Lanczos vectors in each Ritz vector up to `limit`, as columns."""
        count = np.count_nonzero(self.values <= limit)
        wanted = {"select": "i", "select_range": (0, max(count - 1, 0))}
        return eigh_tridiagonal(*self._tridiagonal(), **wanted)[1][:, :count]
