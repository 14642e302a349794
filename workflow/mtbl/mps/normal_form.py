"""Any MPO as a sparse, traceless one whose bond indices have definite charges.

Tensors are dense arrays (left, row, column, right). Norms are root mean squares of eigenvalues, so
that the identity has norm 1 on a chain of any length.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg

from mtbl.tensors.group import add_outer, negated

Arrays = Sequence[np.ndarray]
ROUNDING = 2e-15
"""Parts of an operator below this fraction of its norm are dropped."""
DEPENDENT = 1e-13


class NormalForm(NamedTuple):
    """H = offset + T, for a traceless T."""

    arrays: list[np.ndarray]
    """The last right bond holds the two operators (1, T)."""
    bonds: list[np.ndarray]
    offset: float

    @property
    def traceless(self) -> list[np.ndarray]:
        return [*self.arrays[:-1], self.arrays[-1][..., 1:]]


def mirror(arrays: Arrays) -> list[np.ndarray]:
    return [array.transpose(3, 1, 2, 0) for array in reversed(arrays)]


def rms(arrays: Arrays) -> float:
    return float(np.linalg.norm(_left_factors([arrays], [1])[-1]))


def distance(first: Arrays, second: Arrays) -> float:
    """The norm of the difference, free of the cancellation in a difference of squares."""
    return float(np.linalg.norm(_left_factors([first, second], [1, -1])[-1].sum(axis=1)))


def _left_factors(chains: Sequence[Arrays], weights: Sequence[int]) -> list[np.ndarray]:
    """At each bond, the left parts of all the chains' indices in one orthonormal basis."""
    factors = [np.array([weights], float)]
    for tensors in zip(*chains, strict=True):
        parts = np.split(factors[-1], np.cumsum([len(t) for t in tensors[:-1]]), axis=1)
        grown = [np.tensordot(p, t, 1) for p, t in zip(parts, tensors, strict=True)]
        matrix = np.concatenate(grown, axis=3)
        matrix = matrix.reshape(-1, matrix.shape[3]) / np.sqrt(matrix.shape[1])
        factors.append(np.asarray(np.linalg.qr(matrix, mode="r")))
    return factors


def normal_form(arrays: Arrays, charges: Arrays | None = None, real: bool = False) -> NormalForm:
    """Rebuild each bond from the fewest of its own indices, split by charge, left to right.

    Picking indices, where an SVD would mix them, keeps the tensors sparse. Index 0 of every bond is
    the identity. What changes the charges is dropped, and if `real` so is the imaginary part.
    """
    weights = [np.linalg.norm(f, axis=0) for f in _left_factors([mirror(arrays)], [1])][::-1]
    floor = ROUNDING * weights[0][0]
    carry, bond = np.ones((1, 1)), np.zeros(1, np.int64)
    tensors, bonds = [], []
    for site, array in enumerate(arrays):
        d = array.shape[1]
        local = np.zeros(d, np.int64) if charges is None else charges[site]
        row_charges = add_outer(bond, add_outer(negated(local), local))
        matrix = np.tensordot(carry, array, 1).reshape(len(row_charges), -1)
        one = np.zeros(len(matrix))
        one[: d * d] = np.eye(d).ravel()
        traces = one @ matrix / d
        matrix = matrix - np.outer(one, traces)
        if site == len(arrays) - 1:
            last = (matrix.real if real else matrix)[:, 0] * (row_charges == 0)
            columns, bond = [one, last], np.zeros(2, np.int64)
        else:
            matrix[np.abs(matrix) * weights[site + 1] <= floor] = 0
            columns, rows, labels = [one], [traces], [0]
            for charge in np.unique(row_charges[matrix.any(axis=1)]):
                part = matrix * (row_charges == charge)[:, None]
                picked, coefficients = _independent_columns(part, real)
                columns += list(picked.T * np.sqrt(d))
                rows += list(coefficients / np.sqrt(d))
                labels += [charge] * len(coefficients)
            carry, bond = np.array(rows), np.array(labels, np.int64)
        tensors.append(np.array(columns).T.reshape(-1, d, d, len(columns)))
        bonds.append(bond)
    return _without_dead_ends(NormalForm(tensors, bonds, float(traces[0].real)))


def _independent_columns(matrix: np.ndarray, real: bool) -> tuple[np.ndarray, np.ndarray]:
    """Unit columns C of the matrix (or its real and imaginary parts), and X with CX = it."""
    pool = np.hstack([matrix.real, matrix.imag]) if real else matrix
    sizes = np.linalg.norm(pool, axis=0)
    whole = np.tile(np.linalg.norm(matrix, axis=0), 2 if real else 1)
    present = sizes > DEPENDENT * whole
    triangle, order = scipy.linalg.qr(pool[:, present] / whole[present], mode="r", pivoting=True)
    chosen = np.sort(order[: np.count_nonzero(np.abs(np.diag(triangle)) > DEPENDENT)])
    picked = (pool[:, present] / sizes[present])[:, chosen]
    coefficients = np.linalg.lstsq(picked, matrix, rcond=0)[0]
    coefficients[np.abs(coefficients) < ROUNDING * whole[: matrix.shape[1]]] = 0
    return picked, coefficients


def _without_dead_ends(form: NormalForm) -> NormalForm:
    arrays, bonds = form.arrays, form.bonds
    for site in range(len(arrays) - 1, 0, -1):
        alive = arrays[site].any(axis=(1, 2, 3))
        arrays[site] = arrays[site][alive]
        arrays[site - 1], bonds[site - 1] = arrays[site - 1][..., alive], bonds[site - 1][alive]
    return form
