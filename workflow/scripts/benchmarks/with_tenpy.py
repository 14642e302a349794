"""A race's problem, put to TeNPy."""

from itertools import pairwise
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.problems import Outcome, Problem, Sector, Setting
from peers.tenpy_dmrg import TeNPy, quick


def solve(problem: Problem, setting: Setting, seed: int, charges: bool = True) -> Outcome:
    """With `charges` it is told each state's sector; without, it conserves nothing."""
    p, rng, L = problem.parameters, np.random.default_rng(seed), problem.parameters["L"].L
    is_spins = problem.model == "xxz"
    peer = TeNPy.xxz(L, p["h"]) if is_spins else TeNPy.hubbard(L, p["t"], p["u"], charges)
    states: list[Any] = []
    began = perf_counter()
    for sector in problem.sectors:
        start = peer.product(_even_filling(L, sector)) if charges else peer.random_product(rng)
        earlier = zip(states, problem.sectors, strict=False)
        lower = [state for state, other in earlier if other == sector or not charges]
        states.append(peer.lowest(start, lower, quick(setting.bond, setting.tol)))
    seconds = perf_counter() - began
    energies = [peer.energy(psi) + p.get("u", 0) * L / 4 for psi in states]
    return Outcome(seconds, energies, max(abs(a.overlap(b)) for a, b in pairwise(states)))


def _even_filling(L: int, sector: Sector) -> list[str]:
    """One spin a site, the down spins evenly spread."""
    downs = np.diff(np.round(np.linspace(0, L / 2 - sector["Sz"], L + 1)))
    return ["down" if down else "up" for down in downs]
