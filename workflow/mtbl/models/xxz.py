"""The XXZ model in a longitudinal field."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites.plain import PlainMPO


@as_mpo
def xxz(
    L: int | Lattice | None = None,
    J: Coupling = 1,
    delta: Coupling = 1,
    h: Coupling = 0,
    spin: float = 0.5,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = J sum (Sx Sx + Sy Sy) + delta sum Sz Sz - h sum Sz. J does not multiply delta."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = [(-field, [("Sz", i)]) for field, i in graph.on_sites(h=h)]
    for strength, i, j in graph.on_bonds(J=J):
        terms += [(strength, [(axis, i), (axis, j)]) for axis in ("Sx", "Sy")]
    for strength, i, j in graph.on_bonds(delta=delta):
        terms.append((strength, [("Sz", i), ("Sz", j)]))
    return plain_terms(terms, graph.L, spin)
