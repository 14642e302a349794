"""Quadratic Hamiltonians, whose levels are sums of the energies of their modes."""

import numpy as np
from numpy.random import Generator

from census.model import KEPT, Model, Term, Towers, joined, lowest, modes, quasiparticles, shuffled

PARITY = "parity"


def clean(rng: Generator, L: int, in_sector: bool) -> Model:
    """Half of the draws are particle-hole symmetric, and so have degenerate levels."""
    potential = rng.choice([0, rng.uniform(-1.5, 1.5)])
    return _spinless(rng, chain(np.full(L, potential), 1), in_sector)


def weak_disorder(rng: Generator, L: int, in_sector: bool) -> Model:
    potential = rng.uniform(0.5, 2) * rng.uniform(-1, 1, L)
    return _spinless(rng, chain(potential, rng.uniform(0.8, 1.2, L - 1)), in_sector)


def strong_disorder(rng: Generator, L: int, in_sector: bool) -> Model:
    return _spinless(rng, chain(rng.uniform(-4, 4, L), rng.uniform(0.5, 1.5, L - 1)), in_sector)


def quasiperiodic(rng: Generator, L: int, in_sector: bool) -> Model:
    """The Aubry-Andre chain, on both sides of its transition at an amplitude of 2."""
    phases = np.pi * (np.sqrt(5) - 1) * np.arange(L) + rng.uniform(0, 2 * np.pi)
    potential = rng.uniform(1, 4) * np.cos(phases) + rng.uniform(-1, 1)
    return _spinless(rng, chain(potential, 1), in_sector)


