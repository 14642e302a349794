"""The Kondo lattice: electrons, coupled to a spin on each site."""

from mtbl import sites
from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.strings import HC
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def kondo(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    J: Coupling = 1,
    mu: Coupling = 0,
    spin: float = 0.5,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (c+ c + h.c.) + J sum s . S - mu sum n, where s is the electrons' spin.

    Lattice site i has its electrons on site 2i of the MPS, and its spin S on 2i + 1.
    """
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-potential, [("n", 2 * i)]) for potential, i in graph.on_sites(mu=mu)]
    for exchange, i in graph.on_sites(J=J):
        terms += [(exchange, [(axis, 2 * i), (axis, 2 * i + 1)]) for axis in ("Sx", "Sy", "Sz")]
    for hopping, i, j in graph.on_bonds(t=t):
        terms += [(-hopping, [(f"c+_{s}", 2 * i), (f"c_{s}", 2 * j)], HC) for s in ("up", "dn")]
    return plain_terms(terms, sites=[sites.electron(), sites.spin(spin)] * graph.L)
