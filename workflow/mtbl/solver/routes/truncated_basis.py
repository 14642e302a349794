"""Very many levels, or high ones, of a nearly diagonal H, such as a molecule's vibrations.

H is diagonalised among its lowest basis states, as in vibrational configuration interaction. That
counts the levels and gives a start for each, a little too high.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy

from mtbl import parallel
from mtbl.interior.matrix import Configurations, total_charges
from mtbl.interior.neighbourhood import Neighbourhood, Pair
from mtbl.interior.request import Interval
from mtbl.landscape.tuning import CLASSICAL
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_estimate, weight_in
from mtbl.mps.state import State
from mtbl.scheduler.candidate import Candidate
from mtbl.solver.problem import Problem
from mtbl.solver.routes.outcome import request_of
from mtbl.solver.routes.tuning import BASIS, ROUTES
from mtbl.sweeps.basis_states import BasisStates, Diagonal, product_state

Start = tuple[Pair, Candidate]
"""An eigenpair in the basis, and its MPS."""


class Trial(NamedTuple):
    """A row of `route.tried`."""

    start: float
    variance: float
    """Those of the start."""
    end: float
    kept: float
    """The energy of the state that it led to, and its weight in that."""


def has_only_modes(h: Hamiltonian) -> bool:
    """Whether all sites are oscillators or bosons: an electron site has four states."""
    return min(h.dims) > 4


@dataclass
class TruncatedBasis:
    """The basis for a problem, given the energy of its `ground` state."""

    problem: Problem
    ground: float
    _starts: dict[tuple[float, int], Candidate] = field(default_factory=dict)
    _amplitudes: WeakKeyDictionary[State, np.ndarray] = field(default_factory=WeakKeyDictionary)

    def rank(self, ground_state: State) -> tuple[int, int] | None:
        """About how many levels lie below the request, and in it; None if H is not of this kind."""
        h, request = self.problem.hamiltonian, request_of(self.problem)
        share = (self._diagonal.spread / (h.width or 1)) ** 2
        if share < BASIS.least_share and not has_only_modes(h):
            return None
        first = self._diagonal.lowest(1, CLASSICAL.beams[0], CLASSICAL.passes).configurations[0]
        lowest = product_state(h.symmetry, first, h.dtype)
        if weight_in([lowest], ground_state) < BASIS.least_weight:
            return None
        low = request.top - 2 * (request.half_width or 0)
        return self._count(request.top), self._count(request.top) - self._count(low)

    @property
    def reaches_beyond(self) -> bool:
        """Whether the basis ends well above its kth state, and so cuts no band that is wanted."""
        energies = self._low.energies[: self._size] - self._low.energies[0]
        return bool(energies[-1] > BASIS.least_reach * energies[: self.problem.options.k][-1])

    def lowest_starts(self) -> list[State] | None:
        """Those of the k lowest levels of the basis, and a few more."""
        starts = self._lowest(self.problem.options.k + ROUTES.batch)
        return None if starts is None else [start.state for _, start in starts]

    def lacking(self, levels: list[Candidate]) -> list[State] | None:
        """The starts that may lead to a wanted level besides these, which sweeps have made; None if
        the basis is no guide to them."""
        starts = self._lowest(k := self.problem.options.k) or []
        wanted = levels[:k]
        if np.linalg.norm(self.overlaps(starts, wanted)) ** 2 < BASIS.explained * len(wanted):
            return None
        pairs = zip(starts, wanted, strict=False)
        tried = [Trial(pair.energy, start.variance, c.energy, 1) for (pair, start), c in pairs]
        waiting = self.waiting(tried, levels)
        return None if waiting is None else [start.state for _, start in waiting]

    def _lowest(self, count: int) -> list[Start] | None:
        def scanned(energies: np.ndarray) -> Interval:
            return replace(request_of(self.problem), k=count).interval(energies)

        around = self._neighbourhood
        if around is None or not around.cover(scanned, count, BASIS.most_below):
            return None
        return self._with_starts(around.pairs(*scanned(around.energies))[:count])

    def waiting(self, tried: list[Trial], found: list[Candidate]) -> list[Start] | None:
        """The starts that may yet lead to a wanted level; None if they cannot be told."""
        request, around = request_of(self.problem), self._neighbourhood
        low, high = request.interval([c.energy for c in found])
        true = [x for x in tried if x.kept > BASIS.covered]
        # The first few, and k on the right side, show how far a level lies below its start.
        is_gauged = len(true) >= ROUTES.batch and np.isfinite(
            high if low == request.centre else high - low
        )
        spare = len(true) if is_gauged else request.k * (request.half_width is None)
        if around is None or len(tried) > 2 * spare + BASIS.most_astray:
            return None
        falls = np.array([x.start - x.end for x in true])

        def scanned(energies: np.ndarray) -> Interval:
            if not is_gauged:
                ahead = max(ROUTES.batch, min(len(tried) // 2, spare - len(tried)))
                more = replace(request, k=len(tried) + ahead, half_width=None)
                return more.interval(energies)
            above = BASIS.leeway * max(falls.max(), 0) + np.ptp(falls)
            return low + min(falls.min(), 0) - np.ptp(falls), high + above

        if not around.cover(scanned, ROUTES.batch, BASIS.most_below):
            return None
        starts = self._with_starts(around.pairs(*scanned(around.energies)))
        if not is_gauged:
            return self._uncovered(starts, found) or None
        # To second order, a level lies below its start by the variance over some energy.
        rates = falls / np.maximum([x.variance for x in true], np.finfo(float).eps)

        def is_in_reach(pair: Pair, start: Candidate) -> bool:
            most = max(BASIS.leeway * rates.max() * start.variance, falls.max())
            least = min(rates.min() * start.variance, falls.min()) / BASIS.leeway - np.ptp(falls)
            return bool(pair.energy - most <= high and pair.energy - least >= low)

        return self._uncovered([own for own in starts if is_in_reach(*own)], found)

    def _with_starts(self, pairs: list[Pair]) -> list[Start]:
        h, bond = self.problem.hamiltonian, min(BASIS.start_bond, self.problem.last_bond)

        def start(pair: Pair) -> Start:
            key = pair.energy, hash(pair.vector.tobytes())
            if key not in self._starts:
                state = pair.state(bond, BASIS.start_cut)
                self._starts[key] = Candidate(state, *mean_and_estimate(h.operator, state), bond)
            return pair, self._starts[key]

        return parallel.each(start, pairs)

    def _uncovered(self, starts: list[Start], found: list[Candidate]) -> list[Start]:
        """As many of the starts as there are directions in their span that the found states lack.

        Close levels come mixed, so a state need not be that of the start that led to it.
        """
        if not (starts and found):
            return starts
        overlaps = self.overlaps(starts, found)
        lacking = scipy.linalg.eigh(
            overlaps @ overlaps.conj().T, subset_by_value=(-np.inf, BASIS.covered)
        )[1]
        if not lacking.size:
            return []
        pivots = scipy.linalg.qr(lacking.T, mode="r", pivoting=True)[1]
        return [starts[i] for i in sorted(pivots[: lacking.shape[1]])]

    def overlaps(self, starts: list[Start], found: list[Candidate]) -> np.ndarray:
        """A row for each start. Taken in the basis, they cost one pass along each state found."""
        overlaps = np.zeros((len(starts), len(found)), self.problem.hamiltonian.dtype)
        for basis in dict.fromkeys(pair.basis for pair, _ in starts):
            rows = {i: pair.vector for i, (pair, _) in enumerate(starts) if pair.basis is basis}
            states = {j: c.state for j, c in enumerate(found) if c.state.charge == basis.charge}
            new = [state for state in states.values() if state not in self._amplitudes]
            self._amplitudes.update(zip(new, parallel.each(basis.amplitudes, new), strict=True))
            if known := [self._amplitudes[state] for state in states.values()]:
                block = np.array([*rows.values()]) @ np.conj(known).T
                overlaps[np.ix_([*rows], [*states])] = block
        return overlaps

    def _count(self, energy: float) -> int:
        excitations = self._low.energies - self._low.energies[0]
        return int(np.searchsorted(excitations, energy - self.ground))

    @cached_property
    def _diagonal(self) -> Diagonal:
        h = self.problem.hamiltonian
        return Diagonal.of(h, self.problem.sectors if h.symmetry.wanted else ())

    @cached_property
    def _low(self) -> BasisStates:
        return self._diagonal.lowest(BASIS.sizes[1], CLASSICAL.beams[1], CLASSICAL.passes)

    @property
    def _size(self) -> int:
        request = request_of(self.problem)
        below = self._count(request.top) + (request.k if request.half_width is None else 0)
        return int(np.clip(BASIS.per_level * below, *BASIS.sizes))

    @cached_property
    def _neighbourhood(self) -> Neighbourhood | None:
        h, request = self.problem.hamiltonian, request_of(self.problem)
        rows = self._low.configurations[: self._size]
        charges = total_charges(h, rows)
        bases = (Configurations(h, rows[charges == q]) for q in np.unique(charges))
        rng = np.random.default_rng(self.problem.options.seed)
        return Neighbourhood.of(bases, request.centre, rng)
