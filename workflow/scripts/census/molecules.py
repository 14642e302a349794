"""Hydrogen atoms at random geometries, solved by full configuration interaction."""

from itertools import combinations, product

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array, eye_array, kron

from census.diagonalise import eigenvalues
from census.gaussians import Integrals, integrals
from census.model import Model, lowest

ANY_SHAPE_UP_TO = 7
"""Atoms. The census's bond holds every state of so many; more must be a chain in local orbitals."""


def hydrogen(rng: Generator, L: int, in_sector: bool) -> Model:
    """A chain, a ring or two rows, bonded or stretched. Odd seeds raise Sz by one.

    Every atom is displaced, so that no point group makes levels degenerate.
    """
    i = np.arange(L)
    ring = np.exp(2j * np.pi * i / L) / (2 * np.sin(np.pi / L))
    shapes = [i + 0j, ring, i // 2 + 1j * (i % 2)]
    shape, localised = shapes[rng.integers(len(shapes))], bool(rng.integers(2))
    if L > ANY_SHAPE_UP_TO:
        shape, localised = shapes[0], True
    atoms = np.column_stack([shape.real, shape.imag, np.zeros(L)]) + rng.uniform(-0.1, 0.1, (L, 3))
    molecule = integrals(rng.uniform(1.6, 3.6) * atoms, localised)
    downs = L // 2 - in_sector
    sector = {"N": float(L), "Sz": L / 2 - downs}
    energies = molecule.nuclear + eigenvalues(_determinants(molecule, L - downs, downs), rng)
    levels = lowest({tuple(sector.values()): energies}, list(sector), sector)
    return Model("electron", [], sector, levels, _fcidump(molecule, L - 2 * downs))


def _determinants(molecule: Integrals, ups: int, downs: int) -> csr_array:
    """H among the products of a string of up electrons and one of down electrons."""
    _, h, g = molecule
    up, down = _excitations(len(h), ups), _excitations(len(h), downs)

    def one_spin(E: np.ndarray) -> np.ndarray:
        pairs = (E @ np.tensordot(g, E)).sum(axis=(0, 1))
        return np.tensordot(h - np.einsum("prrq->pq", g) / 2, E) + pairs / 2

    H = kron(one_spin(up), eye_array(down.shape[-1])) + kron(
        eye_array(up.shape[-1]), one_spin(down)
    )
    for p, q in np.ndindex(h.shape):
        H += kron(csr_array(up[p, q]), csr_array(np.tensordot(g[p, q], down)), "csr")
    return csr_array(H)


def _excitations(orbitals: int, electrons: int) -> np.ndarray:
    """The matrices of c+_p c_q among the strings of one spin."""
    strings = {s: n for n, s in enumerate(combinations(range(orbitals), electrons))}
    E = np.zeros((orbitals, orbitals, len(strings), len(strings)))
    for string, p in product(strings, range(orbitals)):
        for q in string:
            if (new := tuple(sorted([p, *(i for i in string if i != q)]))) in strings:
                E[p, q, strings[new], strings[string]] = (-1) ** (string.index(q) + new.index(p))
    return E


def _fcidump(molecule: Integrals, twice_sz: int) -> str:
    n = len(molecule.one_body)
    pairs = [(i, j) for i in range(n) for j in range(i + 1)]
    rows = [(molecule.two_body[*a, *b], *a, *b) for a, b in product(pairs, pairs) if a >= b]
    rows += [(molecule.one_body[pair], *pair, -1, -1) for pair in pairs]
    rows.append((molecule.nuclear, -1, -1, -1, -1))
    lines = [f"&FCI NORB={n}, NELEC={n}, MS2={twice_sz},", "&END"]
    lines += [f"{value:.17g} {' '.join(str(i + 1) for i in place)}" for value, *place in rows]
    return "\n".join([*lines, ""])
