"""Ising glasses beyond the chain, whose low states differ by large clusters of spins."""

from math import isqrt

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array, diags_array

from census.classical import Coupling, ising_model
from census.diagonalise import eigenvalues
from census.model import Model, Term, lowest, shuffled

FIELD = 0.3
"""The spread of the random fields: weak, so that a state and its reverse compete."""


def torus_glass(rng: Generator, L: int, in_sector: bool) -> Model:
    """Classical, on a torus of 4 by 5 spins. Half of the draws shuffle the order of the sites."""
    width = isqrt(L)
    model = _classical(rng, L, _around(L, width) + [(i, (i + width) % L) for i in range(L)])
    return shuffled(model, rng.permutation(L)) if rng.integers(2) else model


def cylinder_glass(rng: Generator, L: int, in_sector: bool) -> Model:
    """Classical, on a cylinder of width 6, or of width 5 if 6 does not divide L."""
    width = 5 if L % 6 else 6
    return _classical(rng, L, _around(L, width) + [(i, i + width) for i in range(L - width)])


def quantum_glass(rng: Generator, L: int, in_sector: bool) -> Model:
    """In a transverse field, on a ring with a random chord from each spin."""
    chords = [(i, j) for i, j in rng.permutation(L)[: L - L % 2].reshape(-1, 2).tolist()]
    couplings, transverse = _gaussian(rng, L, _around(L, L) + chords), rng.uniform(0.1, 0.4)
    states = np.arange(2**L)
    spins = 1 - 2 * (states >> np.arange(L)[:, None] & 1)
    diagonal = sum(value * spins[list(sites)].prod(axis=0) for value, sites in couplings)
    flipped = (states[:, None] ^ 1 << np.arange(L)).ravel()
    flips = csr_array((np.full(len(flipped), transverse), flipped, L * np.arange(2**L + 1)))
    energies = eigenvalues(flips + diags_array(diagonal), rng)
    terms: list[Term] = [(value, [("Z", i) for i in sites]) for value, sites in couplings]
    terms += [(transverse, [("X", i)]) for i in range(L)]
    return Model("spin", terms, None, lowest({(): energies}, [], None))


def _around(L: int, width: int) -> list[tuple[int, int]]:
    """The bonds that close each column into a ring."""
    return [(i, i - i % width + (i + 1) % width) for i in range(L)]


def _gaussian(rng: Generator, L: int, bonds: list[tuple[int, int]]) -> list[Coupling]:
    fields: list[Coupling] = [(rng.normal(scale=FIELD), [i]) for i in range(L)]
    return fields + [(rng.normal(), bond) for bond in bonds]


def _classical(rng: Generator, L: int, bonds: list[tuple[int, int]]) -> Model:
    """A third of the draws rotate the axes, so that H is not diagonal."""
    return ising_model(_gaussian(rng, L, bonds), rng.choice([0, 0, np.pi]) * rng.random(L))
