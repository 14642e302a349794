"""Lanczos from a random vector in one tangent space, with a lower bound on its levels.

The bound is that of van Dorsselaer, Hochstenbach and van der Vorst, SIAM J. Matrix Anal. Appl. 22,
837 (2000).
"""

from collections.abc import Sequence
from math import inf, log, sqrt

import numpy as np
from scipy.linalg import eigh, eigh_tridiagonal
from scipy.linalg.lapack import dsterf

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.state import State
from mtbl.mps.tangent import TangentSpace
from mtbl.search.tuning import SEARCH
from mtbl.tensors import lanczos

_DEPTHS = np.geomspace(1e-7, 100, 160)
"""Where the lower bound is sought: below the lowest Ritz value, over the spectrum's width."""
_FIRST_ROOM = 128
"""So many vectors have room at first. A long chain's most steps would not fit in memory."""


class TangentLanczos:
    """Ritz values are relative to `zero`. The `known` vectors get a `penalty` of this weight.

    Only the `most` lowest levels are resolved and returned.
    """

    def __init__(
        self,
        space: TangentSpace,
        zero: float,
        known: Sequence[np.ndarray],
        penalty: float,
        rng: np.random.Generator,
        max_steps: int,
        most: int,
    ) -> None:
        self.most = most
        self._space, self._zero, self._max_steps = space, zero, max_steps
        self._known, self._penalty, self._rng = np.array(known, space.dtype), float(penalty), rng
        start = space.gauged(rng.normal(size=len(space)).astype(space.dtype))
        size = np.linalg.norm(start)
        self._is_exhausted = bool(size < lanczos.EXHAUSTED)
        rows = 1 if self._is_exhausted else self._max_steps + 1
        self._vectors = np.empty((min(rows, _FIRST_ROOM), len(start)), start.dtype)
        self._vectors[0] = start = start / (size or 1)
        self._recurrence = lanczos.Recurrence(self._vectors.ravel(), start, *np.empty((2, rows)))
        self._steps, self._was_reorthogonalised, self._has_a_restart_given_up = 0, False, False
        self.ritz_values = np.array([inf])
        self.lower_bound = -inf
        """No level of this space lies lower, but for a small chance."""
        self.advance()

    @property
    def has_given_up(self) -> bool:
        is_spent = self._steps >= self._max_steps and not self._is_exhausted
        return is_spent or self._has_a_restart_given_up

    def has_resolved(self, limit: float, resolution: float) -> bool:
        """Whether each Ritz value up to `limit` is within half the resolution of a level, and no
        level there can lie further than twice the resolution from one."""
        if self._is_exhausted or self.has_given_up or self.lower_bound > limit:
            return True
        # The bound is concave between Ritz values, so the ends of each stretch decide.
        values, radius = self.ritz_values, 2 * resolution
        starts, ends = np.append(-inf, values + radius), np.append(values - radius, inf)
        limit = min([limit, *values[self.most - 1 : self.most]])
        ends = np.minimum(ends, limit)
        is_open = starts < ends
        if not self._rules_out(np.append(starts[is_open][1:], ends[is_open])).all():
            return False
        return bool(np.all(2 * self._beta[-1] * np.abs(self._weights(limit)[-1]) <= resolution))

    def resolve(self, limit: float, resolution: float) -> None:
        while not self.has_resolved(limit, resolution):
            self.advance()

    def below(self, limit: float) -> list[tuple[float, State]]:
        """The lowest Ritz values up to `limit`, with their states."""
        return self._levels(self.ritz_values, self._ritz_vectors(limit)[: self.most])

    def overshoot(self, energies: Sequence[float]) -> float:
        """How far above their `energies` those known states come out that it mostly holds."""
        weights = np.linalg.norm(self._known, axis=-1) ** 2 if self._known.size else []
        return max(
            (
                np.vdot(vector, self._space.apply(vector)).real / weight - self._zero - energy
                for vector, weight, energy in zip(self._known, weights, energies, strict=False)
                if weight > SEARCH.changed
            ),
            default=0.0,
        )

    def hidden(self, energies: Sequence[float], limit: float) -> list[tuple[float, State]]:
        """Vectors that feel the penalty although they are only partly known, given the known
        `energies`. Each comes with the energy of its other part, if that is up to `limit`.

        A known member of a degenerate level may mix a state of this space with one outside it.
        The member that is missing then mixes the same two, and lies in no space as a whole.
        """
        if not self._known.size:
            return []
        weights, mixtures = np.linalg.eigh(self._known.conj() @ self._known.T)
        least, most = SEARCH.partly_known
        is_partial = (least < weights) & (weights < most)
        if not is_partial.any():
            return []
        weights = weights[is_partial]
        vectors = (mixtures[:, is_partial] / np.sqrt(weights)).T @ self._known
        parts = self._known.conj() @ vectors.T
        h = self._projected(vectors) - (parts.conj().T * energies) @ parts
        values, combinations = eigh(h - self._zero * np.eye(len(h)), np.diag(1 - weights))
        return self._levels(values, combinations[:, values <= limit].T @ vectors)

    def all_below(self, limit: float, resolution: float) -> list[tuple[float, State]]:
        """What `below` gives, but with every member of a degenerate level, each localised.

        One start finds one mixture of them, so this starts afresh until nothing more turns up.
        """
        found = new = list(self._ritz_vectors(limit))
        while new and len(found) < self.most:
            again = TangentLanczos(
                self._space,
                self._zero,
                [*self._known, *found],
                self._penalty,
                self._rng,
                self._max_steps,
                self.most,
            )
            again.resolve(limit, resolution)
            self._has_a_restart_given_up |= again.has_given_up
            found = found + (new := list(again._ritz_vectors(limit)))
        if not found:
            return []
        vectors = np.linalg.qr(np.array(found).T)[0].T
        h = self._projected(vectors)
        tilt = SEARCH.tilt * resolution * (vectors.conj() * self._space.positions) @ vectors.T
        weights = np.linalg.eigh(h + tilt)[1][:, : self.most]
        values = np.einsum("ia,ia->a", weights.conj(), h @ weights).real - self._zero
        return self._levels(values, weights.T @ vectors)

    def advance(self) -> None:
        """Some more Lanczos steps, and the Ritz values and the bound after them."""
        if not (self._is_exhausted or self.has_given_up):
            # The Ritz values cost more as the run grows, so they are updated ever less often.
            end = min(self._steps + max(4, self._steps // 8), self._max_steps)
            self._make_room(end + 1)
            operator = self._space.plans, self._known.ravel(), self._penalty
            self._steps, self._was_reorthogonalised, self._is_exhausted = lanczos.advance(
                *operator, self._recurrence, self._steps, end, self._was_reorthogonalised
            )
            alpha, beta = self._tridiagonal()
            self.ritz_values = dsterf(alpha, beta)[0] if len(beta) else alpha
        self.lower_bound = self.ritz_values[0]
        if not self._is_exhausted:
            lower = self.ritz_values[0] - (np.ptp(self.ritz_values) + self._beta[-1]) * _DEPTHS
            self.lower_bound = lower[self._rules_out(lower)].max(initial=-inf)

    def _make_room(self, rows: int) -> None:
        if rows > len(old := self._vectors):
            self._vectors = np.empty((min(2 * rows, self._max_steps + 1), old.shape[1]), old.dtype)
            self._vectors[: self._steps + 1] = old[: self._steps + 1]
            self._recurrence = self._recurrence._replace(vectors=self._vectors.ravel())

    def _rules_out(self, energies: np.ndarray) -> np.ndarray:
        """The next Lanczos vector is a polynomial of H on the start, and has norm 1. Where that
        polynomial is large, a level would need less weight in a random vector than is likely."""
        distances = np.abs(energies[:, None] - self.ritz_values).clip(min=np.finfo(float).tiny)
        size = np.log(distances).sum(axis=1) - np.log(self._beta).sum()
        return size >= log(sqrt(len(self._space)) / SEARCH.risk)

    def _projected(self, vectors: np.ndarray) -> np.ndarray:
        return vectors.conj() @ np.array([self._space.apply(vector) for vector in vectors]).T

    def _levels(self, values: np.ndarray, vectors: np.ndarray) -> list[tuple[float, State]]:
        states = parallel.each(lambda vector: canonical(self._space.state(vector)), vectors)
        return list(zip(values.tolist(), states, strict=False))

    def _ritz_vectors(self, limit: float) -> np.ndarray:
        if self.ritz_values[0] > limit:
            return self._vectors[:0]
        return self._weights(limit).T @ self._vectors[: self._steps]

    @property
    def _beta(self) -> np.ndarray:
        return self._recurrence.beta[: self._steps]

    def _tridiagonal(self) -> tuple[np.ndarray, np.ndarray]:
        return self._recurrence.alpha[: self._steps] - self._zero, self._beta[:-1]

    def _weights(self, limit: float) -> np.ndarray:
        """The weights of the Lanczos vectors in each Ritz vector up to `limit`, as columns."""
        count = np.count_nonzero(self.ritz_values <= limit)
        wanted = {"select": "i", "select_range": (0, max(count - 1, 0))}
        return eigh_tridiagonal(*self._tridiagonal(), **wanted)[1][:, :count]


def resolve_sum(
    halves: list[TangentLanczos], total: float, least: list[float], resolution: float
) -> None:
    """Resolve each of two spaces up to what the other, which gives at least `least`, leaves of
    `total`."""
    while True:
        limits = [total - max(halves[other].lower_bound, least[other]) for other in (1, 0)]
        pairs = zip(halves, limits, strict=True)
        behind = [half for half, limit in pairs if not half.has_resolved(limit, resolution)]
        if not behind:
            return
        max(behind, key=lambda half: half.ritz_values[0] - half.lower_bound).advance()
