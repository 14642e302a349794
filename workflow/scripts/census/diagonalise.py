"""Sparse diagonalisation of spins or bosons with a given number of quanta."""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import eigsh

from census.model import KEPT

Bond = tuple[int, int, float, float]
"""Two sites, and their couplings in the plane and along z."""
DENSE_UP_TO = 500
"""States. Below this LAPACK is the faster."""


def eigenvalues(H: csr_array, rng: Generator) -> np.ndarray:
    """The lowest, ascending. Lanczos could miss a degenerate one, so a large H must have none."""
    if H.shape[0] <= DENSE_UP_TO:
        return np.linalg.eigvalsh(H.toarray())[:KEPT]
    start = rng.normal(size=H.shape[0])
    return np.sort(eigsh(H, KEPT, which="SA", v0=start, tol=1e-10, return_eigenvectors=False))


def sector_matrix(
    raising: np.ndarray, bonds: Iterable[Bond], on_site: np.ndarray, quanta: int
) -> csr_array:
    """`raising[n]` is <n + 1|S+|n> or that of b+, and `on_site[i, n]` the energy of n on site i.

    A state is an integer with a digit for each site, and must fit in 63 bits.
    """
    L, base = on_site.shape
    places = base ** np.arange(L)
    states = _states(places, base, quanta)
    digits = states[:, None] // places % base
    Sz = digits - (base - 1) / 2
    diagonal, every = on_site[np.arange(L), digits].sum(axis=1), np.arange(len(states))
    entries = []
    for i, j, xy, z in bonds:
        diagonal += z * Sz[:, i] * Sz[:, j]
        old = every[(digits[:, i] < base - 1) & (digits[:, j] > 0)]
        new = np.searchsorted(states, states[old] + places[i] - places[j])
        hops = xy / 2 * raising[digits[old, i]] * raising[digits[old, j] - 1]
        entries += [(hops, old, new), (hops, new, old)]
    values, rows, columns = map(
        np.concatenate, zip(*entries, (diagonal, every, every), strict=True)
    )
    return coo_array((values, (rows, columns))).tocsr()


def _states(places: np.ndarray, base: int, quanta: int) -> np.ndarray:
    states = sums = np.zeros(1, int)
    digits = np.arange(base)
    for place in places:
        states, sums = np.add.outer(place * digits, states), np.add.outer(digits, sums)
        states, sums = states[sums <= quanta], sums[sums <= quanta]
    return states[sums == quanta]
