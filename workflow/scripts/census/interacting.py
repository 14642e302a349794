"""Interacting spin chains whose lowest levels can be had without a tensor network."""

from itertools import combinations, islice, takewhile
from math import inf

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from census.classical import ising_model
from census.diagonalise import Bond, eigenvalues, sector_matrix
from census.model import KEPT, Level, Model, Term, Towers, exchange, joined, lowest
from mtbl.exact.bethe import QuantumNumbers, rapidities, real_root_states

CLUSTER = 4


def heisenberg(rng: Generator, L: int, in_sector: bool) -> Model:
    """The open antiferromagnet in a field h. Real Bethe roots give all levels up to E_0 + h."""
    h = rng.uniform(1, 1.7)

    def energy(numbers: QuantumNumbers) -> float:
        magnons = np.sum(2 / (4 * rapidities(L, numbers) ** 2 + 1))
        return float((L - 1) / 4 - magnons - h * (L / 2 - len(numbers)))

    ground, Sz = next(real_root_states(L, energy))
    states = real_root_states(
        L, lambda numbers: inf if in_sector and len(numbers) != L / 2 - Sz else energy(numbers)
    )
    complete = takewhile(lambda state: state[0] < ground + 0.99 * h, states)
    levels = [Level(value, {"Sz": spin}) for value, spin in islice(complete, KEPT)]
    terms = xxz_terms([(i, i + 1, 1, 1) for i in range(L - 1)], np.full(L, -h))
    return Model("spin", terms, {"Sz": Sz} if in_sector else None, levels)


def random_xxz(rng: Generator, L: int, in_sector: bool) -> Model:
    """Random exchange and fields, with a quarter to a third of the spins up."""
    return _xxz(rng, L, ups=int(rng.integers(L // 4, L // 3 + 1)))


def few_magnons(rng: Generator, L: int, in_sector: bool) -> Model:
    """The same on a longer chain with two or three spins up, which may bind."""
    return _xxz(rng, L, ups=int(rng.integers(2, 4)))


def clusters(rng: Generator, L: int, in_sector: bool) -> Model:
    """Uncoupled clusters of four spins, two or three of them interleaved at a time."""
    return _interleaved(rng, L, in_sector, kinds=L)


def repeated_clusters(rng: Generator, L: int, in_sector: bool) -> Model:
    """The same from only three kinds of cluster, so that most levels are degenerate."""
    return _interleaved(rng, L, in_sector, kinds=3)


def spin_glass(rng: Generator, L: int, in_sector: bool) -> Model:
    """A classical chain with Gaussian first and second neighbours, each spin's axis rotated."""
    return _rotated(rng, rng.normal(size=(L, 3)) * [0.3, 1, 0.5])


def frustrated(rng: Generator, L: int, in_sector: bool) -> Model:
    """The same with couplings that are multiples of 1/4, so that most levels are degenerate."""
    return _rotated(rng, rng.integers([-1, -6, -3], [2, 7, 4], size=(L, 3)) / 4)


def with_ups(rng: Generator, bonds: list[Bond], fields: np.ndarray, ups: int) -> Model:
    """An XXZ model in the sector with so many spins up."""
    sector = {"Sz": ups - len(fields) / 2}
    energies = eigenvalues(xxz_matrix(bonds, fields, ups), rng)
    levels = lowest({(sector["Sz"],): energies}, ["Sz"], sector)
    return Model("spin", xxz_terms(bonds, fields), sector, levels)


def xxz_terms(bonds: list[Bond], fields: np.ndarray) -> list[Term]:
    terms = [term for bond in bonds for term in exchange(*bond)]
    return terms + [(field, [("Sz", i)]) for i, field in enumerate(fields)]


def xxz_matrix(bonds: list[Bond], fields: np.ndarray, ups: int) -> csr_array:
    return sector_matrix(np.ones(1), bonds, np.outer(fields, [-0.5, 0.5]), ups)


def _xxz(rng: Generator, L: int, ups: int) -> Model:
    """Disorder leaves no degenerate level, which Lanczos from one vector could miss."""
    delta, fields = rng.uniform(-2, 2), rng.uniform(0.5, 3) * rng.uniform(-1, 1, L)
    bonds = [(i, i + 1, J, delta * J) for i, J in enumerate(rng.uniform(0.5, 1.5, L - 1))]
    return with_ups(rng, bonds, fields, ups)


def _interleaved(rng: Generator, L: int, in_sector: bool, kinds: int) -> Model:
    pairs = list(combinations(range(CLUSTER), 2))
    couplings = rng.uniform(-0.5, 1.5, (kinds, len(pairs), 2))
    local_fields = rng.uniform(-1, 1, (kinds, CLUSTER))
    stride = int(rng.integers(2, 4))
    bonds: list[Bond] = []
    fields, parts = np.zeros(L), list[Towers]()
    for start in range(0, L, stride * CLUSTER):
        stretch = range(start, min(start + stride * CLUSTER, L))
        count = -(-len(stretch) // CLUSTER)
        for sites in (stretch[offset::count] for offset in range(count)):
            kind, size = len(parts) % kinds, len(sites)
            inner = [
                (i, j, *c) for (i, j), c in zip(pairs, couplings[kind], strict=True) if j < size
            ]
            bonds += [(sites[i], sites[j], xy, z) for i, j, xy, z in inner]
            fields[sites] = local_fields[kind, :size]
            blocks = [xxz_matrix(inner, fields[sites], ups).toarray() for ups in range(size + 1)]
            parts.append({(n - size / 2,): np.linalg.eigvalsh(H) for n, H in enumerate(blocks)})
    sector = {"Sz": L % 2 / 2 + int(rng.integers(3))} if in_sector else None
    return Model("spin", xxz_terms(bonds, fields), sector, lowest(joined(parts), ["Sz"], sector))


def _rotated(rng: Generator, couplings: np.ndarray) -> Model:
    """Row i holds the field on spin i, and its couplings to spins i - 1 and i - 2."""
    couplings[0, 1:] = couplings[1, 2] = 0
    places = np.argwhere(couplings).tolist()
    listed = [(couplings[i, distance], sorted({i - distance, i})) for i, distance in places]
    return ising_model(listed, rng.uniform(0, np.pi, len(couplings)))
