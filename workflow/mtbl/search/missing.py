"""States that may be missing among the k lowest, sought among excitations of those found.

A sweep moves an excitation only a short way. Here it is put anywhere at once, with each change of
charge that a site can make. Two far-apart excitations are reached in two steps: from a state that
was found and has one of them, or through a sector that is not itself allowed.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from mtbl import parallel
from mtbl.mps.compress import by_sketch, canonical
from mtbl.mps.frame import Frame
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements, overlap, weight_in
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.mps.tangent import Excitations
from mtbl.search import rules
from mtbl.search.probe import PARTLY, Probe
from mtbl.tensors.group import add, add_outer, negate, negated

BONDS = (12, 16, 24, 32, 48, 64)
LOSS_PER_SITE, LOSS_PER_MARGIN = 1e-4, 0.2
"""A state is cut to the first of those bonds that costs it less energy than either of these. Its
frame may then be widened up to the last."""
MARGIN = 0.05
"""How far above its level a single excitation may come out, in units of the local terms."""
SHARE_OF_GAP = 0.2
"""Or this share of the distance from the lowest state to the first unwanted one, if less: deep
levels, such as a molecule's core, make the local terms a poor measure."""
PARENTS = 2 / 3
"""Of the window. A state of two or three excitations is one more than a state this low."""
BINDING = 0.5
"""The share of an excitation's energy that it is taken to keep beside another."""
LADDER = 3
"""A site's state changes by at most so many places in its basis; a boson's would go on."""
WAVE = 6
"""So many searches run side by side. Later ones know what these have found."""
KEPT = 2
"""Times k + 1: the suspects that are kept, since some are states that the solver holds already."""
SEEN = 0.8
"""A suspect with this weight in earlier ones has been found before."""

Known = tuple[float, State]
Route = tuple[int, ...]
"""The changes of charge of one excitation, or of two."""
Costs = dict[Route, float]
"""By route; and by a route of two with the number of one of its halves."""
Errand = Callable[["Hunt"], Costs]


class Parent(NamedTuple):
    frame: Frame
    energy: float
    loss: float
    """The energy that it lost by being cut, and that its excitations lose too."""

    @property
    def sector(self) -> int:
        return self.frame.lefts.charge


class Halfway(NamedTuple):
    """A state in a sector that is not allowed."""

    level: Known
    change: int
    """What leads on from it."""
    reach: float
    """The lowest edge for which it matters."""


def margin(span: float) -> float:
    """For levels that reach this far above the lowest. A tenth of MARGIN is as fine as Lanczos can
    resolve in a few hundred steps."""
    return float(np.clip(SHARE_OF_GAP * span, MARGIN / 10, MARGIN))


