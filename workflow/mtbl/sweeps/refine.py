"""One round of DMRG: a sweep of each candidate that needs one."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import numpy as np

from mtbl import parallel
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_estimate
from mtbl.search.rules import VARIANCE_POWER, lift
from mtbl.sweeps.candidate import COSTLY_BOND, FIRST_SWEEPS, Candidate
from mtbl.sweeps.dmrg import Effort, sweep
from mtbl.sweeps.unmix import Unmixer
from mtbl.tensors.decompose import NEGLIGIBLE

WIDENING, LEAST_WIDENING = 0.12, 4
"""On the way out, a sweep's bond is larger by this share and so many states."""
CHEAP_WIDENING = (0.25, 0.15)
"""The share up to COSTLY_BOND, in the first sweep at a bond and in the later ones. Beyond that bond
it would cost a fifth more time for a tenth less error, which a larger bond buys for less."""
UNSOLVED = 0.05
"""The share of the variance to be expected that the local solves may leave."""
DROPPED = 1e-4
"""Schmidt weights below this share of `tol`, for each site, are dropped. Ten of them to a bond,
each with an energy of ten, cost a tenth of `tol`."""
CLEARANCE, LEAST_CLEARANCE = 30, 0.01
"""A state that converges slowly gets a gentler penalty, of so many times its spread: a stiff one
forbids the long steps that trade amplitude between the two ends of the chain."""
OWN_COST = 4
"""A sweep costs about as much as so many lower states add to it."""
GUARDS = 1
"""The states beyond the edge that are unmixed with the others."""

Pool = Mapping[int, list[Candidate]]
"""The candidates of each sector, in ascending energy."""


class Turn(NamedTuple):
    """Candidates of one sector that are swept one after another, each against the latest."""

    sector: int
    places: list[int]
    rng: np.random.Generator

    def cost(self, pool: Pool) -> int:
        return sum(pool[self.sector][i].bond ** 2 * (OWN_COST + i) for i in self.places)


@dataclass
class Refiner:
    hamiltonian: Hamiltonian
    max_bond: int
    tol: float
    rng: np.random.Generator

    def __call__(self, pool: Pool, edge: float) -> Pool:
        turns = [turn for sector in pool for turn in self._turns(sector, pool[sector], edge)]
        turns.sort(key=lambda turn: -turn.cost(pool))  # so that the threads end together
        swept: dict[int, dict[int, Candidate]] = {turn.sector: {} for turn in turns}
        outcomes = parallel.each(lambda turn: self._take(turn, pool[turn.sector]), turns)
        for turn, outcome in zip(turns, outcomes, strict=True):
            swept[turn.sector] |= outcome

        def tidied(sector: int, rng: np.random.Generator) -> list[Candidate]:
            members = [swept[sector].get(i, c) for i, c in enumerate(pool[sector])]
            racing = 1 + GUARDS + max(i for i, c in enumerate(pool[sector]) if c.can_reach(edge))
            moved = [c.state for c in swept[sector].values()]
            unmix = Unmixer(self.hamiltonian, self.max_bond, self.tol, rng)
            members[:racing] = unmix(members[:racing], moved)
            return sorted(members, key=lambda c: c.energy)

        tasks = list(zip(swept, self.rng.spawn(len(swept)), strict=True))
        return {**pool, **dict(zip(swept, parallel.each(lambda t: tidied(*t), tasks), strict=True))}

    def _turns(self, sector: int, members: list[Candidate], edge: float) -> list[Turn]:
        """Fresh states take turns, or they would all fall to the same level. The others move so
        little that each can be swept against the rest as they were."""
        due = [
            i
            for i, c in enumerate(members)
            if c.can_reach(edge) and not c.is_settled(self.max_bond, self.tol)
        ]
        groups = [[i] for i in due if not members[i].is_fresh]
        groups += filter(None, [[i for i in due if members[i].is_fresh]])
        generators = self.rng.spawn(len(groups))
        return [Turn(sector, *pair) for pair in zip(groups, generators, strict=True)]

    def _take(self, turn: Turn, members: list[Candidate]) -> dict[int, Candidate]:
        members = list(members)
        for i in turn.places:
            members[i] = self.swept(members[i], members[:i], turn.rng)
        return {i: members[i] for i in turn.places}

    def swept(
        self, candidate: Candidate, lower: list[Candidate], rng: np.random.Generator
    ) -> Candidate:
        span = float(np.ptp([c.energy for c in (*lower, candidate)]))
        penalty = lift(span)
        if candidate.sweeps >= FIRST_SWEEPS and not candidate.is_disturbed:
            penalty = min(
                penalty, lift(span, LEAST_CLEARANCE + CLEARANCE * sqrt(candidate.variance))
            )
        others = [(penalty, c.state) for c in lower]
        h = self.hamiltonian.operator
        state = sweep(h, candidate.state, others, self._effort(candidate), rng)
        return candidate.swept(state, *mean_and_estimate(h, state))

    def _effort(self, candidate: Candidate) -> Effort:
        bond, sites = candidate.bond, len(candidate.state)
        expected = candidate.variance * min(candidate.state.bond / bond, 1) ** VARIANCE_POWER
        share = WIDENING if bond > COSTLY_BOND else CHEAP_WIDENING[candidate.sweeps > 0]
        return Effort(
            bond,
            reach=bond + int(share * bond) + LEAST_WIDENING,
            negligible=max(NEGLIGIBLE, sqrt(DROPPED * self.tol / sites)),
            enough=sqrt(UNSOLVED * max(expected, self.tol) / sites),
        )
