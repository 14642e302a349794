"""From a sum of operator strings to sparse MPO tensors of small bond.

quimb's operator builder is for two-level sites only, so it cannot give spin 1 or Hubbard sites.

Channel 0 of a bond means that no term has begun, the last channel that one has ended. The
channels between carry the terms that cross the bond, and are reduced by elimination rather than
by SVD: that keeps zeros exact, gives each channel a definite charge if H conserves one, and
turns Sx, Sy into the real S+, S-.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

CANCELLED = 2e-14
"""A sum this small beside its own summands is zero, whatever the scale of the other terms."""


@dataclass(frozen=True, eq=False)
class String:
    """A coefficient times one matrix on each of the sites from `first` on."""

    coefficient: complex
    first: int
    matrices: list[np.ndarray]

    @property
    def last(self) -> int:
        return self.first + len(self.matrices) - 1


def mpo_arrays(strings: list[String], dims: Sequence[int]) -> list[np.ndarray]:
    """Tensors with axes (left, row, column, right) and end bonds of 1."""
    tensors = _merge_from_right(strings, dims)
    for site, d in enumerate(dims[:-1]):
        here, after = tensors[site : site + 2]
        crossing = here[..., 1:-1]
        basis, weights = _interpolate(crossing.reshape(len(here) * d * d, -1))
        basis = basis.reshape(len(here), d, d, -1)
        tensors[site] = np.concatenate([here[..., :1], basis, here[..., -1:]], axis=-1)
        tensors[site + 1] = np.concatenate([after[:1], _dot(weights, after[1:-1]), after[-1:]])
    tensors[0], tensors[-1] = tensors[0][:1], tensors[-1][..., -1:]
    if any(tensor.imag.any() for tensor in tensors):
        return tensors
    return [tensor.real.copy() for tensor in tensors]


def _merge_from_right(strings: list[String], dims: Sequence[int]) -> list[np.ndarray]:
    """Tensors whose crossing channels stand for independent operators on the right."""
    ending: list[list[String]] = [[] for _ in dims]
    for string in strings:
        ending[string.last].append(string)
    tensors = []
    crossing: list[String] = []
    tails = np.zeros((0, 0), complex)  # each crossing string's right part, by channel
    for site, d in reversed(list(enumerate(dims))):
        active = crossing + ending[site]
        channels = np.zeros((len(tails) + 2, len(active)), complex)
        channels[1:-1, : len(crossing)] = tails
        channels[-1, len(crossing) :] = 1
        local = np.array([s.matrices[site - s.first] for s in active]).reshape(-1, d, d)
        parts = np.einsum("sij,cs->sijc", local, channels)

        begins = np.array([s.first == site for s in active], bool)
        coefficients = np.array([s.coefficient for s in active if s.first == site], complex)
        crossing = [s for s in active if s.first < site]
        basis, tails = _interpolate(parts[~begins].reshape(-1, d * d * len(channels)).T)

        tensor = np.zeros((len(tails) + 2, d, d, len(channels)), complex)
        tensor[0] = _dot(coefficients, parts[begins])
        tensor[1:-1] = basis.T.reshape(-1, d, d, len(channels))
        tensor[0, ..., 0] = tensor[-1, ..., -1] = np.eye(d)
        tensors.append(tensor)
    return tensors[::-1]


def _interpolate(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """matrix = basis @ (some of its own rows), with basis in reduced column echelon form."""
    work, size = matrix.copy(), abs(matrix)
    pivots, kept = [], []
    for column in range(work.shape[1]):
        (rows,) = work[:, column].nonzero()
        if not len(rows):
            continue
        pivot = rows[abs(work[rows, column]).argmax()]
        scale = work[pivot, column]
        unit = work[rows, column] / scale
        unit.imag[abs(unit.imag) <= CANCELLED * abs(unit)] = 0
        touched = np.ix_(rows, work[pivot].nonzero()[0])
        update = np.outer(unit, work[pivot, touched[1]])
        size[touched] = np.maximum(size[touched], abs(update))
        work[touched] = _drop_cancelled(work[touched] - update, size[touched])
        work[rows, column], size[rows, column] = unit, abs(unit)
        pivots.append(pivot)
        kept.append(column)
    return work[:, kept], matrix[pivots]


def _dot(weights: np.ndarray, tensor: np.ndarray) -> np.ndarray:
    size = np.tensordot(abs(weights), abs(tensor), 1)
    return _drop_cancelled(np.tensordot(weights, tensor, 1), size)


def _drop_cancelled(values: np.ndarray, size: np.ndarray) -> np.ndarray:
    for part in (values.real, values.imag):
        part[abs(part) <= CANCELLED * size] = 0
    return values
