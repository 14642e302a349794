"""The Bose-Hubbard model."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.strings import HC
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import boson
from mtbl.sites.plain import PlainMPO


@as_mpo
def bose_hubbard(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    u: Coupling = 4,
    mu: Coupling = 0,
    n_max: int = 3,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (b+ b + h.c.) + u/2 sum n (n - 1) - mu sum n, with n up to n_max."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-potential, [("n", i)]) for potential, i in graph.on_sites(mu=mu)]
    for repulsion, i in graph.on_sites(u=u):
        terms += [(repulsion / 2, [("n^2", i)]), (-repulsion / 2, [("n", i)])]
    terms += [(-hopping, [("b+", i), ("b", j)], HC) for hopping, i, j in graph.on_bonds(t=t)]
    return plain_terms(terms, graph.L, sites=boson(n_max))
