"""quimb's compression methods, applied to a sum of terms without charges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mtbl.mps.compress import Compressed, by_svd
from mtbl.mps.convert import from_arrays, mps_arrays, to_quimb
from mtbl.mps.measure import elements
from mtbl.mps.operator import Operator
from mtbl.mps.sweeper import Term
from mtbl.quimb_import import quimb_tensor
from mtbl.tensors.decompose import NEGLIGIBLE

if TYPE_CHECKING:
    import quimb.tensor as qtn


def by_quimb(
    method: str, terms: Sequence[Term], max_bond: int, rng: np.random.Generator
) -> Compressed:
    # quimb's default cutoff drops amplitudes below 1e-5, and its meaning differs by method.
    options: dict[str, object] = {"cutoff": NEGLIGIBLE, "cutoff_mode": "rel"}
    if method in ("src", "srcmps"):
        options = {"cutoff": 0.0}
    if method.startswith(("src", "fit")):
        options["seed"] = int(rng.integers(2**31))
    if method == "fit":
        options["cutoff"] = 0.0
    networks = [_network(term) for term in terms]
    total = networks[0] if len(terms) == 1 else networks if method == "fit" else _sum(networks)
    result = quimb_tensor().tensor_network_1d_compress(
        total, max_bond=max_bond, method=method, **options
    )
    raw = from_arrays(mps_arrays(result))
    state = by_svd([Term(1, raw.identity, raw)], max_bond).state  # only to make it canonical
    if state is None:
        return Compressed(None, 0.0)
    size = abs(sum(t.weight * elements([state], t.operator, t.state)[0, 0] for t in terms))
    return Compressed(state, size)


def _sum(networks: Sequence[qtn.TensorNetwork]) -> qtn.MatrixProductState:
    first, *rest = (to_quimb(mps_arrays(network)) for network in networks)
    return sum(rest, first)


def _network(term: Term) -> qtn.TensorNetwork:
    arrays = term.state.arrays()
    state = to_quimb([term.weight * arrays[0], *arrays[1:]])
    if term.operator is term.state.identity:
        return state
    return _mpo(term.operator).apply(state, contract=False)


def dense_arrays(operator: Operator) -> list[np.ndarray]:
    """The tensors (left, right, row, column)."""
    arrays = []
    left = 1
    for (entries, values, right), d in zip(operator.sites, operator.dims, strict=True):
        arrays.append(np.zeros((left, len(right), d, d), values.dtype))
        arrays[-1][tuple(entries.T[[0, 2, 3, 1]])] = values
        left = len(right)
    return arrays


def _mpo(operator: Operator) -> qtn.MatrixProductOperator:
    arrays = dense_arrays(operator)
    return quimb_tensor().MatrixProductOperator(
        [arrays[0][0], *arrays[1:-1], arrays[-1][:, 0]], shape="lrud"
    )
