"""Any MPO as a sparse, traceless one whose bond indices have definite charges.

Tensors are dense arrays (left, row, column, right), and norms those of `mtbl.tensors.mpo_norms`.

Compare the delinearisation of Hubig, McCulloch and Schollwoeck, Phys. Rev. B 95, 035129 (2017).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.linalg

from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.mpo_norms import LARGE_TENSOR, Arrays, blocks, grown, right_factors

DROPPED = 2e-15
"""Parts of an operator below this fraction of its norm are dropped."""
DEPENDENT = 1e-13
"""A column whose part outside the span of the others is smaller than this adds nothing."""


class NormalForm(NamedTuple):
    """H = offset + T, for a traceless T."""

    arrays: list[np.ndarray]
    """The last right bond holds the two operators (1, T)."""
    bonds: list[np.ndarray]
    offset: float

    @property
    def traceless(self) -> list[np.ndarray]:
        return [*self.arrays[:-1], self.arrays[-1][..., 1:]]


def normal_form(arrays: Arrays, charges: Arrays | None = None, real: bool = False) -> NormalForm:
    """Rebuild each bond from the fewest of its own indices, split by charge, left to right.

    Picking indices, where an SVD would mix them, keeps the tensors sparse. Index 0 of every bond is
    the identity. What changes the charges is dropped, and if `real` so is the imaginary part.
    """
    weights = [np.linalg.norm(factor, axis=0) for factor in right_factors(arrays)]
    floor = DROPPED * weights[0][0]
    carry, bond = np.ones((1, 1)), np.zeros(1, np.int64)
    tensors, bonds = [], []
    for site, array in enumerate(arrays):
        d = array.shape[1]
        local = np.zeros(d, np.int64) if charges is None else charges[site]
        row_charges = add_outer(bond, add_outer(negated(local), local))
        matrix = grown(carry, array)
        one = np.eye(d).ravel()
        traces = one @ matrix[: d * d] / d
        matrix[: d * d] -= np.outer(one, traces)
        if site == len(arrays) - 1:
            last = (matrix.real if real else matrix) * (row_charges == 0)[:, None]
            tensor, bond = np.hstack([np.zeros_like(last), last]), np.zeros(2, np.int64)
        else:
            matrix[np.abs(matrix) * weights[site + 1] <= floor] = 0
            tensor, carry, bond = _factorised(matrix, row_charges, real)
            tensor *= np.sqrt(d)
            carry /= np.sqrt(d)
            carry[0] = traces
        tensor[: d * d, 0] = one
        tensors.append(tensor.reshape(-1, d, d, len(bond)))
        bonds.append(bond)
    return _without_dead_ends(NormalForm(tensors, bonds, float(traces[0].real)))


def _factorised(
    matrix: np.ndarray, row_charges: np.ndarray, real: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """C and X with CX = matrix, and the charge of each column of C. Index 0 is left empty."""
    parts = [
        (rows, columns, *_independent_columns(matrix[np.ix_(rows, columns)], real))
        for rows, columns in _parts(matrix, row_charges)
    ]
    width = 1 + sum(len(part[3]) for part in parts)
    left = np.zeros((len(matrix), width), float if real else matrix.dtype)
    right, bond = np.zeros((width, matrix.shape[1]), matrix.dtype), np.zeros(width, np.int64)
    end = 1
    for rows, columns, picked, coefficients in parts:
        new = slice(end, end := end + len(coefficients))
        left[rows, new], right[new, columns], bond[new] = picked, coefficients, row_charges[rows[0]]
    return left, right, bond


def _parts(matrix: np.ndarray, row_charges: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of nonzero blocks, each of one charge."""
    is_used = matrix.any(axis=1)
    for charge in np.unique(row_charges[is_used]):
        (own,) = np.nonzero(is_used & (row_charges == charge))
        part = matrix[own]
        whole = [(np.arange(len(own)), np.arange(part.shape[1]))]
        for rows, columns in blocks(part) if part.size >= LARGE_TENSOR else whole:
            yield own[rows], columns[part[np.ix_(rows, columns)].any(axis=0)]


def _independent_columns(matrix: np.ndarray, real: bool) -> tuple[np.ndarray, np.ndarray]:
    """Unit columns C of the matrix (or its real and imaginary parts), and X with CX = it."""
    real = real and np.iscomplexobj(matrix)
    if matrix.shape[1] == 1 and not real and (size := np.linalg.norm(matrix)):
        return matrix / size, np.full((1, 1), size)  # as most are on a chain, and far quicker
    pool = np.hstack([matrix.real, matrix.imag]) if real else matrix
    sizes = np.linalg.norm(pool, axis=0)
    whole = np.tile(np.linalg.norm(matrix, axis=0), 2 if real else 1)
    present = sizes > DEPENDENT * whole
    scaled = pool[:, present] / whole[present]
    triangle, order = scipy.linalg.qr(scaled, mode="r", pivoting=True, check_finite=False)
    chosen = np.sort(order[: np.count_nonzero(np.abs(np.diag(triangle)) > DEPENDENT)])
    picked = (pool[:, present] / sizes[present])[:, chosen]
    coefficients = np.linalg.lstsq(picked, matrix, rcond=0)[0]
    coefficients[np.abs(coefficients) < DROPPED * whole[: matrix.shape[1]]] = 0
    return picked, coefficients


def _without_dead_ends(form: NormalForm) -> NormalForm:
    arrays, bonds = form.arrays, form.bonds
    for site in range(len(arrays) - 1, 0, -1):
        alive = arrays[site].any(axis=(1, 2, 3))
        if alive.all():
            continue
        arrays[site] = arrays[site][alive]
        arrays[site - 1], bonds[site - 1] = arrays[site - 1][..., alive], bonds[site - 1][alive]
    return form
