"""Lanczos from a random vector, in the space of one state's single excitations."""

from collections.abc import Sequence
from math import inf, log, sqrt

import numpy as np
from scipy.linalg import eigh, eigh_tridiagonal, eigvalsh_tridiagonal

from mtbl.mps.compress import canonical
from mtbl.mps.state import State
from mtbl.mps.tangent import Excitations

RISK = 1e-4
"""The chance that a level is ruled out wrongly; see van Dorsselaer, Hochstenbach and van der Vorst,
SIAM J. Matrix Anal. Appl. 22, 837 (2000)."""
DEPTHS = np.geomspace(1e-7, 100, 160)
"""Where `floor` is sought: below the lowest Ritz value, in units of the spectrum's width."""
FIRST_STRIDE, STRIDES = 4, 8
"""The Ritz values are updated after so many steps, or this fraction of those so far if more."""
MAX_STEPS = 600
"""Enough to resolve a thousandth of the spectrum's width at that risk."""
EXHAUSTED = 1e-9
"""A next vector this short, beside the spectrum's width, is rounding."""
TILT = 0.2
"""A potential that rises by this share of the resolution, end to end, parts equal levels."""
PARTLY = 1e-3, 0.95
"""With less weight in the known states, a vector is hardly lifted; with more, it is one of them."""
STRAY = 1e-10
"""An overlap with the earlier vectors that is mended. Ritz values are exact up to about 1e-8."""
SHRUNK = 0.5
"""A vector that orthogonalisation leaves shorter than this is orthogonalised again."""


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
        self._known, self._lift, self._rng = np.array(known), lift, rng
        self._diagonal: list[float] = []
        self._beside: list[float] = []
        start = space.gauged(rng.normal(size=len(space)).astype(space.dtype))
        size = np.linalg.norm(start)
        self._is_exhausted = bool(size < EXHAUSTED)
        rows = 0 if self._is_exhausted else self._max_steps + 1
        self._vectors = np.empty((rows, len(start)), start.dtype)
        self._vectors[:1] = start / (size or 1)
        self._sum, self._was_straying = self._vectors[:1].sum(axis=0), False
        self.has_given_up = False
        self.values = np.array([inf])
        self.floor = -inf
        """No level of this space lies lower, but for a chance of RISK."""
        self.advance()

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
            self.has_given_up |= again.has_given_up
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
        for _ in range(max(FIRST_STRIDE, len(self._diagonal) // STRIDES)):
            if self._is_exhausted or self.has_given_up:
                break
            self._step()
        if self._diagonal:
            self.values = eigvalsh_tridiagonal(*self._tridiagonal(), lapack_driver="sterf")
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
        pairs = zip(values.tolist(), vectors, strict=False)
        return [(value, canonical(self._space.state(vector))) for value, vector in pairs]

    def _ritz_vectors(self, limit: float) -> np.ndarray:
        if self.values[0] > limit:
            return self._vectors[:0]
        return self._weights(limit).T @ self._vectors[: len(self._diagonal)]

    def _tridiagonal(self) -> tuple[np.ndarray, np.ndarray]:
        return np.array(self._diagonal), np.array(self._beside[:-1])

    def _weights(self, limit: float) -> np.ndarray:
        """Of the Lanczos vectors in each Ritz vector up to `limit`, as columns."""
        count = np.count_nonzero(self.values <= limit)
        wanted = {"select": "i", "select_range": (0, max(count - 1, 0))}
        return eigh_tridiagonal(*self._tridiagonal(), **wanted)[1][:, :count]

    def _step(self) -> None:
        vectors = self._vectors[: len(self._diagonal) + 1]
        last = vectors[-1]
        image = self._space.apply(last)
        if len(self._known):
            image += self._lift * (self._known @ last.conj()).conj() @ self._known
        mean = np.vdot(last, image).real
        self._diagonal.append(mean - self._zero)
        image -= mean * last
        if self._beside:
            image -= self._beside[-1] * vectors[-2]
        image = self._space.gauged(image)
        size = sqrt(np.vdot(image, image).real)
        # The sum of the vectors shows when orthogonality begins to go. Both that the next step
        # starts from must then be mended.
        is_straying = abs(np.vdot(self._sum, image)) > STRAY * size
        for _ in range(2 if is_straying or self._was_straying else 0):
            image = self._space.gauged(image - (vectors @ image.conj()).conj() @ vectors)
            before, size = size, sqrt(np.vdot(image, image).real)
            if size > SHRUNK * before:
                break
        self._was_straying = is_straying and not self._was_straying
        self._beside.append(size)
        self._is_exhausted = size <= EXHAUSTED * (1 + abs(mean) + max(self._beside))
        self.has_given_up = len(vectors) >= self._max_steps and not self._is_exhausted
        self._sum += np.divide(image, size or 1, out=self._vectors[len(vectors)])
