"""Matrix elements of an operator between states, whatever their sectors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mtbl.analysis.chain import right_canonical
from mtbl.errors import InputError
from mtbl.models.automaton import operator_arrays
from mtbl.record import Record
from mtbl.sites import Site

if TYPE_CHECKING:
    from quimb.tensor import MatrixProductOperator

Terms: TypeAlias = "Iterable[Sequence[Any]] | MatrixProductOperator"
Tensors = list[np.ndarray]


def between(bras: Record, terms: Terms, kets: Record) -> np.ndarray:
    """<i|O|j> for the states i of one result and j of another, or of the same."""
    return matrix(bras, as_tensors(terms, shared_sites(bras, kets)), kets)


def matrix(bras: Record, operator: Tensors, kets: Record) -> np.ndarray:
    left = [right_canonical(state) for state in bras.states]
    right = left if kets is bras else [right_canonical(state) for state in kets.states]
    values = [sandwich(bra, [operator], ket) for bra in left for ket in right]
    return np.reshape(values, (len(left), len(right)))


def shared_sites(one: Record, other: Any) -> list[Site]:
    if not isinstance(other, Record):
        raise InputError(f"other must be a result, not a {type(other).__name__}")
    ours, theirs = one.current_sites(), other.current_sites()
    if len(ours) != len(theirs):
        raise InputError(f"one result has {len(ours)} sites, and the other {len(theirs)}")
    for position, (a, b) in enumerate(zip(ours, theirs, strict=True)):
        guessed = one.sites_guessed or other.sites_guessed
        if a.dimension != b.dimension or (a.name != b.name and not guessed):
            raise InputError(f"site {position} is {a.name} in one result and {b.name} in the other")
    return theirs if one.sites_guessed else ours


def as_tensors(terms: Terms, sites: Sequence[Site]) -> Tensors:
    """The operator's tensors (left, row, column, right)."""
    if not hasattr(terms, "upper_ind"):
        return operator_arrays(terms, sites)
    from mtbl.mps.convert import mpo_arrays  # slow to import

    tensors, dimensions = mpo_arrays(terms), [site.dimension for site in sites]
    if [tensor.shape[1:3] for tensor in tensors] != [(d, d) for d in dimensions]:
        raise InputError(f"the MPO does not act on sites of dimensions {dimensions}")
    return tensors


def adjoint(operator: Tensors) -> Tensors:
    return [tensor.conj().transpose(0, 2, 1, 3) for tensor in operator]


def sandwich(bra: Tensors, operators: Sequence[Tensors], ket: Tensors) -> complex:
    """<bra|A B ...|ket>, with nothing truncated."""
    # Axes: the bra's bond, each operator's in the order written, the ket's.
    environment = np.ones((1,) * (len(operators) + 2))
    for i, (up, down) in enumerate(zip(bra, ket, strict=True)):
        # A leg that is done moves behind the physical one, which stays next to the open legs.
        partial = np.tensordot(environment, down, 1)
        for depth in range(len(operators), 0, -1):
            partial = np.tensordot(partial, operators[depth - 1][i], ((depth, depth + 1), (0, 2)))
            partial = np.moveaxis(partial, (-2, -1), (depth, depth + 1))
        environment = np.tensordot(up.conj(), partial, ((0, 1), (0, 1)))
    return environment.item()
