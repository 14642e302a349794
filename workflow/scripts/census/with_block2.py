"""A problem of the census, put to block2."""

from collections.abc import Iterator
from typing import Any

from census import told_sectors
from census.families import Problem
from census.judge import Answer
from peers import Found, block2_dmrg

APPLIES_TO = told_sectors.APPLIES_TO


def solve(problem: Problem, options: dict[str, Any]) -> Answer:
    def tower(ups: int) -> Iterator[Found]:
        peer.aim(0, 2 * ups - problem.L)
        return map(peer.measured, peer.in_turn(block2_dmrg.reliable(options["max_bond"])))

    with block2_dmrg.started(seed=0, has_electrons=False) as peer:
        peer.set_spin_terms(problem.L, told_sectors.as_spins(problem)[0])
        return told_sectors.answer(problem, tower, peer.overlap)
