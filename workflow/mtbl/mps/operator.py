"""Matrix product operators in sparse form.

See Schollwoeck, Ann. Phys. 326, 96 (2011), section 5.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
import scipy

from mtbl.mps.adjoints import Adjoint, repeated_indices
from mtbl.tensors.chain import Packed, pack
from mtbl.tensors.contract import OperatorSite
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.tensor import NEUTRAL

LARGEST_SQUARE = 500_000
"""Entries on one site, from which `mtbl.mps.second_moment` is quicker."""
CANCELS = 1e-14
"""What is left of two equal means, over the largest."""


class Operator:
    """An MPO. A last bond of several indices holds several operators, contracted in one pass."""

    def __init__(self, sites: Sequence[OperatorSite], dims: Sequence[int]) -> None:
        self.sites = list(sites)
        self.dims = list(dims)

    @classmethod
    def from_arrays(cls, arrays: Sequence[np.ndarray], bonds: Sequence[np.ndarray]) -> Operator:
        """The MPO of tensors (left, row, column, right) and the charges of their right bonds."""
        sites = []
        for array, right in zip(arrays, bonds, strict=True):
            ordered = array.transpose(0, 2, 3, 1)
            at = np.nonzero(ordered)
            sites.append(OperatorSite(np.column_stack(at), ordered[at], right))
        return cls(sites, [array.shape[1] for array in arrays])

    @cached_property
    def packed(self) -> Packed:
        return pack([(site.entries, site.values, site.right) for site in self.sites])

    @cached_property
    def mirrored(self) -> Operator:
        lefts = [NEUTRAL] + [site.right for site in self.sites[:-1]]
        return self._pair_with(list(map(_mirrored, self.sites, lefts))[::-1])

    @property
    def both_ways(self) -> tuple[Packed, Packed]:
        return self.packed, self.mirrored.packed

    def _pair_with(self, mirrored: Sequence[OperatorSite]) -> Operator:
        self.mirrored = Operator(mirrored, self.dims[::-1])
        self.mirrored.mirrored = self
        return self.mirrored

    @cached_property
    def pairs(self) -> list[OperatorSite]:
        """Each two neighbours as one site, whose physical index is (second, first)."""
        merged = []
        for (first, second), d in zip(pairwise(self.sites), self.dims, strict=False):
            (a, left), (b, right) = (
                _as_matrix(first, 2, len(first.right)),
                _as_matrix(second, 0, len(first.right)),
            )
            product = (left.T @ right).tocoo()
            a, b = a[product.row].T, b[product.col].T
            merged.append(
                _site(a[0], b[1] * d + a[1], b[2], b[3] * d + a[3], product.data, second.right)
            )
        return merged

    @cached_property
    def adjoints(self) -> list[dict[int, Adjoint]]:
        return list(repeated_indices(self.sites))

    @cached_property
    def is_wide(self) -> bool:
        """Whether `squared` would be too large to be worth forming."""
        counts = (np.bincount(site.entries[:, 1]) for site in self.sites)
        return max(int(np.sum(count**2)) for count in counts) > LARGEST_SQUARE

    @cached_property
    def squared(self) -> Operator:
        """The products of all pairs of the operators held."""
        sites = []
        width = 1
        for site in self.sites:
            i, j = _matches(site.entries[:, 1], site.entries[:, 3])
            a, b = site.entries[i].T, site.entries[j].T
            left, width = a[0] * width + b[0], len(site.right)
            values = site.values[i] * site.values[j]
            right = add_outer(site.right, site.right)
            sites.append(_site(left, b[1], a[2] * width + b[2], a[3], values, right))
        return Operator(sites, self.dims)

    @cached_property
    def half_squared(self) -> Operator:
        """The operators (1, 2H, H^2), as far as the real part of a mean goes, from (1, H) with
        index 0 the identity. Of two terms that are each other's adjoint it holds one, doubled."""
        sites, pairs = list[OperatorSite](), np.zeros(1, np.int64)
        before = 1
        for site in self.sites:
            i, j = _matches(site.entries[:, 3], site.entries[:, 3])
            a, b, width = site.entries[i].T, site.entries[j].T, len(site.right)
            left, values = a[0] * before + b[0], site.values[i].conj() * site.values[j]
            values *= np.where(left, 1, 1 + np.sign(b[2] - a[2]))
            kept = np.isin(left, pairs) & (values != 0)
            left = np.searchsorted(pairs, left[kept])
            reached = (a[2] * width + b[2])[kept]
            is_last = len(sites) == len(self.sites) - 1  # it has all three, even if H is zero
            pairs = np.array([0, 1, 3]) if is_last else np.unique(reached)
            right = np.searchsorted(pairs, reached)
            charges = add_outer(negated(site.right), site.right)[pairs]
            sites.append(_site(left, b[1, kept], right, a[1, kept], values[kept], charges))
            before = width
        return Operator(sites, self.dims)

    def centred(self, means: np.ndarray) -> Operator:
        """The MPO with these means taken from the left parts of its indices, bond after bond; but
        for index 0, which must be the identity. The operators held change only by their own
        means."""
        sites, before = [], np.zeros(1)
        for (entries, values, right), d in zip(self.sites, self.dims, strict=True):
            after, means = np.append(0, means[1 : len(right)]), means[len(right) :]
            v, s = np.divmod(np.arange(len(right) * d), d)
            table = np.vstack([entries, entries * [0, 1, 1, 1], np.column_stack([0 * v, s, v, s])])
            numbers = np.concatenate([values, values * before[entries[:, 0]], -after[v]])
            summed = _site(*table.T, numbers, right)
            kept = np.abs(summed.values) > CANCELS * np.abs(numbers).max() * (
                summed.entries[:, 0] == 0
            )
            sites.append(OperatorSite(summed.entries[kept], summed.values[kept], right))
            before = after
        return Operator(sites, self.dims)

    def __add__(self, other: Operator) -> Operator:
        """The sum of two MPOs that hold one operator each."""
        sites, left = list[OperatorSite](), 0
        for own, added in zip(self.sites, other.sites, strict=True):
            is_last = len(sites) == len(self.sites) - 1
            right = 0 if is_last else len(own.right)
            entries = np.vstack([own.entries, added.entries + np.array([left, 0, right, 0])])
            charges = NEUTRAL if is_last else np.append(own.right, added.right)
            sites.append(_site(*entries.T, np.append(own.values, added.values), charges))
            left = right
        return Operator(sites, self.dims)

    def combined(self, weights: Sequence[float]) -> Operator:
        """The weighted sum of the operators held."""
        entries, values, _ = self.sites[-1]
        w, column, v, row = entries.T
        last = _site(w, column, 0 * v, row, values * np.asarray(weights)[v], NEUTRAL)
        combined = Operator([*self.sites[:-1], last], self.dims)
        first, *others = self.mirrored.sites
        combined._pair_with([_mirrored(last, first.right), *others])
        return combined


