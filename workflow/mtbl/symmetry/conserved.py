"""Every charge that is diagonal in the sites' bases and that an MPO conserves, in any gauge.

One pass from left to right keeps a basis of the operator's left parts in which each makes a
definite transition. Two of them that go on to overlapping right parts must change every conserved
charge alike, so the difference of their transitions is one that H makes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mtbl.graphs import leaders
from mtbl.symmetry.charges import ChainCharge
from mtbl.symmetry.integer_algebra import Form, IntegerKernel, are_new, localised, reduced
from mtbl.tensors.decompose import left_singular
from mtbl.tensors.mpo_norms import Arrays, grown, right_factors


@dataclass
class Conserved:
    dims: Sequence[int]
    transitions: np.ndarray
    """Rows that generate all that H makes; see `mtbl.symmetry.integer_algebra`."""
    forms: list[Form]

    @cached_property
    def _owners(self) -> np.ndarray:
        """The site of each column of a transition."""
        return np.repeat(np.arange(len(self.dims)), np.subtract(self.dims, 1))

    def broken_on(self, charge: ChainCharge) -> list[int]:
        """The sites of the first transition that changes the charge; none if H conserves it."""
        values, modulus = _form(charge)
        (states,) = values.nonzero()
        (breaking,) = reduced(self.transitions[:, states] @ values[states], modulus).nonzero()
        if not len(breaking):
            return []
        return np.unique(self._owners[self.transitions[breaking[0]] != 0]).tolist()

    def beyond(self, known: Sequence[ChainCharge]) -> list[ChainCharge]:
        """Charges that, with the known ones, tell apart all the states that any charge does."""
        is_new = list(are_new([*map(_form, known), *self.forms]))[len(known) :]
        starts = np.cumsum([0, *self.dims[:-1]])
        found = []
        for (values, modulus), keep in zip(self.forms, is_new, strict=True):
            if keep:
                whole = np.insert(values, starts - np.arange(len(starts)), 0)
                found.append(ChainCharge(np.split(whole, starts[1:]), modulus, origin="found"))
        return found

    def species(self, site: int) -> int:
        """How many independent U(1) charges H moves on and off a site."""
        here = self._owners == site
        values = np.array([values[here] for values, modulus in self.forms if not modulus])
        if not (values.size and len(self.transitions)):
            return 0
        return int(np.linalg.matrix_rank(self.transitions[:, here] @ values.T))


def _form(charge: ChainCharge) -> Form:
    return np.concatenate([local[1:] - local[0] for local in charge.local]), charge.modulus


def conserved(arrays: Arrays, noise: float, cleaned: list[np.ndarray] | None = None) -> Conserved:
    """Parts of a norm below `noise` are ignored. The tensors of the rest are added to `cleaned`."""
    dims = [array.shape[1] for array in arrays]
    starts = np.cumsum([0, *np.subtract(dims, 1)])
    kernel, transitions = IntegerKernel(starts[-1]), []
    rng = np.random.default_rng(0)
    carry, made = np.ones((1, 1)), np.zeros((1, starts[-1]), np.int64)
    for site, (array, ahead) in enumerate(zip(arrays, right_factors(arrays)[1:], strict=True)):
        d, height = dims[site], len(carry) * dims[site] ** 2
        matrix = grown(carry, array) / np.sqrt(d)
        (rows,) = matrix.any(axis=1).nonzero()
        matrix = matrix[rows]
        weighted = matrix @ ahead.T
        parent, row, column = np.unravel_index(rows, (len(carry), d, d))
        made, states = made[parent], np.eye(d, dtype=np.int64)[:, 1:]
        made[:, starts[site] : starts[site + 1]] = states[row] - states[column]

        groups = _groups(kernel, made, rng)
        if site < len(arrays) - 1:
            differences = [made[a] - made[b] for a, b in _links(groups, weighted, noise, rng)]
        else:  # a whole term
            differences = [made[g[0]] for g in groups if np.linalg.norm(weighted[g]) > noise]
        if new := [transition for transition in differences if kernel.impose(transition)]:
            transitions += new
            groups = _groups(kernel, made, rng)

        bases = [(group, _range(weighted[group], noise)) for group in groups]
        if not any(basis.size for _, basis in bases):
            break
        carry = np.vstack([basis.conj().T @ matrix[group] for group, basis in bases])
        made = made[[group[0] for group, basis in bases for _ in basis.T]]
        if cleaned is not None:
            tensor, end = np.zeros((height, len(carry)), carry.dtype), 0
            for group, basis in bases:
                tensor[rows[group], end : (end := end + basis.shape[1])] = basis * np.sqrt(d)
            tensor = tensor @ carry if site == len(arrays) - 1 else tensor
            cleaned.append(tensor.reshape(-1, d, d, tensor.shape[1]))
    table = np.array(transitions, np.int64).reshape(len(transitions), starts[-1])
    return Conserved(dims, table, localised(kernel.forms()))


def _groups(kernel: IntegerKernel, made: np.ndarray, rng: np.random.Generator) -> list[np.ndarray]:
    """The rows that change all surviving charges alike, each group led by its simplest."""
    changes = kernel.changes(made)[1]
    keys = changes @ rng.integers(1 << 62, size=changes.shape[1])
    order = np.lexsort([np.count_nonzero(made, axis=1), keys])
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else []


def _links(
    groups: list[np.ndarray], weighted: np.ndarray, noise: float, rng: np.random.Generator
) -> list[tuple[int, int]]:
    """Pairs of rows that join all groups whose right parts overlap.

    Each group is probed by one random sum. An overlap that this misses turns up further right.
    """
    if len(groups) < 2:
        return []
    factors = rng.uniform(0.5, 1.5, len(weighted)) * rng.choice([-1, 1], len(weighted))
    probes = np.array([factors[group] @ weighted[group] for group in groups])
    sizes = np.linalg.norm(probes, axis=1)
    overlaps = np.abs(probes @ probes.conj().T) > 2 * noise * np.add.outer(sizes, sizes)
    firsts = enumerate(leaders(overlaps).tolist())
    return [(groups[index][0], groups[first][0]) for index, first in firsts if first != index]


def _range(matrix: np.ndarray, noise: float) -> np.ndarray:
    """An orthonormal basis of the columns."""
    matrix = matrix[:, matrix.any(axis=0)]
    if np.linalg.norm(matrix) <= noise:
        return matrix[:, :0]
    vectors, values = left_singular(matrix)
    return vectors[:, values > noise]
