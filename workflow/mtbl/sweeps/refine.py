"""One round of DMRG on the candidates of a sector: a sweep of each, then a rotation among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import sqrt

import numpy as np

from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.ritz import rayleigh_ritz
from mtbl.krylov.target import Lowest
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_variance, overlap
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.search.rules import STAGNANT, TIE, rounding
from mtbl.sweeps.candidate import FIRST_SWEEPS, PATIENCE, Candidate
from mtbl.sweeps.dmrg import EXPLORE, POLISH, REFINE, UNSTICK, Pass, sweep

LOCAL_EXCITATION = 4.0
"""A typical one's energy. Lower states are lifted by this and twice their distance: clear of the
state being swept, yet within the spectrum that a local solve has to handle anyway."""
MIXING = 0.1
"""The weight of new basis states, over the amplitude that the residual has on one site."""
MIXING_RANGE = (1e-8, 1e-2)
"""Less is lost in rounding, and more would crowd out the state itself."""
TOLERATED_OVERLAP = 0.3
"""With a lower state, over the spread in energy: about what truncation alone leaves."""
NEARLY_ORTHOGONAL = 0.1


@dataclass
class Refiner:
    hamiltonian: Hamiltonian
    max_bond: int
    tol: float
    rng: np.random.Generator

    def __call__(self, members: list[Candidate], edge: float) -> list[Candidate]:
        """Sweep those that can reach the edge and are unsettled, or that a lower one ran into."""
        done: list[Candidate] = []
        moved: list[State] = []
        racing = 0
        for candidate in members:
            if candidate.can_reach(edge):
                racing = len(done) + 1
                tolerated = TOLERATED_OVERLAP * sqrt(candidate.variance) + TIE
                if not candidate.is_settled(self.max_bond, self.tol) or any(
                    abs(overlap(other, candidate.state)) > tolerated for other in moved
                ):
                    candidate = self._sweep(candidate, done, members[len(done) + 1 :])
                    moved.append(candidate.state)
            done.append(candidate)
        if moved and racing > 1:
            done[:racing] = self._unmixed(sorted(done[:racing], key=lambda c: c.energy))
        return sorted(done, key=lambda c: c.energy)

    def _sweep(
        self, candidate: Candidate, lower: list[Candidate], higher: list[Candidate]
    ) -> Candidate:
        penalty = 2 * float(np.ptp([c.energy for c in (*lower, candidate)])) + LOCAL_EXCITATION
        others = [(penalty, c.state) for c in lower]
        residual = sqrt(candidate.variance / len(candidate.state.tensors))
        mixing = float(np.clip(MIXING * residual, *MIXING_RANGE))
        passes: Sequence[Pass] = REFINE
        if candidate.sweeps < (FIRST_SWEEPS if candidate.is_new else 1):
            passes = EXPLORE
        elif candidate.sweeps > FIRST_SWEEPS:
            passes, others = UNSTICK, others + [(0.0, c.state) for c in higher]
        h = self.hamiltonian
        run = partial(sweep, h.operator, candidate.state, others, candidate.bond)
        energy, variance = mean_and_variance(h.one_and_h, state := run(passes, mixing, self.rng))
        if passes is UNSTICK and energy > candidate.energy + STAGNANT / 2 * variance + TIE:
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

    def _unmixed(self, members: list[Candidate]) -> list[Candidate]:
        """Rayleigh-Ritz, if it helps: no local update can rotate close levels into each other."""
        # Truncation may undo a rotation, so the later sweeps at a bond are left alone.
        if min(c.sweeps for c in members) > PATIENCE / 2:
            return members
        sector, bond = members[0].state.charge, max(c.bond for c in members)
        space = MPSSpace(self.hamiltonian, sector, bond, self.rng)
        basis = Basis.of(space, 1, *[c.state for c in members])
        overlaps, h = basis.matrices()
        if np.abs(overlaps - np.eye(len(members))).max() < NEARLY_ORTHOGONAL:
            x = orthonormal_combinations(overlaps)
            values = np.linalg.eigvalsh(x.conj().T @ h @ x)
            pairs = zip(values, members, strict=True)
            if all(abs(e - c.energy) < c.variance + 10 * rounding(e) for e, c in pairs):
                return members
        block = rayleigh_ritz(space, Lowest(), basis, len(members))
        return [
            replace(c, state=s, energy=e, variance=v, change=max(c.change, abs(e - c.energy)))
            for c, s, e, v in zip(
                members, block.basis.vectors, block.energies, block.variances, strict=True
            )
        ]
