"""What block2 and TeNPy share: a chain of spins, and a search of the sectors that they are told."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations, islice
from math import comb
from typing import Any

import numpy as np

from census.families import CHAINS, Problem
from census.judge import Answer
from census.model import Term
from peers import Found

OTHER_CHARGES = ("random_ising", "kitaev", "spinful", "spin_glass", "frustrated")
APPLIES_TO = [family for family in CHAINS if family not in OTHER_CHARGES]
"""The chains that conserve one number: N of spinless fermions, or Sz."""


def as_spins(problem: Problem) -> tuple[list[Term], float]:
    """Terms in S+, S- and Sz, and a constant. By Jordan and Wigner, a fermion is an up spin."""
    if problem.model.site == "spin":
        return problem.model.terms, 0.0
    terms: list[Term] = []
    constant = 0.0
    for value, ((_, i), (_, j)) in problem.model.terms:
        if i == j:
            terms.append((value, [("Sz", i)]))
            constant += value / 2
        else:
            string = [("Sz", site) for site in range(min(i, j) + 1, max(i, j))]
            factors = sorted([("S+", i), *string, ("S-", j)], key=lambda factor: factor[1])
            terms.append((value * (-2) ** len(string), factors))
    return terms, constant


def answer(
    problem: Problem,
    tower: Callable[[int], Iterator[Found]],
    overlap: Callable[[Any, Any], complex],
) -> Answer:
    """The k lowest from each sector's true number of states and one spare.

    `tower(ups)` yields the states with so many spins up, each orthogonal to those before.
    """
    constant = as_spins(problem)[1]
    counts = Counter(
        round(q["N"] if "N" in q else q["Sz"] + problem.L / 2) for q in problem.sectors
    )
    found = [
        (level, ups)
        for ups, count in counts.items()
        for level in islice(tower(ups), min(count + 1, comb(problem.L, ups)))
    ]
    levels, sectors = zip(*sorted(found, key=lambda f: f[0].energy)[: problem.k], strict=True)
    energies = np.array([level.energy for level in levels])
    # Both peers subtract <H>^2 from <H^2>, which cannot resolve less than this.
    floor = problem.L * np.finfo(float).eps * energies**2
    variances = np.maximum([level.variance for level in levels], floor)
    overlaps = np.zeros((problem.k, problem.k))
    for i, j in combinations(range(problem.k), 2):
        if sectors[i] == sectors[j]:
            overlaps[i, j] = abs(overlap(levels[i].state, levels[j].state))
    converged, bonds = bool(variances.max() <= problem.tol), [level.bond for level in levels]
    return Answer(energies + constant, variances, converged, bonds, lambda i, j: overlaps[i, j])