@cache
def identity(dims: tuple[int, ...], dtype: np.dtype) -> Operator:
    arrays = [np.eye(d, dtype=dtype).reshape(1, d, d, 1) for d in dims]
    return Operator.from_arrays(arrays, [NEUTRAL] * len(dims))


def _site(*columns: np.ndarray) -> OperatorSite:
    """A site of four index columns, the values and the right charges. Repeated entries add up."""
    *indices, values, right = columns
    shape = [index.max(initial=0) + 1 for index in indices]
    keys, owners = np.unique(np.ravel_multi_index(indices, shape), return_inverse=True)
    sums = np.zeros(len(keys), values.dtype)
    np.add.at(sums, owners, values)
    entries = np.stack(np.unravel_index(keys[sums != 0], shape), axis=1)
    return OperatorSite(np.ascontiguousarray(entries, np.int64), sums[sums != 0], right)


def _mirrored(site: OperatorSite, left: np.ndarray) -> OperatorSite:
    entries = site.entries[:, [2, 1, 0, 3]]
    order = np.lexsort(entries.T[::-1])
    return OperatorSite(np.ascontiguousarray(entries[order]), site.values[order], left)


def _as_matrix(
    site: OperatorSite, bond: int, size: int
) -> tuple[np.ndarray, scipy.sparse.csr_array]:
    """A matrix from one bond to the other three indices, and an entry for each of its columns."""
    others = np.delete(site.entries, bond, axis=1)
    keys = np.ravel_multi_index(tuple(others.T), others.max(axis=0, initial=0) + 1)
    _, firsts, columns = np.unique(keys, return_index=True, return_inverse=True)
    matrix = scipy.sparse.csr_array(
        (site.values, (site.entries[:, bond], columns)), (size, len(firsts))
    )
    return site.entries[firsts], matrix


def _matches(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All (i, j) with first[i] == second[j]."""
    order = np.argsort(second, kind="stable")
    starts, ends = (np.searchsorted(second[order], first, side) for side in ("left", "right"))
    counts = ends - starts
    i = np.repeat(np.arange(len(first)), counts)
    return i, order[np.arange(len(i)) + (ends - np.cumsum(counts))[i]]
