"""The k lowest states by DMRG, in all the sectors that may hold one, by `search/rules.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_estimate, mean_and_variance
from mtbl.mps.random import random_state
from mtbl.mps.state import State
from mtbl.search import rules
from mtbl.search.sectors import first_sectors
from mtbl.sweeps.candidate import FIRST_BOND, Candidate
from mtbl.sweeps.growth import grown_states
from mtbl.sweeps.refine import Pool, Refiner


@dataclass
class Search:
    hamiltonian: Hamiltonian
    allowed: Sequence[int]
    k: int
    max_bond: int
    tol: float
    rng: np.random.Generator

    def start(self, given: Sequence[State] = ()) -> Pool:
        """From given, grown and random states: each kind gets stuck in different places."""
        symmetry, pool = self.hamiltonian.symmetry, dict[int, list[Candidate]]()
        bond = min(FIRST_BOND, self.max_bond)
        states = [*given, *grown_states(self.hamiltonian, self.allowed, self.k + 1, bond)]
        for state, candidate in zip(states, parallel.each(self.candidate, states), strict=True):
            if len(pool.setdefault(state.charge, [])) < symmetry.dimension(state.charge):
                pool[state.charge].append(candidate)
        pool = {sector: sorted(members, key=_energy) for sector, members in pool.items()}
        sectors = sorted({*pool, *first_sectors(symmetry)})
        room = {q: 1 for q in sectors if len(pool.get(q, [])) < symmetry.dimension(q)}
        return dict(sorted(self._with_random(pool, room).items()))

    def swept(self, pool: Pool) -> Pool:
        """After one sweep of each candidate that needs it."""
        refine = Refiner(self.hamiltonian, self.max_bond, self.tol, self.rng)
        return refine(pool, rules.edge(_energies(pool), self.k))

    def measured(self, pool: Pool) -> Pool:
        """With the exact variances of the k lowest."""
        edge, h = rules.edge(_energies(pool), self.k), self.hamiltonian.one_and_h
        due = [c for own in pool.values() for c in own if c.energy <= edge and not c.is_measured]
        moments = parallel.each(
            lambda c: mean_and_variance(h, c.state, (c.energy, c.variance)), due
        )
        exact = dict(zip([c.state for c in due], moments, strict=True))
        return {
            sector: [
                replace(c, variance=exact[c.state][1], is_measured=True) if c.state in exact else c
                for c in members
            ]
            for sector, members in pool.items()
        }

    def prepared(self, pool: Pool) -> Pool | None:
        """The pool with something left to sweep, widened or promoted if need be; None when done."""
        edge = rules.edge(_energies(pool), self.k)
        racing = [c for members in pool.values() for c in members if c.can_reach(edge)]
        if not all(c.is_settled(self.max_bond, self.tol) for c in racing):
            return pool
        if more := rules.more_states(self.hamiltonian.symmetry, _energies(pool), self.k):
            return self._with_random(pool, more)
        short = [c for c in racing if c.variance > self.tol and c.bond < self.max_bond]
        if not short:
            return None
        smallest = min(c.bond for c in short)
        chosen = {id(c) for c in short if c.bond < rules.SAME_BOND * smallest}
        return {
            sector: [c.promoted(self.max_bond, self.tol) if id(c) in chosen else c for c in members]
            for sector, members in pool.items()
        }

    def joined(self, pool: Pool, states: Sequence[State], bond: int) -> Pool:
        """With more candidates, cut to `bond`. In a full sector they replace the highest."""
        wider = dict(pool)
        for state in states:
            room = self.hamiltonian.symmetry.dimension(state.charge)
            members = wider.get(state.charge, [])[: room - 1]
            newcomer = self.candidate(canonical(state, min(bond, self.max_bond)))
            wider[state.charge] = sorted([*members, newcomer], key=_energy)
        return wider

    def candidate(self, state: State) -> Candidate:
        bond = min(self.max_bond, max(FIRST_BOND, state.bond))
        return Candidate(
            state, *mean_and_estimate(self.hamiltonian.operator, state), bond, is_measured=False
        )

    def _with_random(self, pool: Pool, counts: Mapping[int, int]) -> Pool:
        h, bond, wider = self.hamiltonian, min(FIRST_BOND, self.max_bond), dict(pool)
        for sector, count in counts.items():
            new = [random_state(h.symmetry, sector, bond, h.dtype, self.rng) for _ in range(count)]
            wider[sector] = [*pool.get(sector, []), *map(self.candidate, new)]
        return wider


def contenders(pool: Pool, k: int) -> dict[int, int]:
    """For each sector that may hold one of the k lowest levels, how many."""
    edge = rules.edge(_energies(pool), k)
    counts = {sector: sum(c.can_reach(edge) for c in pool[sector]) for sector in pool}
    return {sector: count for sector, count in counts.items() if count}


def _energies(pool: Pool) -> rules.Energies:
    return {sector: [c.energy for c in members] for sector, members in pool.items()}


def _energy(candidate: Candidate) -> float:
    return candidate.energy
