"""The k lowest states by DMRG, as a race among candidates in all the sectors that may hold one.

All are swept at a small bond. Those that may still be among the k lowest go on to a larger one.
A sector that holds one of the k lowest gets one more candidate, a guard, and so do its neighbours.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf

import numpy as np

from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.ritz import rayleigh_ritz
from mtbl.krylov.target import Lowest
from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_variance, overlap
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.sweeps.candidate import FIRST_BOND, ROUGH_BOND, Candidate
from mtbl.sweeps.dmrg import EXPLORE, POLISH, REFINE, UNSTICK, Pass, sweep
from mtbl.sweeps.growth import grown_states
from mtbl.sweeps.sectors import first_sectors, neighbours

Pool = Mapping[int, list[Candidate]]
"""The candidates of each sector, in ascending energy."""
TIE = 1e-10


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
        pool: dict[int, list[Candidate]] = {}
        bond = min(FIRST_BOND, self.max_bond)
        for state in [*given, *grown_states(self.hamiltonian, self.allowed, self.k + 1, bond)]:
            if len(pool.setdefault(state.charge, [])) < self._room(state.charge):
                pool[state.charge].append(self.candidate(state))
        for sector in {*pool, *first_sectors(self.hamiltonian.symmetry)}:
            members = sorted(pool.get(sector, []), key=lambda c: c.energy)
            pool[sector] = self._with_guards(sector, members, 1)
        return dict(sorted(pool.items()))

    def swept(self, pool: Pool) -> Pool:
        """After one sweep of each candidate that needs it."""
        limit = self._kth_energy(pool)
        return {sector: self._sweep_sector(sector, pool[sector], limit) for sector in pool}

    def prepared(self, pool: Pool) -> Pool | None:
        """The pool with something left to sweep, widened or promoted if need be; None when done."""
        limit = self._kth_energy(pool)
        racing = [c for c in _everyone(pool) if _is_racing(c, limit)]
        if not all(c.is_settled(self.max_bond, self.tol) for c in racing):
            return pool
        wider = self._widened(pool, limit)
        if len(list(_everyone(wider))) > len(list(_everyone(pool))):
            return wider
        short = [c for c in racing if c.variance > self.tol and c.bond < self.max_bond]
        if not short:
            return None
        # Latecomers catch up first, since most drop out on the way.
        smallest = min(c.bond for c in short)
        chosen = {id(c) for c in short if c.bond < 1.5 * smallest}
        return {
            sector: [c.promoted(self.max_bond, self.tol) if id(c) in chosen else c for c in members]
            for sector, members in pool.items()
        }

    def joined(self, pool: Pool, states: Sequence[State]) -> Pool:
        """With more candidates. In a sector that is full, they take the place of the highest."""
        wider = dict(pool)
        for state in states:
            members = wider.get(state.charge, [])[: self._room(state.charge) - 1]
            newcomer = self.candidate(canonical(state, min(ROUGH_BOND, self.max_bond)))
            wider[state.charge] = sorted([*members, newcomer], key=lambda c: c.energy)
        return wider

    def candidate(self, state: State) -> Candidate:
        bond = min(self.max_bond, max(FIRST_BOND, state.bond))
        return Candidate(state, *mean_and_variance(self.hamiltonian.one_and_h, state), bond)

    def _room(self, sector: int) -> int:
        return self.hamiltonian.symmetry.dimension(sector)

    def _kth_energy(self, pool: Pool) -> float:
        energies = sorted(c.energy for c in _everyone(pool))
        return energies[self.k - 1] if len(energies) >= self.k else inf

    def _with_guards(self, sector: int, members: list[Candidate], count: int) -> list[Candidate]:
        space = MPSSpace(self.hamiltonian, sector, min(FIRST_BOND, self.max_bond), self.rng)
        count = min(count, self._room(sector) - len(members))
        return members + [self.candidate(space.random()) for _ in range(count)]

    def _widened(self, pool: Pool, limit: float) -> Pool:
        # One level that ties with the kth shows that k cuts a multiplet; more would only cost time.
        is_cut = sum(c.energy <= limit + TIE for c in _everyone(pool)) > self.k
        edge = limit - TIE if is_cut else limit + TIE
        wider = dict(pool)
        for sector, members in pool.items():
            if members[-1].energy <= edge:
                wider[sector] = self._with_guards(sector, members, 1 + len(members) // 4)
            if members[0].energy <= limit + TIE:
                for other in neighbours(self.hamiltonian.symmetry, sector):
                    if other not in wider:
                        wider[other] = self._with_guards(other, [], 1)
        return wider

    def _sweep_sector(self, sector: int, members: list[Candidate], limit: float) -> list[Candidate]:
        done: list[Candidate] = []
        moved: list[State] = []
        racing = 0
        for candidate in members:
            if _is_racing(candidate, limit):
                racing = len(done) + 1
                allowed_overlap = 0.3 * candidate.variance**0.5 + TIE
                if not candidate.is_settled(self.max_bond, self.tol) or any(
                    abs(overlap(other, candidate.state)) > allowed_overlap for other in moved
                ):
                    candidate = self._sweep(candidate, done, members[len(done) + 1 :])
                    moved.append(candidate.state)
            done.append(candidate)
        if moved and racing > 1:
            done[:racing] = self._unmixed(sector, sorted(done[:racing], key=lambda c: c.energy))
        return sorted(done, key=lambda c: c.energy)

    def _sweep(
        self, candidate: Candidate, lower: list[Candidate], higher: list[Candidate]
    ) -> Candidate:
        energies = [c.energy for c in (*lower, candidate)]
        penalty = 2 * (max(energies) - min(energies)) + 4
        others = [(penalty, c.state) for c in lower]
        spread = (candidate.variance / len(candidate.state.tensors)) ** 0.5
        mixing = float(np.clip(0.1 * spread, 1e-8, 1e-2))
        passes: Sequence[Pass] = REFINE
        if candidate.sweeps < (2 if candidate.is_new else 1):
            passes = EXPLORE
        elif candidate.sweeps > 2:
            passes, others = UNSTICK, others + [(0.0, c.state) for c in higher]
        h = self.hamiltonian
        run = partial(sweep, h.operator, candidate.state, others, candidate.bond)
        energy, variance = mean_and_variance(h.one_and_h, state := run(passes, mixing, self.rng))
        if passes is UNSTICK and energy > candidate.energy + 0.005 * variance + TIE:
            energy, variance = mean_and_variance(h.one_and_h, state := run(POLISH, 0, self.rng))
        return replace(
            candidate,
            state=state,
            energy=energy,
            variance=variance,
            sweeps=candidate.sweeps + 1,
            change=abs(energy - candidate.energy),
            earlier_variance=candidate.variance,
        )

    def _unmixed(self, sector: int, members: list[Candidate]) -> list[Candidate]:
        """Rayleigh-Ritz, if it helps: no local update can rotate close levels into each other."""
        # Truncation may undo a rotation, so later sweeps at a bond are left alone.
        if min(c.sweeps for c in members) > 4:
            return members
        space = MPSSpace(self.hamiltonian, sector, max(c.bond for c in members), self.rng)
        basis = Basis.of(space, 1, *[c.state for c in members])
        overlaps, h = basis.matrices()
        if np.abs(overlaps - np.eye(len(members))).max() < 0.1:
            x = orthonormal_combinations(overlaps)
            shifts = np.linalg.eigvalsh(x.conj().T @ h @ x) - [c.energy for c in members]
            if all(abs(s) < c.variance + 1e-13 for s, c in zip(shifts, members, strict=True)):
                return members
        block = rayleigh_ritz(space, Lowest(), basis, len(members))
        return [
            replace(c, state=s, energy=e, variance=v, change=max(c.change, abs(e - c.energy)))
            for c, s, e, v in zip(
                members, block.basis.vectors, block.energies, block.variances, strict=True
            )
        ]


def contenders(pool: Pool, k: int) -> dict[int, int]:
    """For each sector that may hold one of the k lowest levels, how many."""
    limit = sorted(c.energy for c in _everyone(pool))[:k][-1]
    counts = {q: sum(_is_racing(c, limit) for c in members) for q, members in pool.items()}
    return {sector: count for sector, count in counts.items() if count}


def _is_racing(candidate: Candidate, limit: float) -> bool:
    return candidate.lowest_plausible <= limit + TIE


def _everyone(pool: Pool) -> Iterator[Candidate]:
    for members in pool.values():
        yield from members
