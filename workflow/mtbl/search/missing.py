"""States that may be missing among the k lowest, sought among excitations of those found.

A sweep moves an excitation only a short way. Here it is put anywhere at once, with each change of
charge that a site can make. Two far-apart excitations are reached in two steps: from a state that
was found and has one of them, or through a sector that is not itself allowed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.state import State
from mtbl.mps.tangent import Excitations
from mtbl.search.probe import Probe
from mtbl.tensors.group import add, add_outer, negated

BONDS = (16, 32, 64)
"""A state is cut to the first of these that costs it less than MARGIN in energy."""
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

Known = tuple[float, State]
Route = tuple[int, ...]
"""The changes of charge of one excitation, or of two."""


class Parent(NamedTuple):
    state: State
    loss: float
    """The energy that it lost by being cut, and that its excitations lose too."""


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
    rng: np.random.Generator
    suspects: list[Known] = field(default_factory=list)
    spaces: int = 0
    bond: int = 0
    is_undecided: bool = False

    def run(self) -> None:
        ground, edge = self.found[0][0], self.found[-1][0]
        costs = self._expand(self.found[0], {})
        for energy, state in self.found[1:]:
            if energy <= ground + PARENTS * (edge - ground) + self.margin:
                self._expand((energy, state), costs)
        self.suspects.sort(key=lambda suspect: suspect[0])

    def _expand(self, level: Known, costs: dict[Route, float]) -> dict[Route, float]:
        """Search each route from a state that its known cost allows; return the least costs."""
        energy, edge = level[0], self.found[-1][0]
        parent, least = self._parent(*level), dict[Route, float]()
        half = cache(partial(self._probe, parent))
        for route in self._routes(level[1].charge):
            if energy + BINDING * costs.get(route, 0.0) > edge + self.margin:
                continue
            if len(route) == 1:
                least[route] = self._collect(parent, route[0], energy) - energy
            else:
                probes = [half(change) for change in route]
                least[route] = self._through(parent, energy, route, probes)
        return least

    def _collect(self, parent: Parent, change: int, energy: float | None = None) -> float:
        """Add the suspects one excitation away; return a floor for all that lie there."""
        probe, margin = self._probe(parent, change), self.margin + parent.loss
        edge = self.found[-1][0]
        while not probe.has_resolved(edge + margin, margin):
            probe.advance()
        self.is_undecided |= probe.has_given_up
        self.suspects += probe.below(edge + margin)
        sector = add(parent.state.charge, change)
        own = [e for e, s in self.found if s.charge == sector and (change or e != energy)]
        return min([probe.floor, *own])

    def _through(self, parent: Parent, energy: float, route: Route, probes: list[Probe]) -> float:
        """Two excitations that are allowed only together; returns a floor for their cost."""
        margin = self.margin + parent.loss
        total = self.found[-1][0] + energy + margin
        while True:
            limits = [total - other.floor for other in probes[::-1]]
            behind = [
                p
                for p, limit in zip(probes, limits, strict=True)
                if not p.has_resolved(limit, margin)
            ]
            if not behind:
                break
            max(behind, key=lambda probe: probe.doubt).advance()
        self.is_undecided |= any(probe.has_given_up for probe in probes)
        # Either may come first: take the one with fewer states.
        limits = [total - other.values[0] for other in probes[::-1]]
        side = int(np.argmin([np.sum(p.values <= x) for p, x in zip(probes, limits, strict=True)]))
        for halfway in probes[side].below(limits[side])[: len(self.found)]:
            self._collect(self._parent(*halfway), route[1 - side])
        return sum(probe.floor - energy for probe in probes)

    def _parent(self, energy: float, state: State) -> Parent:
        for bond in BONDS:
            cut = canonical(state, bond)
            loss = max(elements([cut], self.hamiltonian.operator, cut)[0, 0].real - energy, 0.0)
            if loss < self.margin or bond >= state.bond:
                break
        self.bond = max(self.bond, cut.bond)
        return Parent(cut, loss)

    def _probe(self, parent: Parent, change: int) -> Probe:
        sector = add(parent.state.charge, change)
        known = [state for _, state in (*self.found, *self.suspects) if state.charge == sector]
        lift = 2 * (self.found[-1][0] - self.found[0][0] + parent.loss) + 1
        self.spaces += 1
        space = Excitations(parent.state, change)
        return Probe(self.hamiltonian.operator, space, parent.loss, known, lift, self.rng)

    def _routes(self, sector: int) -> list[Route]:
        """To the allowed sectors. A pair must move a charge that H moves, between two sites."""
        h = self.hamiltonian
        allowed = h.symmetry.sectors
        changes = Counter(change for local in h.symmetry.local for change in _changes(local))
        single = [change for change in sorted(changes) if add(sector, change) in allowed]
        moved = {change for site in h.operator.sites for change in site.right.tolist()}
        halves = sorted(c for c in changes.keys() & moved if changes[c] > 1 and c not in single)
        pairs = [
            (first, second)
            for at, first in enumerate(halves)
            for second in halves[at:]
            if add(add(sector, first), second) in allowed
        ]
        return [*((change,) for change in single), *pairs]


def _changes(local: np.ndarray) -> set[int]:
    differences = add_outer(local, negated(local)).reshape(len(local), len(local))
    places = np.arange(len(local))
    return set(differences[np.abs(places[:, None] - places) <= LADDER].tolist())
