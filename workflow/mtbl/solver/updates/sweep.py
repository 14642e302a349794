"""The update of method="dmrg": one sweep of each candidate that is due.

An excited state is swept with a penalty on the lower states of its sector; see Stoudenmire and
White, Annu. Rev. Condens. Matter Phys. 3, 111 (2012).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.large_bond import is_large
from mtbl.mps.state import State
from mtbl.precision import rounding
from mtbl.scheduler.candidate import Candidate, Stall, kth_energy
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.scheduler import can_reach
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.scheduler.update import Due, Pace, Update
from mtbl.solver.updates.subspace import SubspaceDiagonalisation
from mtbl.sweeps.dmrg import SweepSettings, sweep
from mtbl.sweeps.penalty import penalty_weight
from mtbl.sweeps.renormalisation import low_states
from mtbl.symmetry.neighbours import first_sectors
from mtbl.tensors.decompose import NEGLIGIBLE


@dataclass(frozen=True)
class SweepTuning:
    """How much work a sweep gets. Energies are in units of the local terms."""

    first_bond: int = 12
    """Wide enough to tell the sectors apart, and so cheap that most starts can be dropped."""
    costly_bond: int = 64
    """Up to here a second sweep at a bond is cheap enough to make in any case."""
    expansion: tuple[float, float, float] = (0.25, 0.15, 0.12)
    """The share by which the subspace expansion enlarges a bond: in the first sweep at that bond,
    in later ones, and beyond `costly_bond`. There the larger shares would cost a fifth more time
    for a tenth less error, which a larger bond buys for less."""
    least_expansion: int = 4
    """So many states are added on top of that share, which is too few at a small bond."""
    unsolved: float = 0.05
    """The share of the variance to be expected that the local solves may leave."""
    dropped: float = 1e-4
    """Schmidt weights below this share of `tol`, for each site, are dropped. Ten of them to a bond,
    each with an energy of ten, cost a tenth of `tol`."""
    clearance: tuple[float, float] = (0.01, 30)
    """A state that converges slowly gets a penalty that clears it by only this energy, and so many
    times its spread. A stiff one forbids the long steps that trade amplitude along the chain."""
    after_a_fall: float = 8
    """The factor on the penalty each time that it has proved too small."""
    most_falls: int = 8
    """The penalty grows no further: by then its rounding would reach the variances asked for."""
    filling: tuple[float, float] = (0.5, 0.25)
    """What the first two sweeps at a larger bond gain by filling it, over the variance before each.
    Only a gain beyond that shows slow convergence."""
    second_gain: float = 0.1
    """A second sweep at a bond gains less than a hundredth of the first. It is left out if the
    first gained less than the variance over this: it could then gain a tenth of the variance."""


SWEEP = SweepTuning()
_Turn = tuple[int, list[int], np.random.Generator]
"""A sector, and the places in it of candidates that are swept one after another."""


@dataclass
class SweepUpdate(Update):
    """DMRG for the k lowest states, from the `given` ones among others."""

    hamiltonian: Hamiltonian
    k: int
    max_bond: int
    tol: float
    given: Sequence[State] = ()

    can_add_states = True
    # A sweep that is free to act gains more than the variance. At the cap, 2% of the variance is a
    # tenth of the truncation error, and truncation would not let the variance fall to a fifth. The
    # first sweep at a bond only fills it.
    pace = Pace(Stall(1, share=0.25), Stall(1, share=0.02, fall=0.2), least=2, patience=8)

    def __post_init__(self) -> None:
        self.first_bond = min(SWEEP.first_bond, self.max_bond)

    def start(self, rng: np.random.Generator) -> Progress:
        """Given, renormalised and random states: each kind gets stuck in other places."""
        symmetry, pool = self.hamiltonian.symmetry, dict[int, list[Candidate]]()
        states = [canonical(state, self.max_bond) for state in self.given]
        states += low_states(self.hamiltonian, self.k + 1, self.first_bond)
        for candidate in parallel.each(self.candidate, states):
            members = pool.setdefault(candidate.state.charge, [])
            if len(members) < symmetry.dimension(candidate.state.charge):
                members.append(candidate)
        for sector in sorted({*pool, *first_sectors(symmetry)}):
            pool[sector] = sorted(pool.get(sector, []), key=_energy)
            if len(pool[sector]) < symmetry.dimension(sector):
                pool[sector].append(self.candidate(self.random_state(sector, rng)))
        return Progress(dict(sorted(pool.items())))

    def candidate(self, state: State) -> Candidate:
        energy, variance = self.hamiltonian.estimated(state)
        bond = max(self.first_bond, state.bond)
        return Candidate(state, energy, variance, bond, is_estimate=True)

    def __call__(self, progress: Progress, due: Due, rng: np.random.Generator) -> Progress:
        pool, limit = progress.pool, kth_energy(progress.pool, self.k)
        swept = self._all_swept(progress, due, rng)

        def parted(task: tuple[int, np.random.Generator]) -> list[Candidate]:
            sector, own = task
            members = [swept[sector].get(i, c) for i, c in enumerate(pool[sector])]
            # The contenders and one guard.
            reaching = [can_reach(c, limit, self.max_bond) for c in pool[sector]]
            count = 2 + int(np.flatnonzero(reaching)[-1])
            subspace = SubspaceDiagonalisation(self.hamiltonian, self.max_bond, self.tol, own)
            moved = [c.state for c in swept[sector].values()]
            members[:count], fallen = subspace(members[:count], moved)
            for i in fallen:
                members[i] = self._after_a_fall(members[i], members[:i] + members[i + 1 :], own)
            return sorted(members, key=_energy)

        new = parallel.each(parted, zip(swept, rng.spawn(len(swept)), strict=True))
        pool = {**pool, **dict(zip(swept, new, strict=True))}
        return replace(progress, pool=pool, phase="sweep", iteration=progress.iteration + 1)

    def swept(
        self, candidate: Candidate, lower: Sequence[Candidate], rng: np.random.Generator
    ) -> Candidate:
        """The candidate after one sweep, with a penalty on the `lower` states."""
        c, h = candidate, self.hamiltonian.operator
        span = float(np.ptp([other.energy for other in (*lower, c)]))
        weight = penalty_weight(span) * SWEEP.after_a_fall ** min(_falls(c), SWEEP.most_falls)
        if c.updates >= self.pace.least and not (c.is_disturbed or _falls(c)):
            least, spreads = SWEEP.clearance
            weight = min(weight, penalty_weight(span, least + spreads * sqrt(c.variance)))
        state = sweep(h, c.state, [(weight, x.state) for x in lower], self._settings(c), rng)
        if self._is_worth_measuring(c, lower, state):
            guess = c.energy, _expected_variance(c)
            new = Candidate(state, *self.hamiltonian.measured(state, guess), c.bond)
        else:
            new = replace(self.candidate(state), bond=c.bond)
        gain = abs(new.energy - c.energy)  # a rise too shows that the state is on the move
        if c.energy_at_smaller_bond < inf and c.updates < len(SWEEP.filling):
            gain = max(gain - SWEEP.filling[c.updates] * c.variance, 0)
        return c.continued_by(new, gain)

    def can_stop_early(self, candidate: Candidate) -> bool:
        """One sweep that only filled the bond is enough where that bond is about to double; and at
        a costly last one, if little is left to gain."""
        c, tol = candidate, self.tol
        if not c.updates or c.gain > rounding(c.energy):
            return False
        if tol < c.variance <= CONVERGENCE.most_growth**CONVERGENCE.variance_power * tol:
            return False  # the next bond would be its last, so the variance has to be right
        if c.variance > tol and c.bond < self.max_bond:
            return c.bond > CONVERGENCE.rough_bond
        is_filled = c.variance <= tol or c.state.bond == c.bond
        is_little = SWEEP.second_gain * (c.energy_at_smaller_bond - c.energy) <= max(
            c.variance, tol
        )
        return is_filled and is_little and c.state.bond > SWEEP.costly_bond

    def _is_worth_measuring(
        self, before: Candidate, lower: Sequence[Candidate], state: State
    ) -> bool:
        """The sweep that fills a large cap is mostly a lowest state's last, and an estimate would
        then add half to the cost of its exact variance. Not so for a wide MPO, as a molecule's."""
        c, h = before, self.hamiltonian.bare
        is_filling = c.bond == self.max_bond and not (lower or c.updates or c.is_fresh)
        return is_filling and is_large(h.operator, state) and not h.one_and_h.is_wide

    def _after_a_fall(
        self, fallen: Candidate, others: Sequence[Candidate], rng: np.random.Generator
    ) -> Candidate:
        """A state whose level lies beyond the penalty gets a larger one. An exact copy of others
        has no residual to expand along, so no penalty moves it: it starts again at random."""
        memory = fallen.memory | {"falls": _falls(fallen) + 1}
        if fallen.variance > rounding(fallen.energy):
            return replace(fallen, is_disturbed=True, memory=memory)
        fresh = self.candidate(self.random_state(fallen.state.charge, rng))
        return self.swept(replace(fresh, memory=memory), others, rng)

    def _all_swept(
        self, progress: Progress, due: Due, rng: np.random.Generator
    ) -> dict[int, dict[int, Candidate]]:
        """The due candidates after their sweeps, by sector and place.

        Fresh states take turns, or they would all fall to the same level. The others move so little
        that each can be swept against the rest as they were.
        """
        pool, tasks = progress.pool, list[_Turn]()
        for sector, places in due.items():
            fresh = [i for i in places if pool[sector][i].is_fresh]
            turns = [[i] for i in places if i not in fresh] + [fresh] * bool(fresh)
            tasks += zip([sector] * len(turns), turns, rng.spawn(len(turns)), strict=True)
        # The costliest first, so that threads end together. A sweep is worth four penalty terms.
        tasks.sort(key=lambda task: -sum(pool[task[0]][i].bond ** 2 * (4 + i) for i in task[1]))

        def in_turn(task: _Turn) -> dict[int, Candidate]:
            sector, places, own = task
            members = list(pool[sector])
            for i in places:
                members[i] = self.swept(members[i], members[:i], own)
            return {i: members[i] for i in places}

        swept: dict[int, dict[int, Candidate]] = {}
        for (sector, _, _), outcome in zip(tasks, parallel.each(in_turn, tasks), strict=True):
            swept[sector] = swept.get(sector, {}) | outcome
        return swept

    def _settings(self, candidate: Candidate) -> SweepSettings:
        bond, sites = candidate.bond, len(candidate.state)
        expected = _expected_variance(candidate)
        first, later, costly = SWEEP.expansion
        share = costly if bond > SWEEP.costly_bond else later if candidate.updates else first
        return SweepSettings(
            bond,
            expanded_bond=bond + int(share * bond) + SWEEP.least_expansion,
            negligible=max(NEGLIGIBLE, sqrt(SWEEP.dropped * self.tol / sites)),
            residual=sqrt(SWEEP.unsolved * max(expected, self.tol) / sites),
        )


def _expected_variance(candidate: Candidate) -> float:
    """Once it has filled its bond."""
    filled = min(candidate.state.bond / candidate.bond, 1)
    return float(candidate.variance * filled**CONVERGENCE.variance_power)


def _falls(candidate: Candidate) -> float:
    return candidate.memory.get("falls", 0)


def _energy(candidate: Candidate) -> float:
    return candidate.energy
