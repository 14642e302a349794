"""The Fermi-Hubbard model, on sites of dimension 4."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def hubbard(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    u: Coupling = 8,
    mu: Coupling = 0,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (c+ c + h.c.) + u sum (n_up - 1/2)(n_dn - 1/2) - mu sum n."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-potential, [("n", i)]) for potential, i in graph.on_sites(mu=mu)]
    for repulsion, i in graph.on_sites(u=u):
        terms.append((repulsion, [("n_up", i), ("n_dn", i)]))
        terms += [(-repulsion / 2, [("n", i)]), (repulsion / 4, [])]
    for hopping, i, j in graph.on_bonds(t=t):
        for a, b in ((i, j), (j, i)):
            terms += [(-hopping, [(f"c+_{s}", a), (f"c_{s}", b)]) for s in ("up", "dn")]
    return plain_terms(terms, graph.L)
