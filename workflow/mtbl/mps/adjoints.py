"""Indices of an MPO's bond whose left parts are each other's adjoints, such as S+ and S-.

In a mean, the environment of the one is the adjoint of that of the other.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mtbl.tensors.contract import OperatorSite

Place = tuple[int, int, int]
"""Of an entry: the left bond, the column and the row."""
PROPORTIONAL = 1e-14
"""Two lists of an operator's numbers whose ratios agree to this differ only by a factor."""


class Adjoint(NamedTuple):
    """An index's left part is `factor` times the adjoint of that of its `partner`."""

    partner: int
    factor: complex


def repeated_indices(sites: Sequence[OperatorSite]) -> Iterator[dict[int, Adjoint]]:
    """On each site's right bond, those whose partner is an earlier one. The last bond has none."""
    adjoints = {0: Adjoint(0, 1)}
    for site in sites[:-1]:
        adjoints = _after(site, adjoints)
        copies = {v: own for v, own in adjoints.items() if own.partner < v}
        yield {v: own for v, own in copies.items() if own.partner not in copies}
    yield {}


def _after(site: OperatorSite, before: dict[int, Adjoint]) -> dict[int, Adjoint]:
    """Those on the right bond that follow from those on the left, entry for entry."""
    columns = dict[int, dict[Place, complex]]()
    for (w, column, v, row), value in zip(site.entries.tolist(), site.values.tolist(), strict=True):
        columns.setdefault(v, {})[w, column, row] = value
    by_pattern, found = dict[frozenset[Place], list[int]](), dict[int, Adjoint]()
    for v, own in columns.items():
        by_pattern.setdefault(frozenset(own), []).append(v)
    for v, own in columns.items():
        if any(w not in before for w, _, _ in own):
            continue
        turned = dict[Place, complex]()
        for (w, column, row), value in own.items():
            key = before[w].partner, row, column
            turned[key] = turned.get(key, 0) + value * before[w].factor
        for other in by_pattern.get(frozenset(turned), ()):
            ratio, *rest = (x / columns[other][key].conjugate() for key, x in turned.items())
            if all(abs(x - ratio) <= PROPORTIONAL * abs(ratio) for x in rest):
                found.setdefault(v, Adjoint(other, ratio))
    return found
