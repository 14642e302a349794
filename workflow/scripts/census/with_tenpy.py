"""A problem of the census, put to TeNPy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from census import told_sectors
from census.families import Problem
from census.judge import Answer
from peers import Found
from peers.tenpy_dmrg import TeNPy, reliable

APPLIES_TO = told_sectors.APPLIES_TO


def solve(problem: Problem, options: dict[str, Any]) -> Answer:
    peer = TeNPy.spin_terms(problem.L, told_sectors.as_spins(problem)[0], charges=True)
    rng = np.random.default_rng(0)

    def tower(ups: int) -> Iterator[Found]:
        lower: list[Any] = []
        while True:
            start = peer.random_with(ups, rng)
            lower.append(peer.lowest(start, lower, reliable(options["max_bond"])))
            yield peer.measured(lower[-1])

    return told_sectors.answer(problem, tower, lambda bra, ket: bra.overlap(ket))
