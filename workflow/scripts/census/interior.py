"""Models whose levels are known around a shift or a window, and not only at the bottom."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.random import Generator

from benchmarks.oscillators import BASIS_STATES, COUPLING, exact_levels
from census.diagonalise import Bond
from census.free import chain, hops
from census.interacting import xxz_matrix, xxz_terms
from census.model import KEPT, Level, Model, Term, modes
from census.requests import HIGHEST_LOW, VIBRATIONAL

BEYOND = 2 * KEPT
"""Levels known beyond the furthest place of a request, so that it never reaches their end."""
DEGENERATE_LEVELS = 500
"""Enough to hold the whole of any level that a low request touches."""


def thermal_xxz(rng: Generator, L: int, in_sector: bool) -> Model:
    return _random_xxz(rng, L, in_sector, disorder=rng.uniform(0.3, 1.5))


def localised_xxz(rng: Generator, L: int, in_sector: bool) -> Model:
    return _random_xxz(rng, L, in_sector, disorder=rng.uniform(5, 10))


def heisenberg_ring(rng: Generator, L: int, in_sector: bool) -> Model:
    """Opposite momenta are degenerate and, without a sector, so are the spin multiplets."""
    J = rng.uniform(0.5, 1.5)
    return _diagonalised(rng, [(i, (i + 1) % L, J, J) for i in range(L)], np.zeros(L), in_sector)


def flux_ring(rng: Generator, L: int, in_sector: bool) -> Model:
    """Complex, and clean in half of the draws. Always in a sector, which keeps it small."""
    h = chain(rng.choice([0, 2]) * rng.uniform(-1, 1, L), 1).astype(complex)
    h[0, -1] = np.exp(1j * rng.uniform(0.3, 2.8))
    h[-1, 0] = h[0, -1].conjugate()
    return _fermions(h, int(rng.integers(L // 3, L // 2 + 1)), kept=2**L)


def low_clean(rng: Generator, L: int, in_sector: bool) -> Model:
    """Half of the draws are particle-hole symmetric, and so have degenerate levels."""
    potential = rng.choice([0, rng.uniform(-1.5, 1.5)])
    return _edge(rng, chain(np.full(L, potential), 1), in_sector)


def low_disordered(rng: Generator, L: int, in_sector: bool) -> Model:
    return _edge(rng, _disordered(rng, L), in_sector)


def low_dimerised(rng: Generator, L: int, in_sector: bool) -> Model:
    """The Su-Schrieffer-Heeger chain with random hopping, whose zero modes double the levels."""
    hopping = np.where(np.arange(L - 1) % 2, 1, rng.uniform(0.2, 0.5))
    return _edge(rng, chain(np.zeros(L), hopping * rng.uniform(0.6, 1.4, L - 1)), in_sector)


def low_complex(rng: Generator, L: int, in_sector: bool) -> Model:
    """Second neighbours with random phases, which no gauge removes."""
    further = np.diag(0.3 * np.exp(2j * np.pi * rng.random(L - 2)), 2)
    return _edge(rng, _disordered(rng, L) + further + further.conj().T, in_sector)


def near_the_top(rng: Generator, L: int, in_sector: bool) -> Model:
    h = _disordered(rng, L)
    mirror = _edge(rng, -h, in_sector)
    levels = [Level(-energy, charges) for energy, charges in reversed(mirror.levels)]
    return replace(mirror, terms=hops(h), levels=levels)


def oscillators(rng: Generator, L: int, in_sector: bool) -> Model:
    """Those of the benchmarks, with detuned frequencies."""
    frequencies = np.sqrt(np.arange(1, L + 1) / 2) * rng.uniform(1, 1.1, L)
    return _vibrations(frequencies, COUPLING, VIBRATIONAL[1] + BEYOND)


def degenerate_modes(rng: Generator, L: int, in_sector: bool) -> Model:
    """Oscillators that share three frequencies. Without a coupling, H is diagonal."""
    frequencies = np.sort(rng.choice(rng.uniform(1, 2, 3), L))
    return _vibrations(frequencies, rng.choice([0, 1e-4, 0.02]), DEGENERATE_LEVELS)


def deep_nearest(rng: Generator, L: int, in_sector: bool) -> Model:
    """The random XX chain as fermions at half filling, with its levels around a central energy."""
    h, N = chain(rng.uniform(-8, 8, L), 0.5), L // 2
    energies = np.linalg.eigvalsh(h)
    centre = N * energies.mean() + rng.uniform(-1, 1) * energies.std()
    levels = _levels(_around(energies, N, centre))
    return Model("fermion", hops(h), {"N": float(N)}, levels, one_body=h)


def deep_sample(rng: Generator, L: int, in_sector: bool) -> Model:
    return deep_nearest(rng, L, in_sector)


def _levels(energies: np.ndarray) -> list[Level]:
    """Without charges, which only the peers need."""
    return [Level(energy, {}) for energy in np.sort(energies).tolist()]


def _vibrations(frequencies: np.ndarray, coupling: float, kept: int) -> Model:
    terms: list[Term] = [(frequencies.sum() / 2, [])]
    terms += [(frequency, [("n", i)]) for i, frequency in enumerate(frequencies)]
    terms += [(coupling, [("q", i), ("q", j)]) for i, j in combinations(range(len(frequencies)), 2)]
    energies = exact_levels(frequencies, kept, coupling)
    return Model(f"oscillator:{BASIS_STATES - 1}", terms, None, _levels(energies))


def _random_xxz(rng: Generator, L: int, in_sector: bool, disorder: float) -> Model:
    delta = rng.uniform(0.5, 1.5)
    bonds = [(i, i + 1, 1.0, delta) for i in range(L - 1)]
    return _diagonalised(rng, bonds, disorder * rng.uniform(-1, 1, L), in_sector)


def _diagonalised(rng: Generator, bonds: list[Bond], fields: np.ndarray, in_sector: bool) -> Model:
    L = len(fields)
    ups = L // 2 - int(rng.integers(2))
    blocks = (xxz_matrix(bonds, fields, n) for n in ([ups] if in_sector else range(L + 1)))
    energies = np.hstack([np.linalg.eigvalsh(H.toarray()) for H in blocks])
    sector = {"Sz": ups - L / 2} if in_sector else None
    return Model("spin", xxz_terms(bonds, fields), sector, _levels(energies))


def _disordered(rng: Generator, L: int) -> np.ndarray:
    return chain(rng.uniform(2, 5) * rng.uniform(-1, 1, L), rng.uniform(0.5, 1.2, L - 1))


def _edge(rng: Generator, h: np.ndarray, in_sector: bool) -> Model:
    N = int(rng.integers(len(h) // 4, len(h) // 2 + 1))
    return _fermions(h, N if in_sector else None, HIGHEST_LOW + BEYOND)


def _fermions(h: np.ndarray, N: int | None, kept: int) -> Model:
    towers = modes(np.linalg.eigvalsh(h), (1,), kept)
    energies = np.hstack([tower for (n,), tower in towers.items() if N in (None, n)])
    sector = None if N is None else {"N": float(N)}
    return Model("fermion", hops(h), sector, _levels(energies)[:kept])


def _around(energies: np.ndarray, N: int, centre: float) -> np.ndarray:
    """The BEYOND sums of N modes nearest the centre, by meeting in the middle."""
    left, right = (modes(half, (1,), 2 ** len(half)) for half in np.array_split(energies, 2))
    sums = []
    for (n,), firsts in left.items():
        if (seconds := right.get((N - n,))) is not None:
            places = np.searchsorted(seconds, centre - firsts)[:, None] + np.arange(-BEYOND, BEYOND)
            exists = (places >= 0) & (places < len(seconds))
            sums.append((firsts[:, None] + seconds.take(places, mode="clip"))[exists])
    found = np.hstack(sums)
    return found[np.argsort(np.abs(found - centre))[:BEYOND]]
