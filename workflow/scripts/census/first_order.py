"""Near a first-order transition, between a product state and an entangled phase.

Each model is placed relative to the crossing of the two at its own length. In the first three a
conserved variable makes each cell inert or active, and inert cells cut the chain into segments.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations, product

import numpy as np
from numpy.random import Generator

from census.diagonalise import eigenvalues, sector_matrix
from census.free import chain, ising_chain
from census.model import (
    Charge,
    Model,
    Term,
    Towers,
    exchange,
    joined,
    lowest,
    merged,
    modes,
    quasiparticles,
)


def ladder(rng: Generator, L: int, in_sector: bool) -> Model:
    """The fully frustrated Heisenberg ladder: singlets on the rungs, or a chain of spins 1."""
    rungs = L // 2
    J = -_spin_one_chain(rungs)[(0,)][0] / rungs * _detuning(rng, 0.02, 0.08)
    return ladder_at(J, L, in_sector)


def ladder_at(J: float, L: int, in_sector: bool = False) -> Model:
    """With the coupling J on the rungs."""
    terms = [term for i in range(0, L, 2) for term in exchange(i, i + 1, J, J)]
    terms += [term for i, j in _between_rungs(L) for term in exchange(i, j, 1, 1)]

    def triplets(n: int) -> Towers:
        return joined([_spin_one_chain(n), {(0,): np.array([n * J / 4])}])

    towers = _segmented(L // 2, {(0,): np.array([-3 * J / 4])}, triplets)
    sector = {"Sz": 0.0} if in_sector else None
    return Model("spin", terms, sector, lowest(towers, ["Sz"], sector))


def ising_ladder(rng: Generator, L: int, in_sector: bool) -> Model:
    """The same ladder with Ising legs and diagonals, and XYZ rungs, each of which conserves X X.

    Where that is 1, the rungs form an Ising chain near its critical field. The detuning is below
    2%, which is the error of a product state for that chain.
    """
    rungs, h, splitting = L // 2, rng.uniform(0.8, 1.2), rng.uniform(1, 2)

    def parallel(n: int) -> Towers:
        return ising_chain(np.ones(n - 1), np.full(n, h))

    # An active rung pays x. An inert one has the levels -x - splitting and -x + splitting.
    binding = -parallel(rungs)[()][0] / rungs * _detuning(rng, 0.005, 0.02)
    x = (binding - splitting) / 2
    on_rung = {"X": x, "Y": (splitting - h) / 2, "Z": (splitting + h) / 2}
    terms: list[Term] = [(-0.25, [("X", i), ("X", j)]) for i, j in _between_rungs(L)]
    for i, (axis, value) in product(range(0, L, 2), on_rung.items()):
        terms.append((value, [(axis, i), (axis, i + 1)]))
    inert: Towers = {(): np.array([-x - splitting, -x + splitting])}
    towers = _segmented(rungs, inert, lambda n: {(): parallel(n)[()] + n * x})
    return Model("spin", terms, None, lowest(towers, [], None))


def vacancies(rng: Generator, L: int, in_sector: bool) -> Model:
    """Spins 1 that exchange two quanta: an XX chain of Sz = +-1, or vacancies with Sz = 0."""

    def xx_chain(n: int) -> Towers:
        energies = np.linalg.eigvalsh(chain(np.zeros(n), 1))
        return quasiparticles(energies[energies < 0].sum(), np.abs(energies))

    D = -xx_chain(L)[()][0] / L * _detuning(rng, 0.02, 0.08)
    terms: list[Term] = [(D, [("Sz^2", i)]) for i in range(L)]
    for i, (a, b) in product(range(L - 1), [("S+^2", "S-^2"), ("S-^2", "S+^2")]):
        terms.append((0.25, [(a, i), (b, i + 1)]))
    towers = _segmented(L, {(): np.zeros(1)}, lambda n: {(): xx_chain(n)[()] + n * D})
    return Model("spin:1", terms, None, lowest(towers, [], None))


def metamagnet(rng: Generator, L: int, in_sector: bool) -> Model:
    """An XX chain with Sz Sz between all pairs, at the field where it jumps to saturation."""
    # Above 8/pi the ferromagnet wins without a field.
    attraction = rng.uniform(1.5, 2.3) / L
    by_number = modes(np.linalg.eigvalsh(chain(np.zeros(L), 1)), (1,))
    towers = {
        n - L / 2: energies - attraction * ((n - L / 2) ** 2 - L / 4)
        for (n,), energies in by_number.items()
    }
    jump = max((towers[L / 2][0] - e[0]) / (L / 2 - Sz) for Sz, e in towers.items() if Sz < L / 2)
    h = jump * _detuning(rng, 0.02, 0.08)
    terms = [term for i in range(L - 1) for term in exchange(i, i + 1, 2, 0)]
    terms += [(-2 * attraction, [("Sz", i), ("Sz", j)]) for i, j in combinations(range(L), 2)]
    terms += [(-h, [("Sz", i)]) for i in range(L)]
    in_field: Towers = {(Sz,): energies - h * Sz for Sz, energies in towers.items()}
    return Model("spin", terms, None, lowest(in_field, ["Sz"], None))


def _detuning(rng: Generator, least: float, most: float) -> float:
    """A factor for the coupling that favours the product state, which loses two draws in three."""
    return 1 + rng.choice([-1, -1, 1]) * rng.uniform(least, most)


def _between_rungs(L: int) -> list[tuple[int, int]]:
    return [(i + a, i + b) for i in range(0, L - 2, 2) for a, b in product((0, 1), (2, 3))]


def _segmented(cells: int, inert: Towers, segment: Callable[[int], Towers]) -> Towers:
    """The towers over all patterns of inert cells, given those of n active ones in a row."""
    nothing: Towers = {(0,) * len(next(iter(inert))): np.zeros(1)}
    segments = [nothing, *map(segment, range(1, cells + 1))]
    # closed[m] is for the first m cells, if the last of them is inert.
    closed = [nothing]
    for m in range(cells + 1):
        towers = merged(joined([closed[start], segments[m - start]]) for start in range(m + 1))
        closed.append(joined([towers, inert]))
    return towers


@cache
def _spin_one_chain(n: int) -> Towers:
    """The open Heisenberg chain, by Sz. Within one Sz no symmetry makes levels degenerate."""
    bonds, rng = [(i, i + 1, 1.0, 1.0) for i in range(n - 1)], np.random.default_rng(0)
    towers: dict[Charge, np.ndarray] = {}
    for Sz in range(n + 1):
        H = sector_matrix(np.sqrt([2, 2]), bonds, np.zeros((n, 3)), n - Sz)
        towers[(Sz,)] = towers[(-Sz,)] = eigenvalues(H, rng)
    return towers
