"""A few particles bound into a heavy cluster, which has a low state at each place."""

import numpy as np
from numpy.random import Generator

from census.diagonalise import eigenvalues, sector_matrix
from census.interacting import with_ups
from census.model import Model, Term, lowest

MOST_BOSONS = 4


def droplet(rng: Generator, L: int, in_sector: bool) -> Model:
    """Three or four attractive bosons in a weak random potential."""
    N, U = int(rng.integers(3, MOST_BOSONS + 1)), -rng.uniform(4, 8)
    potential, n = rng.uniform(0.05, 0.3) * rng.uniform(-1, 1, L), np.arange(MOST_BOSONS + 1)
    on_site = np.outer(potential, n) + U / 2 * n * (n - 1)
    H = sector_matrix(np.sqrt(n[1:]), [(i, i + 1, -2, 0) for i in range(L - 1)], on_site, N)
    terms: list[Term] = []
    for i in range(L):
        terms += [(potential[i] - U / 2, [("n", i)]), (U / 2, [("n^2", i)])]
        terms += [(-1, [("b+", i), ("b", j)]) for j in (i - 1, i + 1) if 0 <= j < L]
    sector = {"N": float(N)}
    levels = lowest({(N,): eigenvalues(H, rng)}, ["N"], sector)
    return Model(f"boson:{MOST_BOSONS}", terms, sector, levels)


def bound_magnons(rng: Generator, L: int, in_sector: bool) -> Model:
    """Three magnons in an easy-axis ferromagnet with weak random fields."""
    delta, fields = rng.uniform(2, 5), rng.uniform(0.05, 0.3) * rng.uniform(-1, 1, L)
    # As from a down spin beyond each end, where the magnons would otherwise stick.
    fields[[0, -1]] += delta / 2
    return with_ups(rng, [(i, i + 1, -1, -delta) for i in range(L - 1)], fields, ups=3)
