"""Harmonic oscillators with a bilinear coupling."""

from mtbl.models.graph import Coupling, Lattice
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import oscillator
from mtbl.sites.plain import PlainMPO


@as_mpo
def oscillators(
    L: int | Lattice | None = None,
    omega: Coupling = 1,
    coupling: Coupling = 0.1,
    n_max: int = 14,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = sum omega/2 (p^2 + q^2) + coupling sum q_i q_j. lattice="complete" couples all pairs."""
    graph = as_lattice(L, periodic, lattice)
    terms: list[Term] = []
    for frequency, i in graph.on_sites(omega=omega):
        terms += [(frequency, [("n", i)]), (frequency / 2, [])]
    for strength, i, j in graph.on_bonds(coupling=coupling):
        terms.append((strength, [("q", i), ("q", j)]))
    return plain_terms(terms, graph.L, sites=oscillator(n_max))
