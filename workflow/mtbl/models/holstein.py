"""The Holstein model: fermions, coupled to a phonon on each site."""

from mtbl.models.graph import Coupling, Lattice, check_flag
from mtbl.models.lattices import Geometry, as_lattice
from mtbl.models.strings import HC
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import boson, electron, fermion
from mtbl.sites.plain import PlainMPO


@as_mpo
def holstein(
    L: int | Lattice | None = None,
    t: Coupling = 1,
    omega: Coupling = 1,
    g: Coupling = 1,
    mu: Coupling = 0,
    n_max: int = 7,
    spinful: bool = False,
    periodic: bool = False,
    lattice: Geometry = None,
) -> PlainMPO:
    """H = -t sum (c+ c + h.c.) + omega sum b+ b + g sum n (b + b+) - mu sum n.

    Lattice site i has its fermions on site 2i of the MPS, and up to n_max phonons on 2i + 1.
    """
    graph = as_lattice(L, periodic, lattice)
    check_flag(spinful=spinful)
    terms: list[Term] = [(-potential, [("n", 2 * i)]) for potential, i in graph.on_sites(mu=mu)]
    terms += [(frequency, [("n", 2 * i + 1)]) for frequency, i in graph.on_sites(omega=omega)]
    for strength, i in graph.on_sites(g=g):
        terms.append((strength, [("n", 2 * i), ("b", 2 * i + 1)], HC))
    spins = ("_up", "_dn") if spinful else ("",)
    for hopping, i, j in graph.on_bonds(t=t):
        terms += [(-hopping, [(f"c+{s}", 2 * i), (f"c{s}", 2 * j)], HC) for s in spins]
    cell = [electron() if spinful else fermion(), boson(n_max)]
    return plain_terms(terms, sites=cell * graph.L)
