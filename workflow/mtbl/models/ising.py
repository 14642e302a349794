"""The Ising model in a transverse field."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def ising(
    L: int | Lattice | None = None,
    J: Coupling = 1,
    h: Coupling = 1,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -J sum Z Z - h sum X, in Pauli matrices, so that h = J is critical."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-2 * field, [("Sx", i)]) for field, i in graph.on_sites(h=h)]
    for strength, i, j in graph.on_bonds(J=J):
        terms.append((-4 * strength, [("Sz", i), ("Sz", j)]))
    return plain_terms(terms, graph.L)
