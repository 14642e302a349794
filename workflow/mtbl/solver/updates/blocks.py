"""Between the scheduler's candidates and the blocks of Ritz vectors of `mtbl.krylov`."""

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block
from mtbl.krylov.target import Lowest
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace
from mtbl.scheduler.candidate import Candidate, rank_order, ranked


def as_block(space: StateSpace, target: Lowest, members: list[Candidate]) -> Block[State]:
    basis = Basis.of(space, target.power, *(c.state for c in members))
    return Block(basis, *np.array([(c.ritz_value, c.variance) for c in members]).T)


def as_candidates(block: Block[State], bond: int) -> list[Candidate]:
    rows = zip(block.basis.vectors, block.energies, block.variances, block.ritz_values, strict=True)
    return [Candidate(state, energy, var, bond, ritz) for state, energy, var, ritz in rows]


def continued(old: list[Candidate], new: list[Candidate], target: Lowest) -> list[Candidate]:
    """`new`, each with the record of the old candidate of its rank: Rayleigh-Ritz mixes them all,
    so nothing else says which came from which."""
    earlier = dict(zip(rank_order(new, target), ranked(old, target), strict=False))
    return [earlier[i].continued_by(c) if i in earlier else c for i, c in enumerate(new)]
