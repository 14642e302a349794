"""Spinless fermions with a repulsion between neighbours."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def spinless_fermions(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    V: Coupling = 0,
    mu: Coupling = 0,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (c+ c + h.c.) + V sum n_i n_j - mu sum n."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-potential, [("n", i)]) for potential, i in graph.on_sites(mu=mu)]
    for hopping, i, j in graph.on_bonds(t=t):
        terms += [(-hopping, [("c+", a), ("c", b)]) for a, b in ((i, j), (j, i))]
    for repulsion, i, j in graph.on_bonds(V=V):
        terms.append((repulsion, [("n", i), ("n", j)]))
    return plain_terms(terms, graph.L)
