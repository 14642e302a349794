"""Shifts and windows: which levels one asks for, and where to put one in a known spectrum."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from census.judge import rounding

CLEARANCE = 3
"""No level lies within so many of a converged state's deviations of a shift or an edge."""
WINDOWS, EMPTY = 0.4, 0.15
"""The share of the requests that are windows, and the share of those that hold no level."""
HIGHEST_LOW = 20
"""The last level at which a low request may end."""
VIBRATIONAL = 30, 200
"""The levels between which the oscillators' windows begin."""
DRAWS = 1000
"""A spectrum in which so many requests all touch a level is too dense for its `tol`."""


class TooDenseError(ValueError):
    """The levels leave no room for a request."""


class Request(NamedTuple):
    """Arguments of `eigsh`."""

    sigma: float | None = None
    which: str = "nearest"
    window: tuple[float, float] | None = None

    @property
    def options(self) -> dict[str, Any]:
        return {"window": self.window} if self.window else dict(sigma=self.sigma, which=self.which)

    def among(self, energies: np.ndarray, k: int) -> np.ndarray:
        """The wanted levels, ascending like the given ones."""
        if self.window:
            return energies[(self.window[0] <= energies) & (energies <= self.window[1])]
        side = {"above": 1, "below": -1}.get(self.which, 0)
        allowed = energies[side * (energies - self.sigma) >= 0]
        return np.sort(allowed[np.argsort(np.abs(allowed - self.sigma))[:k]])


def anywhere(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    return _clear(rng, energies, k, tol, range(k - 1, len(energies) - k - 1))


def low(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    return _clear(rng, energies, k, tol, range(k - 1, HIGHEST_LOW - k))


def high(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    """The mirror image of a low request, at the top of the spectrum."""
    top = len(energies) - 1
    return _clear(rng, energies, k, tol, range(top - HIGHEST_LOW, top - k))


def vibrational(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    return _clear(rng, energies, k, tol, range(*VIBRATIONAL), windows=1)


def central(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    """Meant to be finer than `tol` resolves: the states' occupations tell the levels apart."""
    return Request(_after(rng, energies, len(energies) // 2))


def sample(rng: Generator, energies: np.ndarray, k: int, tol: float) -> Request:
    return central(rng, energies, k, tol)._replace(which="sample")


def _after(rng: Generator, energies: np.ndarray, level: int) -> float:
    return float(rng.uniform(energies[level], energies[level + 1]))


def _clear(
    rng: Generator,
    energies: np.ndarray,
    k: int,
    tol: float,
    places: range,
    windows: float = WINDOWS,
) -> Request:
    """A request that begins after one of these levels, and whose answer `tol` does not blur."""
    is_window, is_empty = rng.random(2) < [windows, EMPTY]
    which, margin = str(rng.choice(["nearest", "above", "below"])), CLEARANCE * np.sqrt(tol)
    for place in rng.integers(places.start, places.stop, DRAWS).tolist():
        edges = [_after(rng, energies, place)]
        if is_window:
            # A window of degenerate levels may have to hold more than k.
            last = min(place + int(rng.integers(k, 2 * k + 1)), places.stop + k - 1)
            edges.append(_after(rng, energies, place if is_empty else last))
        if np.abs(np.subtract.outer(energies, edges)).min() < margin:
            continue
        if is_window:
            return Request(window=(min(edges), max(edges)))
        if which != "nearest" or not _is_tied(energies - edges[0], k, margin):
            return Request(edges[0], which)
    raise TooDenseError(f"no request stays {margin:g} clear of the levels")


def _is_tied(offsets: np.ndarray, k: int, margin: float) -> bool:
    """Whether a level on the other side of the shift is about as near as the k-th nearest."""
    last = offsets[np.argsort(np.abs(offsets))[k - 1]]
    return bool(np.abs(offsets + last).min() < margin + rounding(offsets))