@dataclass
class Hunt:
    """For the states below the highest of `found`, which is in ascending energy."""

    hamiltonian: Hamiltonian
    found: Sequence[Known]
    margin: float
    blur: float
    """The largest error of those energies."""
    rng: np.random.Generator
    suspects: list[Known] = field(default_factory=list)
    halfway: list[Halfway] = field(default_factory=list)
    costs: Costs = field(default_factory=dict)
    spaces: int = 0
    bond: int = 0
    is_undecided: bool = False

    @property
    def edge(self) -> float:
        """It falls as suspects turn up. They will call for another round, which starts afresh."""
        return sorted(energy for energy, _ in (*self.found, *self.suspects))[len(self.found) - 1]

    def run(self) -> None:
        passed: list[Halfway] = []
        for levels in (self.found[:1], self.found[1:]):
            self._in_waves(list(chain(*parallel.each(self._errands, levels))))
            waiting, self.halfway, first = self.halfway, [], len(passed)
            for one in sorted(waiting, key=attrgetter("reach")):
                alike = [other.level for other in passed if other.change == one.change]
                if one.reach <= self.edge and is_new(one.level, alike):
                    passed.append(one)
            self._in_waves([partial(Hunt._finish, halfway=one) for one in passed[first:]])

    def _errands(self, level: Known) -> list[Errand]:
        """The routes from a state that their known cost allows. Pairs share their halves.

        A second excitation of the same kind may bind to the first, and cost nothing. So that route
        is always taken, and from the lowest state both are made at once.
        """
        (ground, lowest), edge = self.found[0], self.edge
        energy, sector = level[0], level[1].charge
        is_low = energy <= ground + PARENTS * (edge - ground) + self.blur + rules.TIE
        again = add(sector, negate(lowest.charge))
        routes = [
            route
            for route in self._routes(sector, with_doubles=level is self.found[0])
            if (again and route == (again,))
            or (is_low and energy + BINDING * self.costs.get(route, 0.0) <= edge + self.margin)
        ]
        if not routes:
            return []
        parent = self._parent(*level)
        groups = [[route for route in routes if len(route) > 1]]
        groups += [[route] for route in routes if len(route) == 1]
        return [partial(Hunt._go, parent=parent, routes=group) for group in groups if group]

    def _in_waves(self, errands: list[Errand]) -> None:
        """Each errand works on a copy of the search, and what the copies find is merged."""
        for first in range(0, len(errands), WAVE):
            wave = errands[first : first + WAVE]
            scouts = [
                replace(self, rng=rng, suspects=list(self.suspects), halfway=[], spaces=0)
                for rng in self.rng.spawn(len(wave))
            ]
            costs = parallel.each(lambda pair: pair[0](pair[1]), zip(wave, scouts, strict=True))
            new = [suspect for scout in scouts for suspect in scout.suspects[len(self.suspects) :]]
            for suspect in sorted(new, key=itemgetter(0)):
                if is_new(suspect, self.suspects):
                    self.suspects.append(suspect)
            for scout, own in zip(scouts, costs, strict=True):
                self.costs, self.halfway = own | self.costs, self.halfway + scout.halfway
                self.spaces, self.bond = self.spaces + scout.spaces, max(self.bond, scout.bond)
                self.is_undecided |= scout.is_undecided
            self.suspects = sorted(self.suspects, key=itemgetter(0))[: KEPT * (len(self.found) + 1)]

    def _go(self, parent: Parent, routes: list[Route]) -> Costs:
        """Returns a floor for the cost of each route and each half, if from the lowest state."""
        half, costs = cache(partial(self._probe, parent)), Costs()
        for route in routes:
            if len(route) == 1:
                costs[route] = self._collect(parent, route[0]) - parent.energy
            else:
                floors = self._through(parent, route, [half(change) for change in route])
                costs |= {route: sum(floors), (*route, 0): floors[0], (*route, 1): floors[1]}
        return costs if parent.energy == self.found[0][0] else {}

    def _finish(self, halfway: Halfway) -> Costs:
        if halfway.reach <= self.edge:
            self._collect(self._parent(*halfway.level), halfway.change)
        return {}

    def _collect(self, parent: Parent, change: int) -> float:
        """Add the suspects one excitation away; return a floor for all that lie there."""
        probe, margin = self._probe(parent, change), self.margin + parent.loss
        limit, sector = self.edge + margin, add(parent.sector, change)
        known = self._known_in(sector)
        probe.resolve(limit, margin)
        self.is_undecided |= probe.has_given_up
        energies = [energy for energy, _ in known]
        bond = max(parent.frame.bond, BONDS[1])
        hidden = [(e, self._without(known, x, bond)) for e, x in probe.hidden(energies, limit)]
        self.suspects += probe.below(limit, most=len(self.found) + 1) + hidden
        own = [e for e, s in self.found if s.charge == sector and (change or e != parent.energy)]
        return min([probe.floor, *own])

    def _through(self, parent: Parent, route: Route, probes: list[Probe]) -> list[float]:
        """Note the states that have one of two excitations, which are allowed only together.

        Returns a floor for the cost of each. Neither costs less than it does in the lowest state,
        or it would only undo one of the parent's own.
        """
        margin = self.margin + parent.loss
        total = self.edge + parent.energy + margin
        least = [parent.energy + self.costs.get((*route, side), -np.inf) for side in (0, 1)]
        _resolve_together(probes, total, least, margin)
        # Either may come first: take the one with fewer states.
        limits = [total - max(probes[other].values[0], least[other]) for other in (1, 0)]
        side = int(np.argmin([np.sum(p.values <= x) for p, x in zip(probes, limits, strict=True)]))
        levels = probes[side].all_below(limits[side], margin, most=len(self.found) + 1)
        self.is_undecided |= any(probe.has_given_up for probe in probes)
        self.halfway += [
            Halfway(x, route[1 - side], self.edge + x[0] - limits[side]) for x in levels
        ]
        return [probe.floor - parent.energy for probe in probes]

    def _parent(self, energy: float, state: State) -> Parent:
        h = self.hamiltonian.operator
        bearable = max(LOSS_PER_SITE * len(state), LOSS_PER_MARGIN * self.margin)
        for bond in BONDS:
            cut = canonical(state, bond) if bond < state.bond else state
            loss = max(elements([cut], h, cut)[0, 0].real - energy, 0.0)
            if loss < bearable or cut is state:
                break
        return Parent(Frame.of(cut).widened(h, BONDS[-1]), energy, loss)

    def _probe(self, parent: Parent, change: int) -> Probe:
        known = [state for _, state in self._known_in(add(parent.sector, change))]
        lift = rules.lift(self.found[-1][0] - self.found[0][0] + parent.loss)
        self.spaces, self.bond = self.spaces + 1, max(self.bond, parent.frame.bond)
        space = Excitations(parent.frame, change, self.hamiltonian.operator)
        return Probe(space, parent.loss, list(map(space.part, known)), lift, self.rng)

    def _known_in(self, sector: int) -> list[Known]:
        return [level for level in (*self.found, *self.suspects) if level[1].charge == sector]

    def _without(self, known: list[Known], state: State, bond: int) -> State:
        """The state less its parts along the known ones, which no sweep could take away."""
        terms = [Term(-overlap(other, state), state.identity, other) for _, other in known]
        terms = [term for term in terms if abs(term.weight) ** 2 > PARTLY[0]]
        return by_sketch([Term(1, state.identity, state), *terms], bond, self.rng).state or state

    def _routes(self, sector: int, with_doubles: bool) -> list[Route]:
        """To the allowed sectors. A pair must move a charge that H moves, between two sites."""
        h = self.hamiltonian
        allowed = h.symmetry.sectors
        changes = Counter(change for local in h.symmetry.local for change in local_changes(local))
        single = [change for change in sorted(changes) if add(sector, change) in allowed]
        moved = {change for site in h.operator.sites for change in site.right.tolist()}
        halves = sorted(c for c in changes.keys() & moved if changes[c] > 1 and c not in single)
        pairs = [
            (first, second)
            for at, first in enumerate(halves)
            for second in halves[at:]
            if add(add(sector, first), second) in allowed
        ]
        if with_doubles:
            doubles = {add(c, c) for c in changes.keys() & moved if changes[c] > 1} - changes.keys()
            single += [change for change in sorted(doubles) if add(sector, change) in allowed]
        return [*((change,) for change in single), *pairs]


def _resolve_together(
    probes: list[Probe], total: float, least: list[float], resolution: float
) -> None:
    """Each up to what the other leaves of `total`."""
    while True:
        limits = [total - max(probes[other].floor, least[other]) for other in (1, 0)]
        pairs = zip(probes, limits, strict=True)
        behind = [probe for probe, limit in pairs if not probe.has_resolved(limit, resolution)]
        if not behind:
            return
        max(behind, key=lambda probe: probe.values[0] - probe.floor).advance()


def is_new(level: Known, others: Sequence[Known], seen: float = SEEN) -> bool:
    """Whether it has less than this weight in the others. The nearest one mostly settles that."""
    energy, state = level
    nearest = [other for _, other in sorted(others, key=lambda other: abs(other[0] - energy))]
    first = weight_in(nearest[:1], state)
    return first < seen and first + weight_in(nearest[1:], state) < seen


def local_changes(local: np.ndarray) -> set[int]:
    differences = add_outer(local, negated(local)).reshape(len(local), len(local))
    places = np.arange(len(local))
    return set(differences[np.abs(places[:, None] - places) <= LADDER].tolist())
