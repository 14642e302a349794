"""Sectors that only a string along the whole system connects."""

from numpy.random import Generator

from census.classical import Coupling, ising_towers
from census.free import ising_chain
from census.model import Model, Term, joined, lowest


def toric_code(rng: Generator, L: int, in_sector: bool) -> Model:
    """A planar code on a ladder with random couplings, and a field on the rungs.

    Cell i has its legs on the sites 3i and 3i + 1, then a rung unless it is the last. A weak term
    on the two legs of each cell splits the code's two states. It commutes with H, and so do the
    stars, so these are classical spins. The plaquettes and the field form an Ising chain.
    """
    cells = (L + 1) // 3
    plaquettes, splitting = rng.uniform(0.5, 1.5, cells), rng.normal(scale=0.02, size=cells)
    stars, field = rng.uniform(0.5, 1.5, (cells - 1, 2)), rng.uniform(0.1, 0.6, cells - 1)
    # Either the plaquettes are diagonal, or the stars.
    x, z = rng.permutation(["X", "Z"]).tolist()
    terms: list[Term] = []
    # Classical spin 2i is the weak term of cell i, and 2i + 1 is the upper star after it.
    classical: list[Coupling] = []
    for i in range(cells):
        edges = range(max(3 * i - 1, 0), min(3 * i + 3, L))
        terms.append((-plaquettes[i], [(z, edge) for edge in edges]))
        terms.append((splitting[i], [(x, 3 * i), (x, 3 * i + 1)]))
        classical.append((splitting[i], [2 * i]))
    for i, (upper, lower) in enumerate(stars):
        rung = 3 * i + 2
        terms.append((-upper, [(x, rung - 2), (x, rung), (x, rung + 1)]))
        terms.append((-lower, [(x, rung - 1), (x, rung), (x, rung + 2)]))
        terms.append((-field[i], [(x, rung)]))
        classical += [(-upper, [2 * i + 1]), (-lower, [2 * i, 2 * i + 1, 2 * i + 2])]
    towers = joined([ising_towers(classical, 2 * cells - 1), ising_chain(field, plaquettes)])
    return Model("spin", terms, None, lowest(towers, [], None))
