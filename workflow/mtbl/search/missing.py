"""States that may be missing among the k wanted, sought in the tangent spaces of those found.

A sweep moves an excitation only a short way. The excitation ansatz (Haegeman et al., Phys. Rev. B
85, 100408 (2012); Van Damme et al., Phys. Rev. B 104, 115142 (2021)) puts it anywhere at once. Two
far-apart excitations are reached in two steps: from a known state that has one of them, or through
an intermediate state in a sector that is not itself allowed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain, permutations
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from mtbl import parallel
from mtbl.mps.compress import by_sketch, canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements, overlap, weight_in
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.mps.tangent import TangentSpace
from mtbl.mps.tangent_bases import TangentBases
from mtbl.precision import TIE
from mtbl.search.lanczos import TangentLanczos, resolve_sum
from mtbl.search.objective import Level, Objective
from mtbl.search.transfers import Transfer, transfers
from mtbl.search.tuning import SEARCH, WINDOW
from mtbl.search.valleys import valley_floors
from mtbl.sweeps.penalty import penalty_weight
from mtbl.tensors.group import add, negate

Costs = dict[Transfer, float]
"""Lower bounds on the energy that a transfer adds to the lowest state. The key of one half of a
pair is the pair, followed by 0 or 1."""
Task = Callable[["Search"], Costs]


class Reference(NamedTuple):
    """A state whose tangent spaces are searched."""

    bases: TangentBases
    mean: float
    loss: float = 0.0
    """The energy that it lost by being cut, and that its excitations lose too."""


class Intermediate(NamedTuple):
    """A state in a sector that is not allowed, from which `change` leads to one that is."""

    level: Level
    change: int
    least_outcome: float
    """No state that it leads to has a lower energy."""


@dataclass
class Search:
    """One search. After `run`, `found` has the states to refine, the lowest first."""

    hamiltonian: Hamiltonian
    objective: Objective
    rng: np.random.Generator
    found: list[Level] = field(default_factory=list)
    intermediates: list[Intermediate] = field(default_factory=list)
    costs: Costs = field(default_factory=dict)
    spaces: int = 0
    bond: int = 0
    is_undecided: bool = False
    has_wide_margin: bool = False
    """Whether excitations may have come out further above their levels than the resolution."""

    @property
    def known(self) -> Sequence[Level]:
        return self.objective.known

    @property
    def threshold(self) -> float:
        """The mean below which a state is wanted: the kth lowest, which falls as states turn up."""
        means = sorted(mean for mean, _ in (*self.known, *self.found))
        return min(means[len(self.known) - 1], self.objective.ceiling)

    @property
    def room(self) -> int:
        """The most states that the solver is given. Within a wide margin some come out far above
        their levels and others do not, so their order says little."""
        return len(self.known) + 1 + SEARCH.most_above * self.has_wide_margin

    def run(self) -> None:
        """Search the tangent spaces of the known states, and then those of the intermediates."""
        passed = list[Intermediate]()
        floors = [] if self.objective.is_folded else valley_floors(self.known)
        if len(floors) > 1:
            self.objective = replace(self.objective, is_rugged=True)
            self._in_batches(self._kink_tasks(floors))
        # The best state first: what its excitations cost spares the others most of their spaces.
        last = WINDOW.references if self.objective.is_folded else None
        for levels in (self.known[:1], self.known[1:last]):
            self._in_batches(list(chain(*parallel.each(self._tasks, levels))))
            waiting, self.intermediates, first = self.intermediates, [], len(passed)
            for one in sorted(waiting, key=attrgetter("least_outcome")):
                alike = [other.level for other in passed if other.change == one.change]
                if one.least_outcome <= self.threshold and is_new(one.level, alike):
                    passed.append(one)
            self._in_batches([partial(Search._go_on, intermediate=x) for x in passed[first:]])
        if self.objective.has_rivals:
            self._in_batches(list(chain(*parallel.each(self._onward_tasks, self.found))))

    def _tasks(self, level: Level) -> list[Task]:
        """A task for each single transfer from a known state, and one for the pairs."""
        is_lowest = level is self.known[0] and not self.objective.is_folded
        possible = transfers(self.hamiltonian, level[1].charge, with_doubles=is_lowest)
        if not (chosen := [one for one in possible if self._is_worthwhile(level, one)]):
            return []
        reference = self._reference(*level)
        groups = [[one for one in chosen if len(one) > 1]]
        groups += [[one] for one in chosen if len(one) == 1]
        return [partial(Search._explore, reference=reference, chosen=g) for g in groups if g]

    def _kink_tasks(self, floors: list[Level]) -> list[Task]:
        """A task for each single transfer from each valley's left part and another's right."""
        tasks = list[Task]()
        for a, b in permutations(parallel.each(lambda level: self._reference(*level), floors), 2):
            bases = TangentBases(a.bases.lefts, b.bases.rights)
            joined = Reference(bases, np.inf, min(a.loss, b.loss))
            singles = self._singles(bases.sector)
            tasks += [partial(Search._explore, reference=joined, chosen=[x]) for x in singles]
        return tasks

    def _onward_tasks(self, level: Level) -> list[Task]:
        """Tasks that lead from a state just above the kth back to the sectors of the known. To
        shift a domain of a rival phase moves both its walls, and either move alone costs energy."""
        mean, state = level
        if not 0 < mean - self.threshold < SEARCH.detour * (self.threshold - self.known[0][0]):
            return []
        sectors = {known.charge for _, known in self.known}
        back = [x for x in self._singles(state.charge) if add(state.charge, x[0]) in sectors]
        if not back:
            return []
        reference = self._reference(*level)
        return [partial(Search._explore, reference=reference, chosen=[x]) for x in back]

    def _singles(self, sector: int) -> list[Transfer]:
        possible = transfers(self.hamiltonian, sector, with_doubles=False)
        return [one for one in possible if len(one) == 1]

    def _is_worthwhile(self, level: Level, transfer: Transfer) -> bool:
        """Whether the transfer's known cost leaves room for a wanted state. A second excitation of
        the same kind always does, as it may bind to the first and cost nothing."""
        if self.objective.is_folded:
            return len(transfer) == 1
        if self.objective.is_rugged and len(transfer) == 1:
            return True
        (ground, lowest), (energy, state), threshold = self.known[0], level, self.threshold
        again = add(state.charge, negate(lowest.charge))
        highest = ground + SEARCH.low_share * (threshold - ground) + self.objective.error + TIE
        cost = SEARCH.binding * self.costs.get(transfer, 0.0)
        if self._has_spin(state):  # the same change of Sz can then add any excitation
            cost = min(cost, SEARCH.binding * min(self.costs.values(), default=0.0))
        is_in_reach = energy <= highest and energy + cost <= threshold + self.objective.resolution
        return is_in_reach or (again != 0 and transfer == (again,))

    def _has_spin(self, state: State) -> bool:
        """Whether only highest members count, and an excitation can couple to this state's spin
        in several ways."""
        h = self.hamiltonian
        is_allowed = state.charge in h.symmetry.sectors
        return bool(h.lift) and not (is_allowed and h.symmetry.values(state.charge)["Sz"] == 0)

    def _operator(self, sector: int) -> Operator:
        """On the way to an allowed sector any member of a multiplet will do, so none is lifted."""
        h = self.hamiltonian
        is_on_the_way = h.lift and sector not in h.symmetry.sectors
        return h.bare.operator if is_on_the_way else self.objective.operator

    def _in_batches(self, tasks: list[Task]) -> None:
        """Run the tasks on copies of the search, and merge what the copies find."""
        size = 1 if self.objective.is_folded else SEARCH.batch
        for first in range(0, len(tasks), size):
            if self.objective.is_folded and self.is_undecided:
                return  # each further space would take as long, and settle nothing
            batch = tasks[first : first + size]
            copies = [
                replace(self, rng=rng, found=list(self.found), intermediates=[], spaces=0)
                for rng in self.rng.spawn(len(batch))
            ]
            costs = parallel.each(lambda pair: pair[0](pair[1]), zip(batch, copies, strict=True))
            new = [level for copy in copies for level in copy.found[len(self.found) :]]
            for level in sorted(new, key=itemgetter(0)):
                if is_new(level, self.found):
                    self.found.append(level)
            for copy, own in zip(copies, costs, strict=True):
                self.costs = own | self.costs
                self.intermediates += copy.intermediates
                self.spaces, self.bond = self.spaces + copy.spaces, max(self.bond, copy.bond)
                self.is_undecided |= copy.is_undecided
                self.has_wide_margin |= copy.has_wide_margin
            # Twice what the solver can take, since some are guards that it holds already.
            self.found = sorted(self.found, key=itemgetter(0))[: 2 * self.room]

    def _explore(self, reference: Reference, chosen: list[Transfer]) -> Costs:
        """Search these transfers' spaces. Their costs count only from the lowest state."""
        half, costs = cache(partial(self._lanczos, reference)), Costs()
        for one in chosen:
            if len(one) == 1:
                costs[one] = self._collect(reference, one[0]) - reference.mean
            else:
                first, second = self._pass_through(reference, one, list(map(half, one)))
                costs |= {one: first + second, (*one, 0): first, (*one, 1): second}
        return costs if reference.mean == self.known[0][0] else {}

    def _go_on(self, intermediate: Intermediate) -> Costs:
        if intermediate.least_outcome <= self.threshold:
            self._collect(self._reference(*intermediate.level), intermediate.change)
        return {}

    def _collect(self, reference: Reference, change: int) -> float:
        """Add the states that are one excitation away; return a lower bound on all there."""
        lanczos, is_folded = self._lanczos(reference, change), self.objective.is_folded
        resolution = self.objective.resolution + reference.loss
        sector = add(reference.bases.sector, change)
        known = self._levels_in(sector)
        energies, limit = [energy for energy, _ in known], self.threshold
        # An excitation comes out somewhat above its level; but a proof must lie inside the window.
        if not is_folded:
            seen = min(SEARCH.per_overshoot * lanczos.overshoot(energies), SEARCH.wide_margin)
            margin = SEARCH.wide_margin if self.objective.has_rivals else seen
            self.has_wide_margin |= margin > resolution
            limit, lanczos.most = limit + max(resolution, margin), self.room
        lanczos.resolve(limit, resolution)
        self.is_undecided |= lanczos.has_given_up
        hidden = [] if is_folded else lanczos.hidden(energies, limit)
        bond = max(reference.bases.bond, SEARCH.bonds[1])
        hidden = [(energy, self._without(known, state, bond)) for energy, state in hidden]
        self.found += lanczos.below(limit) + hidden
        own = [e for e, s in self.known if s.charge == sector and (change or e != reference.mean)]
        return min([lanczos.lower_bound, *own])

    def _pass_through(
        self, reference: Reference, transfer: Transfer, halves: list[TangentLanczos]
    ) -> list[float]:
        """Note the states that have one of two excitations, which are allowed only together.

        Returns a lower bound on the cost of each. Neither costs less than it does in the lowest
        state, or it would only undo one of the reference state's own.
        """
        margin = self.objective.resolution + reference.loss
        total = self.threshold + reference.mean + margin
        least = [reference.mean + self.costs.get((*transfer, side), -np.inf) for side in (0, 1)]
        resolve_sum(halves, total, least, margin)
        # Either may come first: take the one with fewer states.
        limits = [total - max(halves[other].ritz_values[0], least[other]) for other in (1, 0)]
        side = int(np.argmin([np.sum(halves[i].ritz_values <= limits[i]) for i in (0, 1)]))
        for level in halves[side].all_below(limits[side], margin):
            outcome = self.threshold + level[0] - limits[side]
            self.intermediates.append(Intermediate(level, transfer[1 - side], outcome))
        self.is_undecided |= any(half.has_given_up for half in halves)
        return [half.lower_bound - reference.mean for half in halves]

    def _reference(self, mean: float, state: State) -> Reference:
        """The state at the least bond that it can bear."""
        operator, bearable = self._operator(state.charge), self.objective.bearable_loss
        if state.bond > SEARCH.bonds[-1]:  # each cut of a large state would take long
            state = canonical(state, SEARCH.bonds[-1])
        for bond in SEARCH.bonds:
            cut = canonical(state, bond) if bond < state.bond else state
            loss = max(elements([cut], operator, cut)[0, 0].real - mean, 0.0)
            if loss < bearable or cut is state:
                break
        if self.objective.is_folded:  # a proof can allow for no loss
            self.is_undecided |= bool(loss >= bearable)
            return Reference(TangentBases.of(cut), mean)
        has_room = cut.bond * max(self.hamiltonian.dims) ** 2 <= SEARCH.wholly_expanded
        if self.objective.expansions:
            operator = self.objective.expansions(has_room, self._has_spin(state))
        return Reference(TangentBases.of(cut).expanded(operator, SEARCH.bonds[-1]), mean, loss)

    def _lanczos(self, reference: Reference, change: int) -> TangentLanczos:
        self.spaces, self.bond = self.spaces + 1, max(self.bond, reference.bases.bond)
        sector = add(reference.bases.sector, change)
        space = TangentSpace(reference.bases, change, self._operator(sector))
        known = [space.part(s) for _, s in self._levels_in(sector)]
        means = [mean for mean, _ in self.known]
        span = max(means) - (0 if self.objective.is_folded else min(means))
        weight = penalty_weight(span + reference.loss)
        steps = self.objective.max_steps
        return TangentLanczos(space, reference.loss, known, weight, self.rng, steps, self.room)

    def _levels_in(self, sector: int) -> list[Level]:
        return [level for level in (*self.known, *self.found) if level[1].charge == sector]

    def _without(self, known: list[Level], state: State, bond: int) -> State:
        """The state less its parts along the known ones, which no sweep could take away."""
        terms = [Term(-overlap(other, state), state.identity, other) for _, other in known]
        terms = [term for term in terms if abs(term.weight) ** 2 > SEARCH.partly_known[0]]
        return by_sketch([Term(1, state.identity, state), *terms], bond, self.rng).state or state


def is_new(level: Level, others: Sequence[Level], seen: float = SEARCH.seen) -> bool:
    """Whether it has less than this weight in the others. The nearest one mostly settles that."""
    mean, state = level
    nearest = [other for _, other in sorted(others, key=lambda other: abs(other[0] - mean))]
    first = weight_in(nearest[:1], state)
    return first < seen and first + weight_in(nearest[1:], state) < seen
