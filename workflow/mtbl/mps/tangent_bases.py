"""The left and right canonical bases of a state's tangent space, expanded for its excitations.

An excitation leans on states that the state itself hardly needs, or not at all: a flipped spin just
left of a bond, say, that H couples to the right. Those are what the parts of H's terms that lie on
one side make of the state, as in the subspace expansion of Hubig et al., Phys. Rev. B 91, 155115
(2015). So the bases hold them as well as the Schmidt states.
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
"""The amplitude from which a direction is added, over the largest Schmidt value. To leave one out
costs an excitation about its square, in units of the local terms."""
SECONDARY = 1e-3
"""The weight of those directions in the SVD, so small that the state's own come first."""


class TangentBases(NamedTuple):
    """The state twice, left- and right-canonical. Once expanded, each has its own added states.

    Those of two different states span the kinks between them.
    """

    lefts: State
    rights: State

    @classmethod
    def of(cls, state: State) -> "TangentBases":
        """The bases of a right-canonical state, with its Schmidt states alone."""
        lefts = refit([Term(1, state.identity, state)], backwards=False).state
        assert lefts is not None
        return cls(lefts, state)

    def expanded(self, h: Operator, max_bond: int) -> "TangentBases":
        """The bases with the states that the operator's terms lead to, up to this bond."""
        rights = _expanded(self.lefts.mirrored, h.mirrored, max_bond)
        return TangentBases(State(_expanded(self.rights, h, max_bond)), State(mirror(rights)))

    @property
    def sector(self) -> int:
        return self.rights.charge

    @property
    def bond(self) -> int:
        return max(self.lefts.bond, self.rights.bond)


def _expanded(state: State, h: Operator, max_bond: int) -> list[Tensor]:
    """Left-canonical tensors for a right-canonical state."""
    tensors, environment = list[Tensor](), state.boundary(SECONDARY)
    centre = state.tensors[0]
    for tensor, following, site in zip(state.tensors, state.tensors[1:], h.sites, strict=False):
        partial = apply_site(environment, tensor, site)
        own = as_basis(centre, partial)
        both = together(columns(own), columns(partial))
        basis = dominant_basis(both, max_bond, SECONDARY * NEEDED)
        tensors.append(Tensor(centre.left, centre.mid, basis.right, basis.data))
        centre, environment = multiply(project(basis, own), following), project(basis, partial)
    return [*tensors, centre]
