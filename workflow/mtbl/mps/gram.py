"""A sum of terms without charges, truncated through Gram matrices; see `mtbl.tensors.gram`."""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import prod

import numpy as np

from mtbl.mps.compress import Compressed
from mtbl.mps.operator import Operator
from mtbl.mps.quimb_compress import dense_arrays
from mtbl.mps.sweeper import Term
from mtbl.tensors.chain import Packed, end_to_end, pack
from mtbl.tensors.gram import sum_by_gram
from mtbl.tensors.tensor import point


def by_gram(terms: Sequence[Term], max_bond: int) -> Compressed | None:
    """What `compress.by_svd` gives, or None where only that is accurate enough."""
    first = terms[0].state
    weights = np.array([term.weight for term in terms], first.dtype)
    kets = end_to_end([_written_out(term) for term in terms])
    last_cut = _last_cut(tuple(first.identity.dims), max_bond)
    size, *arrays = sum_by_gram(weights, kets, max_bond, last_cut)
    return Compressed(first.with_arrays(*arrays), size) if size else None


@cache
def _last_cut(dims: tuple[int, ...], max_bond: int) -> int:
    """The last site whose left bond must be smaller than the dimension of all to its right."""
    sites = range(len(dims))
    return max(i for i in sites if not i or prod(dims[i:]) > min(max_bond, prod(dims[:i])))


def _written_out(term: Term) -> Packed:
    """operator |state>, with the bonds of both."""
    if term.operator is term.state.identity:
        return term.state.packed
    sites = []
    for w, (left, mid, right, data) in zip(_dense(term.operator), term.state.tensors, strict=True):
        image = (w @ data.reshape(len(mid), -1)).reshape(*w.shape[:3], left[0, 1], right[0, 1])
        leg = point(0) * w.shape[2] * right[0, 1]
        sites.append((leg, image.transpose(0, 1, 3, 2, 4).ravel(), mid))
    return pack(sites)


@lru_cache(maxsize=1)
def _dense(operator: Operator) -> list[np.ndarray]:
    """The tensors (row, left, right, column)."""
    return [array.transpose(2, 0, 1, 3).copy() for array in dense_arrays(operator)]
