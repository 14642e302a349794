"""Levels far above the ground state of a nearly diagonal H, such as a molecule's vibrations.

H is diagonalised among its lowest basis states, as in vibrational configuration interaction. That
counts the levels and gives a start for each, a little too high. The near ones are followed.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from mtbl import parallel
from mtbl.interior.follow import followed
from mtbl.interior.matrix import Configurations
from mtbl.interior.neighbourhood import Neighbourhood, Pair
from mtbl.interior.request import Interval
from mtbl.interior.tuning import EXACT_CHECK
from mtbl.landscape.tuning import CLASSICAL
from mtbl.mps.compress import by_svd
from mtbl.mps.measure import mean_and_variance, overlap, weight_in
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.scheduler.candidate import Candidate, everyone
from mtbl.scheduler.progress import Progress, SearchRecord
from mtbl.solver.accuracy import ACCURACY
from mtbl.solver.problem import Problem
from mtbl.solver.routes.outcome import ended, pool_of, request_of, too_many, with_levels
from mtbl.solver.routes.tuning import BASIS, ROUTES
from mtbl.sweeps.basis_states import BasisStates, Diagonal, product_state
from mtbl.tensors.group import add


@dataclass
class TruncatedBasis:
    """`route.tried` has for each start its energy, its variance, the energy that it led to, and
    the weight of it that that state kept."""

    problem: Problem
    ground: float
    _starts: dict[tuple[float, int], Candidate] = field(default_factory=dict)

    def rank(self, ground_state: State) -> tuple[int, int] | None:
        """About how many levels lie below the request, and in it; None if H is not of this kind."""
        h, request = self.problem.hamiltonian, request_of(self.problem)
        share = (self._diagonal.spread / (h.width or 1)) ** 2
        if share < BASIS.least_share and min(h.dims) <= 4:  # an electron site has four states
            return None
        lowest = product_state(h.symmetry, self._low.configurations[0], h.dtype)
        if weight_in([lowest], ground_state) < BASIS.least_weight:
            return None
        low = request.top - 2 * (request.half_width or 0)
        return self._count(request.top), self._count(request.top) - self._count(low)

    def step(self, progress: Progress, rng: np.random.Generator) -> Progress:
        problem, tried = self.problem, progress.route.tried
        found = everyone(progress.pool) if tried else []
        waiting = self._waiting(found, tried)
        # One from each slice of the range, so that those of one step are not close to each other.
        batch = (waiting or [])[:: -(-len(waiting or [0]) // ROUTES.batch)]
        interval, earlier = request_of(problem).interval([c.energy for c in found]), found
        outcomes = parallel.each(
            lambda task: self._followed(task[0][1], earlier, interval, task[1]),
            zip(batch, rng.spawn(len(batch)), strict=True),
        )
        for (pair, start), (new, kept) in zip(batch, outcomes, strict=True):
            # One that met another of its step waits for the next, where it avoids that.
            if (
                weight_in([c.state for c in found[len(earlier) :]], new.state)
                < ACCURACY.distinct**2
            ):
                found, tried = (
                    [*found, new],
                    [*tried, [pair.energy, start.variance, new.energy, kept]],
                )
        route = replace(progress.route, tried=tried)
        progress = replace(progress, phase="follow", iteration=progress.iteration + 1, route=route)
        if found:
            progress = with_levels(problem, replace(progress, pool=pool_of(found)), found)
        if batch:
            return progress
        is_undecided = waiting is None or any(kept < BASIS.least_kept for *_, kept in tried)
        return ended(
            problem,
            replace(
                progress,
                search=SearchRecord(
                    rounds=1, spaces=1, bond=BASIS.start_bond, is_undecided=is_undecided
                ),
            ),
        )

    def _waiting(
        self, found: list[Candidate], tried: list[list[float]]
    ) -> list[tuple[Pair, Candidate]] | None:
        """The starts that may yet lead to a wanted level; None if they cannot be listed."""
        request, around = request_of(self.problem), self._neighbourhood
        if around is None:
            return None
        starts, variances, ends, _ = np.array(tried).reshape(-1, 4).T
        falls = starts - ends
        low, high = request.interval(ends)
        is_first = len(tried) < ROUTES.batch or not np.isfinite(high - low)
        if is_first:  # the nearest ones show how far a level lies below its start
            more = replace(request, k=len(tried) + ROUTES.batch, half_width=None)
            if len(tried) > request.k + BASIS.most_astray:
                return None
            scan = more.interval
        else:
            reach = BASIS.leeway * max(falls.max(), 0) + np.ptp(falls)
            scan = lambda _: (low + min(falls.min(), 0) - np.ptp(falls), high + reach)  # noqa: E731
        if not around.cover(scan, ROUTES.batch, BASIS.most_below):
            return None
        waiting, done = [], starts.tolist()
        rates = falls / np.maximum(variances, np.finfo(float).eps)
        for pair, start in self._with_starts(around.pairs(*scan(around.energies))):
            if same := [e for e in done if abs(e - pair.energy) < EXACT_CHECK.same_level]:
                done.remove(same[0])
                continue
            # To second order, a level lies below its start by the variance over some energy.
            most, least = (
                (0, 0)
                if is_first
                else start.variance
                * np.array([rates.max() * BASIS.leeway, rates.min() / BASIS.leeway])
            )
            if is_first or (
                pair.energy - max(most, falls.max()) <= high
                and pair.energy - min(least, falls.min()) >= low - abs(least)
            ):
                waiting.append((pair, start))
        if (
            not is_first
            and request.half_width is not None
            and len(waiting) > ROUTES.clear_excess * request.k
        ):
            raise too_many(self.problem, len(waiting))
        return waiting

    def _with_starts(self, pairs: list[Pair]) -> list[tuple[Pair, Candidate]]:
        h, bond = self.problem.hamiltonian, min(BASIS.start_bond, self.problem.last_bond)

        def start(pair: Pair) -> tuple[Pair, Candidate]:
            key = pair.energy, hash(pair.vector.tobytes())
            if key not in self._starts:
                state = pair.state(bond, BASIS.start_cut)
                self._starts[key] = Candidate(state, *mean_and_variance(h.one_and_h, state), bond)
            return pair, self._starts[key]

        return parallel.each(start, pairs)

    def _followed(
        self, start: Candidate, found: list[Candidate], wanted: Interval, rng: np.random.Generator
    ) -> tuple[Candidate, float]:
        """Where the start leads, once the states found are taken out of it; and the weight kept."""
        problem, state = self.problem, start.state
        parts = [(overlap(c.state, state), c.state) for c in found]
        parts = [(part, x) for part, x in parts if abs(part) > BASIS.least_overlap]
        terms = [
            Term(weight, x.identity, x) for weight, x in [(1, state), *((-p, x) for p, x in parts)]
        ]
        state = (by_svd(terms, state.bond).state if parts else None) or state

        def is_outside(c: Candidate) -> bool:
            margin = min(np.sqrt(c.variance), BASIS.error_per_variance * c.variance)
            return not wanted[0] - margin <= c.energy <= wanted[1] + margin

        avoided = [x for _, x in parts]
        h, bond, tol = problem.hamiltonian, problem.last_bond, problem.tol
        new = followed(h, state, avoided, bond, tol, rng, is_outside)
        return new, weight_in([state], new.state)

    def _count(self, energy: float) -> int:
        return int(
            np.searchsorted(self._low.energies - self._low.energies[0], energy - self.ground)
        )

    @cached_property
    def _diagonal(self) -> Diagonal:
        h = self.problem.hamiltonian
        return Diagonal.of(h, self.problem.sectors if h.symmetry.wanted else ())

    @cached_property
    def _low(self) -> BasisStates:
        return self._diagonal.lowest(BASIS.sizes[1], CLASSICAL.beams[1], CLASSICAL.passes)

    @cached_property
    def _neighbourhood(self) -> Neighbourhood | None:
        h, request = self.problem.hamiltonian, request_of(self.problem)
        size = np.clip(
            BASIS.per_level
            * (self._count(request.top) + (request.k if request.half_width is None else 0)),
            *BASIS.sizes,
        )
        rows = self._low.configurations[:size]
        charges = np.array(
            [
                reduce(add, [local[s] for local, s in zip(h.symmetry.local, row, strict=True)])
                for row in rows
            ]
        )
        bases = (Configurations(h, rows[charges == q]) for q in np.unique(charges))
        return Neighbourhood.of(
            bases, request.centre, np.random.default_rng(self.problem.options.seed)
        )
