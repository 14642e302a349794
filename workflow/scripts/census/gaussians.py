"""The integrals of hydrogen atoms in the STO-3G basis, in closed form and in atomic units."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import pdist
from scipy.special import hyp1f1

EXPONENTS = np.array([3.42525091, 0.62391373, 0.16885540])
CONTRACTION = np.array([0.15432897, 0.53532814, 0.44463454])


class Integrals(NamedTuple):
    """In orthonormal orbitals."""

    nuclear: float
    one_body: np.ndarray
    two_body: np.ndarray
    """In chemists' order."""


def integrals(atoms: np.ndarray, localised: bool) -> Integrals:
    """In Löwdin's orbitals, one for each atom, or else in the eigenvectors of the one-body part."""
    a, centres = np.tile(EXPONENTS, len(atoms)), np.repeat(atoms, len(EXPONENTS), axis=0)
    # The product of two Gaussians is one with the exponent p at the point P.
    p, reduced = np.add.outer(a, a), 1 / np.add.outer(1 / a, 1 / a)
    moments = a[:, None] * centres
    P = (moments[:, None] + moments) / p[..., None]
    decay = reduced * _squared_distances(centres, centres)
    overlap = (np.pi / p) ** 1.5 * np.exp(-decay)
    kinetic = reduced * (3 - 2 * decay)
    attraction = _coulomb(p[..., None], _squared_distances(P, atoms)).sum(axis=-1)
    repulsion = _coulomb(1 / np.add.outer(1 / p, 1 / p), _squared_distances(P, P))

    basis = np.kron(np.eye(len(atoms)), (CONTRACTION * (2 * EXPONENTS / np.pi) ** 0.75)[:, None])
    weights, vectors = np.linalg.eigh(basis.T @ overlap @ basis)
    C = basis @ (vectors / np.sqrt(weights)) @ vectors.T
    core = overlap * (kinetic - attraction)
    if not localised:
        C = C @ np.linalg.eigh(C.T @ core @ C)[1]
    densities = np.einsum("ab,ai,bj->abij", overlap, C, C)
    two_body = np.tensordot(densities, np.tensordot(repulsion, densities), ((0, 1), (0, 1)))
    return Integrals(float(np.sum(1 / pdist(atoms))), C.T @ core @ C, two_body)


def _squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return sum(np.subtract.outer(first[..., axis], second[..., axis]) ** 2 for axis in range(3))


def _coulomb(exponent: np.ndarray, squared_distance: np.ndarray) -> np.ndarray:
    """The potential of a unit Gaussian charge, by Boys's function."""
    return 2 * np.sqrt(exponent / np.pi) * hyp1f1(0.5, 1.5, -exponent * squared_distance)
