"""The changes of charge by which excitations lead from one sector to the allowed ones."""

from collections import Counter

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.search.tuning import SEARCH
from mtbl.tensors.group import add, add_outer, negated

Transfer = tuple[int, ...]
"""The change of charge of one excitation, or of each of two."""


def transfers(h: Hamiltonian, sector: int, with_doubles: bool) -> list[Transfer]:
    """The transfers that one site can make; and the pairs that take a charge off one site and put
    it on another, if H moves that charge. A double is two such changes that are bound together,
    as in an exciton: it may lie far below the two apart."""
    allowed = h.symmetry.sectors
    changes = Counter(change for local in h.symmetry.local for change in _local_changes(local))
    singles = [change for change in sorted(changes) if add(sector, change) in allowed]
    on_bonds = {change for site in h.operator.sites for change in site.right.tolist()}
    moved = sorted(change for change in on_bonds if changes[change] > 1)
    halves = [change for change in moved if change not in singles]
    pairs = [
        (first, second)
        for at, first in enumerate(halves)
        for second in halves[at:]
        if add(add(sector, first), second) in allowed
    ]
    if with_doubles:
        parts = on_bonds & changes.keys() - set(singles)
        doubles = {add(x, x) for x in moved} | {add(x, y) for x in parts for y in parts}
        doubles -= changes.keys()
        singles += [change for change in sorted(doubles) if add(sector, change) in allowed]
    return [*((change,) for change in singles), *pairs]


def _local_changes(local: np.ndarray) -> set[int]:
    differences = add_outer(local, negated(local)).reshape(len(local), len(local))
    places = np.arange(len(local))
    return set(differences[np.abs(places[:, None] - places) <= SEARCH.ladder].tolist())
