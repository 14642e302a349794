"""The textbook sweep, which replaces one or two tensors at a time and splits them by SVD.

Linear solves, plain DMRG and the bundled baselines differ only in their local update. See
Schollwoeck, Ann. Phys. 326, 96 (2011), sections 4.5 and 6.3.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.mps.state import State, mirror
from mtbl.tensors.contract import OperatorSite, apply_site, close_right, multiply, project
from mtbl.tensors.decompose import NEGLIGIBLE, columns, dominant_basis, spanning_basis, together
from mtbl.tensors.dense.vectors import norm
from mtbl.tensors.group import add_outer
from mtbl.tensors.tensor import NEUTRAL, Tensor, as_matrix, fuse, transpose


class Term(NamedTuple):
    """weight * operator |state>, never formed."""

    weight: complex
    operator: Operator
    state: State

    @property
    def mirrored(self) -> "Term":
        return Term(self.weight, self.operator.mirrored, self.state.mirrored)


class LocalProblem(NamedTuple):
    """What an update gets to see of the sites that it replaces."""

    sites: list[int]
    """The places of those sites on the chain, in the order of the sweep."""
    centres: list[Tensor]
    """One for each state. Two sites make one tensor, whose middle index is (second, first)."""
    operator: tuple[Tensor, OperatorSite, Tensor] | None
    """The effective operator: the left environment, the MPO there and the right environment."""
    terms: list[np.ndarray]
    """The sweeper's terms, projected on the space of a centre's data."""

    def apply(self, data: np.ndarray) -> np.ndarray:
        """The effective operator times a centre with these numbers."""
        assert self.operator is not None
        left, site, right = self.operator
        return close_right(apply_site(left, self.centres[0]._replace(data=data), site), right)


LocalUpdate = Callable[[LocalProblem], np.ndarray]
"""Gives the new centre's data; for several states, a row for each."""


class Sweeper:
    """A changing state psi, with the environments of <psi|operator|psi> and each <psi|term>.

    `start` has its orthogonality centre on `site`. Several states that differ only in that tensor,
    a bundle, are swept together if `centres` lists them. The centre only ever moves to the right;
    to go back, the chain is mirrored.
    """

    def __init__(
        self,
        start: State,
        operator: Operator | None,
        terms: Sequence[Term] = (),
        site: int = 0,
        centres: Sequence[Tensor] = (),
    ) -> None:
        self.tensors, self.centres = list(start.tensors), list(centres) or [start.tensors[site]]
        self.operator, self.terms, self.site, self.is_mirrored = operator, list(terms), site, False
        own = [Term(1, operator, start)] if operator else []
        after = len(start) - 1 - site
        self._left = [left_environments(start, term, site) for term in (*terms, *own)]
        self._right = [left_environments(start.mirrored, t.mirrored, after) for t in (*terms, *own)]

    def states(self) -> list[State]:
        """The states as they are now: right-canonical after whole passes there and back."""
        before, after = self.tensors[: self.site], self.tensors[self.site + 1 :]
        chains = [[*before, centre, *after] for centre in self.centres]
        return [State(mirror(chain) if self.is_mirrored else chain) for chain in chains]

    def run(self, update: LocalUpdate, width: int, max_bond: int | None) -> None:
        """Pass on to the end of the chain, `width` sites at a time, and turn round."""
        for _ in range(self.site, len(self.tensors) - width + 1):
            self.advance(update, width, max_bond)
        self.turn()

    def advance(
        self, update: LocalUpdate, width: int, max_bond: int | None, negligible: float = NEGLIGIBLE
    ) -> None:
        """Update `width` sites from the centre on, and move the centre to the next site, if any."""
        site, problem = self.site, self.local_problem(width)
        rows = np.atleast_2d(update(problem))
        self.centres = [problem.centres[0]._replace(data=row / (norm(row) or 1.0)) for row in rows]
        if site == len(self.tensors) - 1:
            return
        basis = self._split(width, max_bond, negligible)
        kets = [(term.operator, term.state.tensors[site]) for term in self.terms]
        kets += [(self.operator, self.tensors[site])] if self.operator else []
        for left, right, (operator, ket) in zip(self._left, self._right, kets, strict=True):
            left.append(project(basis, apply_site(left[-1], ket, operator.sites[site])))
            right.pop()
        self.site += 1

    def turn(self) -> None:
        self.tensors[self.site] = self.centres[0]
        self.tensors, self.centres = mirror(self.tensors), list(map(transpose, self.centres))
        self.operator = self.operator and self.operator.mirrored
        self.terms = [term.mirrored for term in self.terms]
        self._left, self._right = self._right, self._left
        self.site, self.is_mirrored = len(self.tensors) - 1 - self.site, not self.is_mirrored

    def local_problem(self, width: int) -> LocalProblem:
        site, end, last = self.site, self.site + width, len(self.tensors) - 1
        centres = [_joined(centre, *self.tensors[site + 1 : end]) for centre in self.centres]
        terms = []
        for term, left, right in zip(self.terms, self._left, self._right, strict=False):
            ket = _joined(*term.state.tensors[site:end])
            partial = apply_site(left[-1], ket, _sites(term.operator, width)[site])
            terms.append(term.weight * close_right(partial, right[-width]))
        effective = None
        if self.operator:
            here = _sites(self.operator, width)[site]
            effective = self._left[-1][-1], here, self._right[-1][-width]
        places = [last - i if self.is_mirrored else i for i in range(site, end)]
        return LocalProblem(places, centres, effective, terms)

    def _split(self, width: int, max_bond: int | None, negligible: float) -> Tensor:
        """Leave an isometry at the centres' site and return it; the rest of them moves on."""
        here, following = self.centres[0], self.tensors[self.site + 1]
        if width == 1:
            physical, blocks = here.mid, list(map(as_matrix, self.centres))
        else:
            physical = self.tensors[self.site].mid
            legs = fuse(here.left, physical), following.mid, following.right
            blocks = [Tensor(*legs, centre.data) for centre in self.centres]
        matrix = reduce(together, map(columns, blocks))
        basis = dominant_basis(matrix, max_bond, negligible) if max_bond else spanning_basis(matrix)
        self.tensors[self.site] = Tensor(here.left, physical, basis.right, basis.data)
        rests = [project(basis, block) for block in blocks]
        for rest in rests:
            rest.data[:] /= norm(rest.data) or 1.0
        self.centres = [multiply(rest, following) for rest in rests] if width == 1 else rests
        return basis


def _sites(operator: Operator, width: int) -> list[OperatorSite]:
    return operator.sites if width == 1 else operator.pairs


def _joined(first: Tensor, second: Tensor | None = None) -> Tensor:
    if second is None:
        return first
    mid = add_outer(second.mid, first.mid)
    return Tensor(first.left, mid, second.right, multiply(as_matrix(first), second).data)


def left_environments(bra: State, term: Term, last: int) -> list[Tensor]:
    """The environment of <bra|operator|state> to the left of each site up to `last`."""
    environments = [term.state.boundary()]
    sites = zip(bra.tensors[:last], term.operator.sites, term.state.tensors, strict=False)
    for (_, _, right, data), site, ket in sites:
        partial = apply_site(environments[-1], ket, site)
        environments.append(project(Tensor(partial.left, NEUTRAL, right, data), partial))
    return environments
