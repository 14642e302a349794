"""The update of filtered MTBL: a Chebyshev filter of the candidates that are due, and a restart.

The restart is Algorithm 1 of Wang, Yang, Wu and Mendl (arXiv:2504.21786). The filter is that of
subspace iteration, which Dektor, DelMastro, Ye, Van Beeumen and Yang (arXiv:2502.19578) showed to
withstand truncation.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import ceil, sqrt

import numpy as np

from mtbl import parallel
from mtbl.krylov import mtbl
from mtbl.krylov.target import Lowest
from mtbl.mps import chebyshev
from mtbl.mps.projection import heaviest_part
from mtbl.mps.random import random_state
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace
from mtbl.precision import rounding
from mtbl.scheduler.candidate import Candidate, Stall, ranked
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.scheduler.update import Due, Pace, Update
from mtbl.solver.problem import EXACT, Problem
from mtbl.solver.updates.blocks import as_block, as_candidates, continued
from mtbl.symmetry.neighbours import first_sectors


@dataclass(frozen=True)
class FilterTuning:
    """The polynomial's interval and degree. Energies are in units of the local terms."""

    growth: float = 3.0
    """The filter raises a state by cosh of this, tenfold, over the levels that it damps."""
    least_degree: int = 16
    """So many of the filter's products cost about as much as the rest of a restart."""
    first_width: float = 24.0
    """The first length of the damped interval. A fit adds only local excitations to a state, so
    this need not be the whole spectrum, which grows with the chain."""
    tail: float = 4
    """The interval is longer by so many times the root of the state's variance."""
    blown_up: float = 4
    """A fit alone does not multiply a variance by this; levels beyond the interval do."""
    finite_size_gap: float = 4.0
    """L times the spacing of a critical chain's levels: the finest that the filter has to part."""
    slow: float = 0.3
    """Where a gain is more than this share of the one before, the degree doubles."""
    most_doublings: int = 3
    """The most times that it doubles."""
    unresolved: float = 1e-2
    """Truncation shifts levels by less than their variance; above this, the states are rough."""
    falling: float = 0.5
    """A restart takes a long chain's start only part of the way down. Until it gains less than
    this, neither its energy nor its spin says where it will end."""

    def widest(self, dims: Sequence[int]) -> float:
        """An interval that should hold the whole spectrum: the first width for each state of each
        site. It is no bound; a filter that still fails is skipped, and the restart goes on."""
        return self.first_width * len(dims) * max(dims)


FILTER = FilterTuning()