def wells(rng: Generator, L: int, in_sector: bool) -> Model:
    """Two to four wells behind barriers. In a third of the draws they are equally deep."""
    count = min(int(rng.integers(2, 5)), L // 3)
    depths = rng.uniform(2, 4) + rng.choice([0, 0.1, 0.5]) * rng.uniform(-1, 1, count)
    potential = np.full(L, rng.uniform(2.5, 4))
    width = int(rng.integers(2, min(6, L // count)))
    for depth, start in zip(depths, np.linspace(0, L - width, count).astype(int), strict=True):
        potential[start : start + width] -= depth
    return _spinless(rng, chain(potential, 1), in_sector, near_ground=True)


def trap(rng: Generator, L: int, in_sector: bool) -> Model:
    """A parabola. If deep, a full band at its centre parts the two metallic flanks."""
    x = np.linspace(-1, 1, L) - rng.choice([0, rng.uniform(-0.1, 0.1)])
    potential = rng.uniform(4, 10) * x**2 - rng.uniform(0, 4)
    return _spinless(rng, chain(potential, 1), in_sector, near_ground=True)


def dimerised(rng: Generator, L: int, in_sector: bool) -> Model:
    """The Su-Schrieffer-Heeger chain, with zero modes at its ends: one if L is odd, else two."""
    hopping = np.where(np.arange(L - 1) % 2, 1, rng.uniform(0.2, 0.7))
    hopping *= 1 + rng.choice([0, 0.2]) * rng.uniform(-1, 1, L - 1)
    return _spinless(rng, chain(np.zeros(L), hopping), in_sector, near_ground=True)


def second_neighbour(rng: Generator, L: int, in_sector: bool) -> Model:
    h = chain(rng.uniform(1.5, 3) * rng.uniform(-1, 1, L), 1)
    further = np.diag(rng.uniform(-0.6, 0.6, L - 2), 2)
    return _spinless(rng, h + further + further.T, in_sector)


def shuffled_chain(rng: Generator, L: int, in_sector: bool) -> Model:
    """A disordered chain with its sites in random order. Few fermions keep the bond in reach."""
    h = chain(rng.uniform(1, 3) * rng.uniform(-1, 1, L), 1)
    sector = {"N": float(rng.integers(2, 4))}
    levels = lowest(modes(np.linalg.eigvalsh(h), (1,)), ["N"], sector)
    return shuffled(Model("fermion", hops(h), sector, levels), rng.permutation(L))


def spinful(rng: Generator, L: int, in_sector: bool) -> Model:
    """Electrons with spin multiplets. Strong disorder keeps the bond of two species in reach."""
    h = chain(rng.uniform(-5, 5, L), rng.uniform(0.4, 1, L - 1))
    N = int(rng.integers(L // 2, L + 1))
    sector = {"N": N, "Sz": N % 2 / 2} if in_sector else None
    towers = joined(modes(np.linalg.eigvalsh(h), (1, spin)) for spin in (0.5, -0.5))
    terms = hops(h, "_up") + hops(h, "_dn")
    return Model("electron", terms, sector, lowest(towers, ["N", "Sz"], sector))


def random_ising(rng: Generator, L: int, in_sector: bool) -> Model:
    """-J X X - h Z, ordered, critical or disordered."""
    J, h = rng.uniform(0.2, 1.8, L - 1), rng.choice([0.5, 1, 2]) * rng.uniform(0.2, 1.8, L)
    terms: list[Term] = [(-J[i], [("X", i), ("X", i + 1)]) for i in range(L - 1)]
    terms += [(-h[i], [("Z", i)]) for i in range(L)]
    # By the Jordan-Wigner transformation, with a fermion for each down spin.
    return _paired("spin", terms, 2 * (np.diag(h) - np.diag(J, 1)), 0, None)


def kitaev(rng: Generator, L: int, in_sector: bool) -> Model:
    """A disordered p-wave superconductor, topological or not."""
    h = chain(rng.uniform(0, 3) + rng.uniform(0.5, 3) * rng.uniform(-1, 1, L), 1)
    pairing = rng.uniform(0.3, 1, L - 1)
    terms = hops(h)
    for i, value in enumerate(pairing):
        terms += [(value, [("c+", i), ("c+", i + 1)]), (value, [("c", i + 1), ("c", i)])]
    coupling = h + np.diag(pairing, 1) - np.diag(pairing, -1)
    sector = {PARITY: float(rng.integers(2))} if in_sector else None
    return _paired("fermion", terms, coupling, np.trace(h) / 2, sector)


def ising_chain(J: np.ndarray, h: np.ndarray) -> Towers:
    """The tower of -J X X - h Z on an open chain, of both parities."""
    energies = np.linalg.svd(2 * (np.diag(h) - np.diag(J, 1)), compute_uv=False)
    return quasiparticles(-energies.sum() / 2, energies)


def chain(potential: np.ndarray, hopping: float | np.ndarray) -> np.ndarray:
    above = np.diag(hopping * np.ones(len(potential) - 1), 1)
    return np.diag(potential) - above - above.T


def hops(h: np.ndarray, spin: str = "") -> list[Term]:
    return [(h[i, j], [(f"c+{spin}", i), (f"c{spin}", j)]) for i, j in np.argwhere(h).tolist()]


def _spinless(rng: Generator, h: np.ndarray, in_sector: bool, near_ground: bool = False) -> Model:
    """The sector is a quarter to half filled, or within one particle of the ground state."""
    L, energies = len(h), np.linalg.eigvalsh(h)
    if near_ground:
        # A zero mode counts as empty whichever way it is rounded.
        N = np.clip(np.sum(energies < -1e-9) + rng.integers(-1, 2), 2, L - 2)
    else:
        N = rng.integers(L // 4, L // 2 + 1)
    sector = {"N": float(N)} if in_sector else None
    return Model("fermion", hops(h), sector, lowest(modes(energies, (1,)), ["N"], sector))


def _paired(
    site: str, terms: list[Term], coupling: np.ndarray, mean: float, sector: dict[str, float] | None
) -> Model:
    """`coupling` joins the two kinds of Majorana operator, and `mean` is the mean of all levels.

    Its singular values are the modes, and its determinant has the sign of the vacuum's parity.
    """
    left, energies, right = np.linalg.svd(coupling)
    vacuum = int(np.linalg.det(left @ right) < 0)
    by_number = joined([modes(energies, (1,)), {(vacuum,): np.array([mean - energies.sum() / 2])}])
    towers: Towers = {
        (parity,): np.sort(np.hstack([e for (n,), e in by_number.items() if n % 2 == parity]))[
            :KEPT
        ]
        for parity in (0, 1)
    }
    return Model(site, terms, sector, lowest(towers, [PARITY], sector))
