"""Frustrated and disordered spin-1/2 chains, as terms, as an MPO and as a sparse matrix."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from quimb.tensor import MatrixProductOperator
from scipy import sparse

import mtbl
from mtbl import exact

SPIN = {"Sz": np.diag([0.5, -0.5]), "S+": np.eye(2, k=1), "S-": np.eye(2, k=-1)}
Term = tuple[float, list[tuple[str, int]]]


@dataclass
class Chain:
    """H = sum J_ij (Sx Sx + Sy Sy + delta Sz Sz) - sum h_i Sz, to second neighbours.

    The couplings 1 and J2 are spread evenly by +-`bond_disorder`, and h by +-`field_disorder`.
    """

    L: int
    J2: float = 0.0
    delta: float = 1.0
    h: float = 0.0
    bond_disorder: float = 0.0
    field_disorder: float = 0.0

    @cached_property
    def terms(self) -> list[Term]:
        rng = np.random.default_rng(0)  # one sample of the disorder, for all starts and methods
        fields = self.h + self.field_disorder * rng.uniform(-1, 1, self.L)
        terms = [(-float(field), [("Sz", i)]) for i, field in enumerate(fields)]
        for distance, mean in ((1, 1.0), (2, self.J2)):
            for i in range(self.L - distance):
                J = mean + self.bond_disorder * rng.uniform(-1, 1)
                pairs = ((J / 2, "S+", "S-"), (J / 2, "S-", "S+"), (J * self.delta, "Sz", "Sz"))
                terms += [(c, [(a, i), (b, i + distance)]) for c, a, b in pairs]
        return [term for term in terms if term[0]]

    @cached_property
    def mpo(self) -> MatrixProductOperator:
        return mtbl.models.from_terms(self.terms, self.L)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        matrix = sparse.csr_array((2**self.L, 2**self.L))
        for coefficient, factors in self.terms:
            product = coefficient * sparse.eye_array(2**self.L)
            for name, site in factors:
                product = product @ self._on_site(name, site)
            matrix += product
        return matrix

    def spectrum(self, k: int) -> exact.Spectrum:
        total = np.sum([self._on_site("Sz", i).diagonal() for i in range(self.L)], axis=0)
        return exact.diagonalise(exact.Hamiltonian(self.matrix, {"Sz": total}, self.L, 2), k)

    def _on_site(self, name: str, site: int) -> sparse.csr_array:
        left, right = sparse.eye_array(2**site), sparse.eye_array(2 ** (self.L - site - 1))
        return sparse.kron(sparse.kron(left, SPIN[name]), right, format="csr")


def relative_error(energy: float, level: float) -> float:
    return abs(energy / level - 1)