class RestartUpdate(Update):
    """Filtered MTBL for the k lowest states."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.hamiltonian = problem, problem.hamiltonian
        options, self.max_bond = problem.options, problem.last_bond
        # Below about four states for each of a site's, restarts lose more than they gain.
        least = 4 * min(max(self.hamiltonian.dims), 4)
        is_near_cap = CONVERGENCE.like_bonds * least > self.max_bond
        self.first_bond = self.max_bond if is_near_cap else least
        self.can_add_states = len(problem.sectors) > 1 or options.block is None
        # As for sweeps; but the variances are exact, and a restart's gains are less steady.
        at_cap = Stall(2, share=0.04, fall=0.7) if options.stop_on_stagnation else None
        self.pace = Pace(Stall(1, share=0.25, fall=0.7), at_cap, patience=100)

    def start(self, rng: np.random.Generator) -> Progress:
        problem, options, pool = self.problem, self.problem.options, {}
        likely, spent = self._likely_sectors(rng)
        for sector in sorted({*likely, *(state.charge for state in problem.starts)}):
            states = problem.starts_in(sector)
            size = len(states) + 1
            if len(problem.sectors) == 1:
                size = options.block or max(size, options.k + 1)
            size = min(size, problem.dimension(sector))
            states += [self.random_state(sector, rng) for _ in range(size - len(states))]
            bond = max(self.first_bond, size, *(state.bond for state in states))
            space = problem.space(sector, min(bond, self.max_bond), rng)
            block = mtbl.start(space, Lowest(), size, 0, states)
            pool[sector] = ranked(as_candidates(block, space.max_bond), Lowest())
        return _charged(Progress(pool), spent)

    def random_state(self, sector: int, rng: np.random.Generator) -> State:
        h, bond = self.hamiltonian, 1 if self.problem.options.start == "product" else None
        return random_state(h.symmetry, sector, bond or self.first_bond, h.dtype, rng)

    def __call__(self, progress: Progress, due: Due, rng: np.random.Generator) -> Progress:
        problem, pool, spaces = self.problem, progress.pool, {}
        # With the filter, more than one block after the residuals costs more than it gains.
        steps = min(problem.options.steps or 1, problem.max_iter - progress.iteration)
        for (sector, places), own in zip(due.items(), rng.spawn(len(due)), strict=True):
            spaces[sector] = problem.space(sector, max(pool[sector][i].bond for i in places), own)
        new = parallel.each(lambda q: self._restarted(spaces[q], pool[q], due[q], steps), due)
        return replace(
            _charged(progress, spaces.values()),
            pool={**pool, **dict(zip(due, new, strict=True))},
            phase="mtbl",
            iteration=progress.iteration + steps,
        )

    def _restarted(
        self, space: StateSpace, members: list[Candidate], due: list[int], steps: int
    ) -> list[Candidate]:
        """A sector's candidates after one restart. The others below the due ones are locked."""
        used, spare = members[: due[-1] + 1], members[due[-1] + 1 :]
        width = max(c.memory.get("width", FILTER.first_width) for c in members)
        options = self.problem.options
        if options.chebyshev and options.truncation == "fast":
            states = space.each(lambda own, i: _filtered(own, members, i, width), due)
            # Once the interval holds the whole spectrum, a failure is that of rounding.
            is_short = not all(states) and width < FILTER.widest(self.hamiltonian.dims)
            width *= 2 if is_short else 1
            for i, state in zip(due, states, strict=True):
                used[i] = replace(used[i], state=state or used[i].state)
        locked = {c.state: c for i, c in enumerate(used) if i not in due}
        block = mtbl.cycle(
            space,
            Lowest(),
            as_block(space, Lowest(), used),
            np.array([i not in due for i in range(len(used))]),
            steps,
            degenerate=min(FILTER.unresolved, *(members[i].variance for i in due)),
            side_by_side=True,
        )
        after = as_candidates(block, space.max_bond)
        kept = [locked[c.state] for c in after if c.state in locked]
        new = [c for c in after if c.state not in locked]
        new = continued([members[i] for i in due], new, Lowest())
        new = [replace(c, memory={"width": width, "doublings": self._doublings(c)}) for c in new]
        return ranked(kept + list(map(_fresh_while_falling, new)) + spare, Lowest())

    def _doublings(self, c: Candidate) -> float:
        """The doublings of a filter's degree: one more after a slow restart, and else one less."""
        before = abs(c.earlier[-1][0]) if c.updates else np.inf
        if c.updates == 1:  # what the new bond should have brought
            before = max(before, c.earlier[-1][1])
        is_free = c.gain > max(self.pace.below_cap.share * c.variance, rounding(c.energy))
        is_slow = is_free and c.gain > FILTER.slow * before and c.variance < FILTER.unresolved
        doublings = c.memory.get("doublings", 0) + (1 if is_slow else -1)
        return min(max(doublings, 0), FILTER.most_doublings)

    def _likely_sectors(self, rng: np.random.Generator) -> tuple[list[int], list[StateSpace]]:
        """Where to begin, and the spaces whose products went into finding out.

        Among many sectors, a state of bond 4 without charges drifts to within a few of the right
        filling in six restarts.
        """
        h, problem = self.hamiltonian, self.problem
        sectors = first_sectors(h.symmetry)
        if len(sectors) == len(problem.sectors) or problem.options.sectors:
            return sectors, []
        space = MPSSpace(h.without_charges, 0, 4, rng)
        rough = as_candidates(mtbl.start(space, Lowest(), 1, 0, [space.random()]), space.max_bond)
        for _ in range(6):
            rough = self._restarted(space, rough, [0], steps=1)
        part = heaviest_part(rough[0].state, h.symmetry.local, problem.sectors, 1)
        return sectors + ([part.charge] if part else []), [space]


def _fresh_while_falling(c: Candidate) -> Candidate:
    """A start that is still falling, as if this had been its first restart."""
    shorter = replace(c, earlier=c.earlier[1:])
    return shorter if c.updates > 1 and shorter.is_fresh and c.gain > FILTER.falling else c


def _charged(progress: Progress, spaces: Collection[StateSpace]) -> Progress:
    """The progress with the products of these spaces added to its counts."""
    return replace(
        progress,
        products=progress.products + sum(space.products for space in spaces),
        filter_products=progress.filter_products + sum(s.filter_products for s in spaces),
    )


def _filtered(space: StateSpace, members: list[Candidate], i: int, width: float) -> State | None:
    """The ith state with the levels above the block damped; None if `width` proves too small."""
    h, c = space.hamiltonian.one_and_h, members[i]
    spread = sqrt(c.variance)
    gap = max(members[-1].energy - c.energy, spread, FILTER.finite_size_gap / len(h.dims))
    gap /= 4 ** c.memory.get("doublings", 0)  # the degree goes as the root of span / gap
    span = width + FILTER.tail * spread
    half_degree = ceil(FILTER.growth / 4 * sqrt(span / gap))  # T_n grows as cosh(2 n / that root)
    degree = max(FILTER.least_degree, 2 * half_degree)
    lower = [(other.energy, other.state) for other in members[:i]]
    damped = (c.energy + gap, c.energy + gap + span)
    state = chebyshev.filtered(h, c.state, c.energy, damped, degree, lower)
    space.products += degree
    space.filter_products += degree
    energy, variance = space.hamiltonian.measured(state)
    # Levels above the interval grow. They show in the variance long before the energy.
    gain = c.energy - energy
    is_blown_up = variance > max(FILTER.blown_up * c.variance + gain, EXACT * len(h.dims))
    return None if is_blown_up or -gain > c.variance + rounding(c.energy) else state
