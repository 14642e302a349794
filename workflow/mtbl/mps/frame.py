"""Bases for the two sides of each bond of a state, wide enough for its excitations.

An excitation leans on states that the state itself hardly needs, or not at all: a flipped spin just
left of a bond, say, that H couples to the right. Those are what the parts of H's terms that lie on
one side make of the state, so the bases hold them beside its Schmidt states.
"""

from typing import NamedTuple

from mtbl.mps.compress import refit
from mtbl.mps.operator import Operator
from mtbl.mps.state import State, mirror
from mtbl.mps.sweeper import Term
from mtbl.tensors.contract import apply_site, multiply, project
from mtbl.tensors.decompose import columns, dominant_basis, together
from mtbl.tensors.environments import as_basis
from mtbl.tensors.tensor import Tensor

NEEDED = 0.05
"""The amplitude from which a direction is added, beside the largest Schmidt value. To leave one out
costs an excitation about its square, in units of the local terms."""
SECONDARY = 1e-3
"""The weight of those directions in the SVD, so small that the state's own come first."""


class Frame(NamedTuple):
    """The state twice, left- and right-canonical. Once widened, each has its own added states."""

    lefts: State
    rights: State

    @classmethod
    def of(cls, state: State) -> "Frame":
        """Of a right-canonical state, with its Schmidt states alone."""
        lefts = refit([Term(1, state.identity, state)], backwards=False).state
        assert lefts is not None
        return cls(lefts, state)

    def widened(self, h: Operator, max_bond: int) -> "Frame":
        rights = _widened(self.lefts.mirrored, h.mirrored, max_bond)
        return Frame(State(_widened(self.rights, h, max_bond)), State(mirror(rights)))

    @property
    def bond(self) -> int:
        return max(self.lefts.bond, self.rights.bond)


def _widened(state: State, h: Operator, max_bond: int) -> list[Tensor]:
    """Left-canonical tensors for a right-canonical state."""
    tensors, environment = list[Tensor](), state.boundary(SECONDARY)
    centre = state.tensors[0]
    for tensor, following, site in zip(state.tensors, state.tensors[1:], h.sites, strict=False):
        image = apply_site(environment, tensor, site)
        own = as_basis(centre, image)
        both = together(columns(own), columns(image))
        basis = dominant_basis(both, max_bond, SECONDARY * NEEDED)
        tensors.append(Tensor(centre.left, centre.mid, basis.right, basis.data))
        centre, environment = multiply(project(basis, own), following), project(basis, image)
    return [*tensors, centre]
