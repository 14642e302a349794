"""H as a sparse matrix among some basis states, and vectors on those as matrix product states."""

from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np
import scipy

from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.projection import split_by_charge
from mtbl.mps.state import State
from mtbl.tensors.group import add, add_outer
from mtbl.tensors.tensor import from_dense, merge, point

LARGEST_PART = 30_000_000
"""The most nonzero entries that the operators on part of the chain may have together."""


class Configurations:
    """Basis states of one sector: a row for each, with the state of each site."""

    def __init__(self, h: Hamiltonian, rows: np.ndarray) -> None:
        self._h, self._rows = h, np.unique(rows, axis=0)

    @classmethod
    def of_sector(cls, h: Hamiltonian, sector: int) -> "Configurations":
        routes = h.symmetry.routes(sector).labels
        charges, rows = routes[0], np.zeros((1, 0), np.int16)
        for local, route in zip(h.symmetry.local, routes[1:], strict=True):
            charges = add_outer(charges, local)
            (kept,) = np.isin(charges, route).nonzero()
            parents, states = np.divmod(kept, len(local))
            charges, rows = charges[kept], np.column_stack([rows[parents], states.astype(np.int16)])
        return cls(h, rows)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def tilt(self) -> np.ndarray:
        """A potential that tells all basis states apart."""
        return self._rows @ np.sqrt(np.arange(2, self._rows.shape[1] + 2) + np.pi)

    def matrix(self) -> "scipy.sparse.csr_array | None":
        """None if it has too many entries. It grows site by site: an entry joins two left parts of
        the basis states, and holds a number for each index of the MPO's bond."""
        h, sparse = self._h, scipy.sparse
        bras = kets = np.zeros(1, np.int64)
        values = sparse.csr_array(np.ones((1, 1), h.dtype))
        for array, children in zip(h.form.traceless, self._children, strict=True):
            parts, size = [], int(children.max()) + 1
            for s, t in np.argwhere(array.any(axis=(0, 3))).tolist():
                (at,) = np.nonzero((children[bras, s] >= 0) & (children[kets, t] >= 0))
                part = values[at] @ sparse.csr_array(array[:, s, t])
                (used,) = np.diff(part.indptr).nonzero()
                places = children[bras[at[used]], s] * size + children[kets[at[used]], t]
                parts.append((places, part[used]))
            bras, kets = np.divmod(np.concatenate([bras[:0], *(p for p, _ in parts)]), size)
            empty = sparse.csr_array((0, array.shape[3]), dtype=h.dtype)
            values = sparse.vstack([empty, *(part for _, part in parts)], format="csr")
            if values.nnz > LARGEST_PART:
                return None
        return sparse.csr_array((values.toarray()[:, 0], (bras, kets)), (len(self),) * 2)

    def state(self, vector: np.ndarray, max_bond: int, negligible: float) -> State:
        """By an SVD at each bond, between the left basis and the right parts that occur."""
        ends, left, tensors = self._right_parts, point(0), []
        carry = np.zeros((1, len(self)), vector.dtype)
        carry[0, ends[0]] = vector
        for site, physical in enumerate(self._h.symmetry.local):
            matrix = np.zeros((len(carry), len(physical), ends[site + 1].max() + 1), vector.dtype)
            matrix[:, self._rows[:, site], ends[site + 1]] = carry[:, ends[site]]
            flat = matrix.reshape(-1, matrix.shape[2])
            charges = add_outer(np.repeat(*left.T), physical)
            basis, labels = split_by_charge(flat, charges, max_bond, negligible)
            right = merge(np.column_stack([labels, np.ones_like(labels)]))
            tensors.append(from_dense(basis.reshape(*matrix.shape[:2], -1), left, physical, right))
            carry, left = basis.conj().T @ flat, right
        return canonical(State(tensors))

    def amplitudes(self, state: State) -> np.ndarray:
        """The state's overlap with each basis state. Those that begin alike share the work."""
        lefts = np.ones((1, 1), state.dtype)
        for array, children in zip(state.arrays(), self._children, strict=True):
            grown = np.empty((children.max() + 1, array.shape[2]), state.dtype)
            for s, places in enumerate(children.T):
                grown[places[places >= 0]] = lefts[places >= 0] @ array[:, s]
            lefts = grown
        return lefts[:, 0]

    @cached_property
    def charge(self) -> int:
        return int(total_charges(self._h, self._rows[:1])[0])

    @cached_property
    def _children(self) -> list[np.ndarray]:
        return _tree(self._rows, self._h.dims)

    @cached_property
    def _right_parts(self) -> list[np.ndarray]:
        """At each bond, the number of each basis state's right part among the distinct ones."""
        numbers = [np.zeros(len(self), np.int64)]
        for column, d in zip(self._rows.T[::-1], self._h.dims[::-1], strict=True):
            numbers.append(np.unique(numbers[-1] * d + column, return_inverse=True)[1])
        return numbers[::-1]


def total_charges(h: Hamiltonian, rows: np.ndarray) -> np.ndarray:
    """That of each basis state."""
    steps = [local[column] for local, column in zip(h.symmetry.local, rows.T, strict=True)]
    return np.array([reduce(add, own) for own in np.transpose(steps)])


def _tree(rows: np.ndarray, dims: Sequence[int]) -> list[np.ndarray]:
    """For each site, the number of the left part that each left part and state lead to, or -1."""
    numbers, tables = np.zeros(len(rows), np.int64), []
    for column, d in zip(rows.T, dims, strict=True):
        tables.append(np.full((numbers.max() + 1, d), -1))
        keys, numbers = np.unique(numbers * d + column, return_inverse=True)
        tables[-1].flat[keys] = np.arange(len(keys))
    return tables
