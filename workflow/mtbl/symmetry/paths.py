"""Counting the basis states of a chain by the charges that they have up to each bond."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mtbl.errors import InputError
from mtbl.tensors.group import add_outer, negated

FOLLOWED = 200
"""Charges followed at each bond on the way to a sector, around those of an evenly filled chain."""
WIDEST = 10**6
PLENTY = np.log(1e6)
"""A window that leaves this many of a sector's states hides nothing that a solver would miss."""


class Reached(NamedTuple):
    """The charges that the sites to the left of a bond can have."""

    labels: np.ndarray
    """Packed, ascending."""
    points: np.ndarray
    """A row of integers for each; cyclic ones are not reduced."""
    logs: np.ndarray
    """The logarithm of the number of basis states with each."""


class Routes(NamedTuple):
    """At each bond: the charges on the way to a sector, and the log of the states on each side."""

    labels: list[np.ndarray]
    from_left: list[np.ndarray]
    from_right: list[np.ndarray]


class Paths:
    def __init__(
        self, tables: Sequence[np.ndarray], local: Sequence[np.ndarray], moduli: np.ndarray
    ) -> None:
        """For each site, a row of charges for each basis state, and the same packed."""
        self.tables, self.local, self.moduli = tables, local, moduli
        nothing = [0 * moduli]
        self.lowest = np.cumsum(nothing + [table.min(axis=0) for table in tables], axis=0)
        self.highest = np.cumsum(nothing + [table.max(axis=0) for table in tables], axis=0)
        strides = [np.gcd.reduce(table - table.min(axis=0)) for table in reversed(tables)]
        self.strides = np.gcd.accumulate([moduli, *strides])[::-1]
        """At each bond, the step in which the sites to its right change each charge; 0 if none."""

    def forward(self, fixed: Mapping[int, int], window: int = 0) -> Iterator[Reached]:
        """Bond by bond, what may still end with the `fixed` values in these columns.

        A `window` keeps only so many at each bond, and needs all columns fixed.
        """
        columns, ends = np.array(list(fixed), int), np.array(list(fixed.values()), np.int64)
        is_u1 = self.moduli[columns] == 0
        lowest, highest = self.lowest[:, columns], self.highest[:, columns]
        most, least = ends - lowest[-1] + lowest, ends - highest[-1] + highest
        even = lowest + (highest - lowest) * (ends - lowest[-1]) / (highest - lowest)[-1].clip(1)
        strides = self.strides[:, columns]
        strides[strides == 0] = 1  # the bounds then leave one value
        here = Reached(np.zeros(1, np.int64), 0 * self.lowest[:1], np.zeros(1))
        yield here
        for bond, (table, local) in enumerate(zip(self.tables, self.local, strict=True), 1):
            labels, logs, (state, parent) = _step(here.labels, here.logs, local)
            here = Reached(labels, here.points[parent] + table[state], logs)
            if fixed:
                points = here.points[:, columns]
                is_within = ~is_u1 | (least[bond] <= points) & (points <= most[bond])
                is_open = is_within & ((most[bond] - points) % strides[bond] == 0)
                (kept,) = is_open.all(axis=1).nonzero()
                if 0 < window < len(kept):
                    distances = np.linalg.norm((points[kept] - even[bond]) * is_u1, axis=1)
                    kept = np.sort(kept[np.argsort(distances, kind="stable")[:window]])
                here = Reached(*(part[kept] for part in here))
            yield here
            if not len(here.labels):
                return

    def routes(self, point: np.ndarray) -> Routes | None:
        """The ways to the sector with these charges; None if it has no state."""
        window = FOLLOWED << min(int(np.count_nonzero(self.moduli)), 3)
        while window <= WIDEST:
            bonds = [(r.labels, r.logs) for r in self.forward(dict(enumerate(point)), window)]
            is_whole = max(len(labels) for labels, _ in bonds) < window
            if is_whole or (bonds[-1][1] > PLENTY).any():
                return self._backward(bonds) if len(bonds[-1][0]) else None
            window *= 8
        raise InputError("sector fixes too many charges that span the whole chain")

    def _backward(self, bonds: list[tuple[np.ndarray, np.ndarray]]) -> Routes:
        routes = Routes([], [], [])
        reached, logs = bonds[-1][0], np.zeros(1)
        for bond, (labels, from_left) in reversed(list(enumerate(bonds))):
            both, i, j = np.intersect1d(labels, reached, True, return_indices=True)
            for part, values in zip(routes, (both, from_left[i], logs[j]), strict=True):
                part.insert(0, values)
            reached, logs, _ = _step(both, logs[j], negated(self.local[bond - 1]))
        return routes


def _step(
    labels: np.ndarray, logs: np.ndarray, by: np.ndarray
) -> tuple[np.ndarray, np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """The distinct sums, their counts, and for each the indices in `by` and `labels` of one."""
    sums = add_outer(by, labels)
    order = sums.argsort(kind="stable")
    sums = sums[order]
    (firsts,) = np.append(True, sums[1:] != sums[:-1]).nonzero()
    counts = np.logaddexp.reduceat(logs[order % len(labels)], firsts)
    return sums[firsts], counts, np.divmod(order[firsts], len(labels))
