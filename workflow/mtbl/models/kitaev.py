"""Kitaev's chain: spinless fermions with p-wave pairing."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.strings import HC
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import Charge, fermion
from mtbl.sites.plain import PlainMPO


@as_mpo
def kitaev(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    delta: Coupling = 1,
    mu: Coupling = 0,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = sum (-t c+_i c_j + delta c_i c_j + h.c.) - mu sum (n - 1/2), over bonds (i, j)."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = []
    for potential, i in graph.on_sites(mu=mu):
        terms += [(-potential, [("n", i)]), (potential / 2, [])]
    terms += [(-hopping, [("c+", i), ("c", j)], HC) for hopping, i, j in graph.on_bonds(t=t)]
    terms += [(pairing, [("c", i), ("c", j)], HC) for pairing, i, j in graph.on_bonds(delta=delta)]
    return plain_terms(terms, graph.L, sites=fermion().with_charges(parity=Charge((0, 1), 2)))
