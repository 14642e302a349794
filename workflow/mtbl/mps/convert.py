"""Between quimb's networks, dense site arrays and block-sparse states."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from mtbl.errors import InputError
from mtbl.mps.gates import tensors_by_site
from mtbl.mps.state import State
from mtbl.quimb_import import quimb_tensor
from mtbl.sites.plain import PlainMPO, PlainMPS
from mtbl.tensors.tensor import from_dense, point

if TYPE_CHECKING:
    import quimb.tensor as qtn

LARGEST_BONDS = 1 << 24
"""The product of a site's two bonds that contracting its gates may give."""


def is_mpo(value: object) -> bool:
    return isinstance(value, PlainMPO) or isinstance(value, quimb_tensor().MatrixProductOperator)  # noqa: SIM101


def mpo_arrays(mpo: qtn.MatrixProductOperator) -> list[np.ndarray]:
    """Open-chain tensors (left, row, column, right)."""
    if isinstance(mpo, PlainMPO):
        return list(mpo.arrays)
    return _chain(mpo, "H", lambda site: (mpo.upper_ind(site), mpo.lower_ind(site)))


def mps_arrays(mps: qtn.MatrixProductState, name: str = "the state") -> list[np.ndarray]:
    """Open-chain tensors (left, physical, right)."""
    if isinstance(mps, PlainMPS):
        return list(mps.arrays)
    return _chain(mps, name, lambda site: (mps.site_ind(site),))


def _chain(
    network: qtn.TensorNetwork, name: str, physical: Callable[[int], tuple[str, ...]]
) -> list[np.ndarray]:
    """A bond that skips sites, as a cyclic one does, is threaded through those between."""
    sites = range(network.L)
    outer = {index: site for site in sites for index in physical(site)}
    if outer.keys() != set(network.outer_inds()):
        raise InputError(
            f"{name} must have a tensor on each of its {network.L} sites, "
            "with that site's physical indices and no other open ones"
        )
    if any(len(holders) > 2 for holders in network.ind_map.values()):
        raise InputError(f"{name} has an index that joins more than two tensors")
    groups = tensors_by_site(network, outer)
    sizes = {i: n for group in groups for t in group for i, n in zip(t.inds, t.shape, strict=True)}
    _check_bonds(groups, sizes, name)
    tensors = [quimb_tensor().tensor_contract(*group, preserve_tensor=True) for group in groups]
    factor = 10.0 ** (network.exponent / network.L)
    arrays = []
    left: list[str] = []
    for site, tensor in enumerate(tensors):
        data = np.asarray(tensor.data) * np.float64(factor)
        if not np.isfinite(data).all():
            raise InputError(f"{name} has NaN or infinity at site {site}")
        through = [index for index in left if index not in tensor.inds]
        right = through + [i for i in tensor.inds if i not in left and i not in outer]
        axes = [(index, index in left) for index in tensor.inds]
        for index in through:
            data = np.multiply.outer(data, np.eye(sizes[index]))
            axes += [(index, True), (index, False)]
        order = [(i, True) for i in left] + [(i, False) for i in (*physical(site), *right)]
        data = data.transpose([axes.index(axis) for axis in order])
        shape = [sizes[index] for index in physical(site)]
        arrays.append(data.reshape(prod(data.shape[: len(left)]), *shape, -1))
        left = right
    return arrays


def _check_bonds(
    groups: Sequence[Sequence[qtn.Tensor]], sizes: Mapping[str, int], name: str
) -> None:
    """Refuse a network that would be too large: each layer of uncontracted gates multiplies the
    bond."""
    if all(len(group) == 1 for group in groups):
        return
    counts = Counter(index for group in groups for tensor in group for index in tensor.inds)
    left: set[str] = set()
    for site, group in enumerate(groups):
        right = set(left)
        for tensor in group:
            right ^= {index for index in tensor.inds if counts[index] == 2}
        if prod(sizes[index] for index in (*left, *right)) > LARGEST_BONDS:
            raise InputError(
                f"{name} has too many uncontracted gates at site {site}; "
                "apply them with contract='swap+split'"
            )
        left = right


def to_quimb(arrays: Sequence[np.ndarray]) -> qtn.MatrixProductState:
    inner = [array.transpose(0, 2, 1) for array in arrays]
    return quimb_tensor().MatrixProductState(
        [inner[0][0], *inner[1:-1], inner[-1][:, 0]], shape="lrp"
    )


def from_arrays(arrays: Sequence[np.ndarray]) -> State:
    """The state of these tensors (left, physical, right): without charges, and not normalised."""
    legs = [point(0)] + [np.array([[0, array.shape[2]]], np.int64) for array in arrays]
    tensors = [
        from_dense(array, left, np.zeros(array.shape[1], np.int64), right)
        for array, left, right in zip(arrays, legs, legs[1:], strict=False)
    ]
    return State(tensors)
