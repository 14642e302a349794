"""Classical Ising models on any narrow graph: their terms, and their lowest levels."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from census.model import KEPT, Model, Term, Towers, lowest

Coupling = tuple[float, Sequence[int]]
"""A coefficient, and the spins that it multiplies."""


def ising_towers(couplings: Sequence[Coupling], L: int) -> Towers:
    """By dynamic programming: the lowest energies so far, for each value of the open spins.

    A spin is open until the last that it couples to has been added.
    """
    best, opened = np.zeros((1, 1)), list[int]()
    for new in range(L):
        # Bit b of a row's number is the spin opened[b].
        best, opened = np.vstack([best, best]), [*opened, new]
        spins = 1 - 2 * (np.arange(len(best))[:, None] >> np.arange(len(opened)) & 1)
        for value, sites in couplings:
            if max(sites) == new:
                best += value * spins[:, [opened.index(i) for i in sites]].prod(1, keepdims=True)
        needed = {i for _, sites in couplings if max(sites) > new for i in sites}
        for spin in set(opened) - needed:
            up, down = best.reshape(-1, 2, 2 ** opened.index(spin), best.shape[1]).swapaxes(0, 1)
            best = np.sort(np.dstack([up, down]).reshape(len(best) // 2, -1))[:, :KEPT]
            opened.remove(spin)
    return {(): best[0]}


def ising_model(couplings: Sequence[Coupling], angles: np.ndarray) -> Model:
    """Each spin's axis is turned from Z towards X by its angle, which hides that H is classical."""
    axes = [{"Z": np.cos(angle), "X": np.sin(angle)} for angle in angles]
    terms: list[Term] = []
    for value, sites in couplings:
        for names in product("ZX", repeat=len(sites)):
            factors = list(zip(names, sites, strict=True))
            if weight := np.prod([axes[site][name] for name, site in factors]):
                terms.append((value * weight, factors))
    return Model("spin", terms, None, lowest(ising_towers(couplings, len(angles)), [], None))
