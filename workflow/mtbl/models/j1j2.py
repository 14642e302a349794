"""The Heisenberg model with first and second neighbours."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def j1j2(
    L: int | Lattice | None = None,
    J1: Coupling = 1,
    J2: Coupling = 0.5,
    h: Coupling = 0,
    spin: float = 0.5,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = J1 sum S . S + J2 sum S . S (second neighbours) - h sum Sz."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-field, [("Sz", i)]) for field, i in graph.on_sites(h=h)]
    for strength, i, j in graph.on_bonds(J1=J1) + graph.on_second_bonds(J2=J2):
        terms += [(strength, [(axis, i), (axis, j)]) for axis in ("Sx", "Sy", "Sz")]
    return plain_terms(terms, graph.L, spin)
