"""Time and memory to build a molecule's MPO from its terms, and to prepare it for the solver."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import mtbl
from benchmarks.clock import Clock
from mtbl.models.fcidump import UNRESTRICTED, Integrals
from mtbl.models.molecule import molecular_terms
from mtbl.models.terms import Term
from mtbl.mps.hamiltonian import Hamiltonian

SIZES = {"full": (17, 8), "smoke": (5, 1)}
"""Orbitals, and how many of them are odd under a mirror plane."""


def rows(size: str) -> Iterator[dict[str, Any]]:
    _prepare(mtbl.models.hubbard(4))  # loads quimb and the compiled kernels
    orbitals, odd = SIZES[size]
    terms = random_molecule(orbitals, odd)
    clock = Clock()
    H = mtbl.models.from_terms(terms, sites=["electron"] * orbitals)
    built = clock.seconds
    _prepare(H)
    yield {
        "terms": len(terms),
        "bond": H.max_bond(),
        "seconds_to_build": built,
        "seconds_to_prepare": clock.seconds - built,
    }


def random_molecule(orbitals: int, odd: int) -> list[Term]:
    rng = np.random.default_rng(0)
    mirror = rng.permutation(orbitals) < odd
    h, g = rng.normal(size=(orbitals,) * 2), rng.normal(size=(orbitals,) * 4)
    h = h + h.T
    for order in ((1, 0, 2, 3), (0, 1, 3, 2), (2, 3, 0, 1)):
        g = g + g.transpose(order)
    integrals = []
    for spins in UNRESTRICTED:
        values = h if len(spins) == 1 else g
        indices = np.argwhere(values)
        indices = indices[mirror[indices].sum(axis=1) % 2 == 0]
        integrals.append(Integrals(spins, indices, values[tuple(indices.T)], np.zeros(0)))
    return list(molecular_terms(integrals))


def _prepare(H: Any) -> Any:
    """All that `eigsh` does to H before its first sweep."""
    return Hamiltonian.from_mpo(H).operator
