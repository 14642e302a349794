"""The t-J model: electrons that never share a site."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.strings import HC
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def tj(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    J: Coupling = 0.5,
    mu: Coupling = 0,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (c+ c + h.c.) + J sum (S_i . S_j - n_i n_j / 4) - mu sum n."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-potential, [("n", i)]) for potential, i in graph.on_sites(mu=mu)]
    for hopping, i, j in graph.on_bonds(t=t):
        terms += [(-hopping, [(f"c+_{s}", i), (f"c_{s}", j)], HC) for s in ("up", "dn")]
    for exchange, i, j in graph.on_bonds(J=J):
        terms += [(exchange, [(axis, i), (axis, j)]) for axis in ("Sx", "Sy", "Sz")]
        terms.append((-exchange / 4, [("n", i), ("n", j)]))
    return plain_terms(terms, graph.L, sites="tj")
