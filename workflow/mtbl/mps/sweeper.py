"""Sweeps that replace one or two tensors at a time: the frame of linear solves and plain DMRG."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.mps.state import State, mirror
from mtbl.tensors.contract import OperatorSite, apply_site, attach, multiply, project
from mtbl.tensors.decompose import NEGLIGIBLE, columns, dominant_basis, spanning_basis
from mtbl.tensors.group import add_outer
from mtbl.tensors.tensor import NEUTRAL, Tensor, as_matrix, fuse
from mtbl.tensors.vectors import norm


class Term(NamedTuple):
    """weight * operator |state>, never formed."""

    weight: complex
    operator: Operator
    state: State

    @property
    def mirrored(self) -> "Term":
        return Term(self.weight, self.operator.mirrored, self.state.mirrored)


class LocalOperator(NamedTuple):
    """An MPO restricted to the tensors being replaced."""

    left: Tensor
    site: OperatorSite
    right: Tensor


class LocalProblem(NamedTuple):
    centre: Tensor
    operator: LocalOperator | None
    terms: list[np.ndarray]
    """The sweeper's terms, projected on the space of the centre's data."""

    def apply(self, data: np.ndarray) -> np.ndarray:
        assert self.operator is not None
        left, site, right = self.operator
        return attach(apply_site(left, Tensor(*self.centre[:3], data), site), right)


Update = Callable[[LocalProblem], np.ndarray]


class Sweeper:
    """A changing state psi, with the environments of <psi|operator|psi> and each <psi|term>."""

    def __init__(self, start: State, operator: Operator | None, terms: Sequence[Term]) -> None:
        self.tensors = list(start.tensors)
        self.operator = operator
        self.terms = list(terms)
        self.is_mirrored = False
        self.norm = 1.0
        """Of the latest update; the tensors themselves are kept normalised."""
        self._ahead = [left_environments(start.mirrored, term.mirrored) for term in terms]
        if operator is not None:
            self._own_ahead = left_environments(start.mirrored, Term(1, operator, start).mirrored)

    def state(self) -> State:
        """The state, right-canonical after an even number of passes."""
        return State(mirror(self.tensors) if self.is_mirrored else self.tensors)

    def run(self, update: Update, width: int, max_bond: int | None) -> None:
        """Pass along the chain, `width` sites at a time, and turn round."""
        tensors, operator, length = self.tensors, self.operator, len(self.tensors)
        own = [State(tensors).boundary()]
        behind = [[term.state.boundary()] for term in self.terms]
        for site in range(length - width + 1):
            far = length - site - width
            centre = _joined(tensors, site, width)
            images = self._images(behind, site, width)
            terms = [
                term.weight * attach(image, ahead[far])
                for term, image, ahead in zip(self.terms, images, self._ahead, strict=True)
            ]
            local = None
            if operator is not None:
                local = LocalOperator(own[-1], _sites(operator, width)[site], self._own_ahead[far])
            data = update(LocalProblem(centre, local, terms))
            self.norm = norm(data)
            solved = Tensor(*centre[:3], data / (self.norm or 1.0))
            if site == length - 1:
                tensors[site] = solved
                break
            basis = self._split(site, width, solved, max_bond)
            if width == 2:
                images = self._images(behind, site, 1)
            for environments, image in zip(behind, images, strict=True):
                environments.append(project(basis, image))
            if operator is not None:
                own.append(project(basis, apply_site(own[-1], tensors[site], operator.sites[site])))
        self.tensors, self._ahead, self._own_ahead = mirror(tensors), behind, own
        self.operator = operator and operator.mirrored
        self.terms = [term.mirrored for term in self.terms]
        self.is_mirrored = not self.is_mirrored

    def _images(self, behind: list[list[Tensor]], site: int, width: int) -> list[Tensor]:
        return [
            apply_site(left[-1], _joined(ket.tensors, site, width), _sites(operator, width)[site])
            for (_, operator, ket), left in zip(self.terms, behind, strict=True)
        ]

    def _split(self, site: int, width: int, solved: Tensor, max_bond: int | None) -> Tensor:
        """Leave an isometry at `site`, move the rest of the centre on, and return the isometry."""
        here, following = self.tensors[site : site + 2]
        if width == 1:
            block = as_matrix(solved)
        else:
            fused = fuse(here.left, here.mid)
            block = Tensor(fused, following.mid, following.right, solved.data)
        matrix = columns(block)
        basis = dominant_basis(matrix, max_bond, NEGLIGIBLE) if max_bond else spanning_basis(matrix)
        rest = project(basis, block)
        self.tensors[site] = Tensor(here.left, here.mid, basis.right, basis.data)
        rest.data[:] /= norm(rest.data) or 1.0
        self.tensors[site + 1] = multiply(rest, following) if width == 1 else rest
        return basis


def _sites(operator: Operator, width: int) -> list[OperatorSite]:
    return operator.sites if width == 1 else operator.pairs


def _joined(tensors: Sequence[Tensor], site: int, width: int) -> Tensor:
    if width == 1:
        return tensors[site]
    first, second = tensors[site : site + 2]
    mid = add_outer(second.mid, first.mid)
    return Tensor(first.left, mid, second.right, multiply(as_matrix(first), second).data)


def left_environments(bra: State, term: Term) -> list[Tensor]:
    """The environment of <bra|operator|state> to the left of each site."""
    environments = [term.state.boundary()]
    sites = zip(bra.tensors[:-1], term.operator.sites, term.state.tensors, strict=False)
    for (_, _, right, data), site, ket in sites:
        image = apply_site(environments[-1], ket, site)
        environments.append(project(Tensor(image.left, NEUTRAL, right, data), image))
    return environments
