"""Elimination and products that keep zeros exact: what cancels is dropped, and nothing else.

A checkpoint is matched to its Hamiltonian by a hash of the MPO, so the order of the arithmetic
here is part of the file format. tests/models/test_stable_arrays.py holds it in place.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mtbl.models.sparse import Sparse

CANCELLED = 2e-14
"""A sum this small against its own summands is zero, whatever the scale of the other terms."""
DENSE_ELIMINATION = 1 << 14
"""Up to this many entries, splitting a matrix into blocks costs more than it saves."""
MAX_PIVOTS = 64
"""The most pivots of an elimination. More are slow, and some would be rounding errors."""
DENSE_PRODUCT = 1 << 24
"""Up to this many multiplications, a dense product takes milliseconds."""


def factorise(matrix: Sparse) -> tuple[Sparse, Sparse]:
    """matrix = basis @ weights, with as few columns in the basis as its rank."""
    height, width = matrix.shape
    if (height * width <= DENSE_ELIMINATION and min(height, width) <= MAX_PIVOTS) or not len(
        matrix.values
    ):
        basis, weights, _ = _eliminate(matrix.dense())
        return Sparse.of(basis), Sparse.of(weights)
    # Until all are known, a column of the basis goes by the column of the matrix that it replaces.
    bases, all_weights, replaced = [], [], []
    for block, rows, columns in _blocks(matrix):
        basis, weights, kept = (_eliminate if min(block.shape) <= MAX_PIVOTS else _select)(block)
        bases.append(_copies(basis, rows, columns[:, kept]))
        all_weights.append(_copies(weights, columns[:, kept], columns))
        replaced.append(columns[:, kept].ravel())
    kept = np.sort(np.concatenate(replaced))
    return (
        Sparse.collect([(i, kept.searchsorted(j), x) for i, j, x in bases], (height, len(kept))),
        Sparse.collect(
            [(kept.searchsorted(i), j, x) for i, j, x in all_weights], (len(kept), width)
        ),
    )


def product(left: Sparse, right: Sparse) -> Sparse:
    if left.shape[0] * left.shape[1] * right.shape[1] <= DENSE_PRODUCT:
        size = np.dot(abs(left).dense(real=True), abs(right).dense(real=True))
        return Sparse.of(_drop_cancelled(np.dot(left.dense(), right.dense()), size))
    a, b = left.csr(), right.csr()
    result, size = (a @ b).tocoo(), (abs(a) @ abs(b)).sorted_indices()
    rows, columns = result.row.astype(np.int64), result.col.astype(np.int64)
    values = _drop_cancelled(result.data, size[rows, columns]) if result.nnz else result.data
    alive = values != 0
    return Sparse.collect([(rows[alive], columns[alive], values[alive])], result.shape)


def _blocks(matrix: Sparse) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Each distinct block that shares no row or column with another, and where its copies lie."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    used_rows, i = np.unique(matrix.rows, return_inverse=True)
    used_columns, j = np.unique(matrix.columns, return_inverse=True)
    n, nodes = len(used_rows), len(used_rows) + len(used_columns)
    graph = coo_array((np.ones(len(i), bool), (i, n + j)), (nodes, nodes))
    labels = connected_components(graph, directed=False)[1]
    heights, row_places = _places(labels[:n])
    widths, column_places = _places(labels[n:])
    shapes, shape_of = np.unique(heights * nodes + widths, return_inverse=True)
    copies_of_shape, copy_of = _places(shape_of)
    entry_shapes = shape_of[labels[i]]
    groups = np.split(entry_shapes.argsort(kind="stable"), np.bincount(entry_shapes).cumsum()[:-1])
    for shape, count, here in zip(shapes, copies_of_shape, groups, strict=True):
        height, width = divmod(shape, nodes)
        copy = copy_of[labels[i[here]]]
        row, column = row_places[i[here]], column_places[j[here]]
        blocks = np.zeros((count, height, width), complex)
        rows, columns = (np.zeros((count, size), int) for size in (height, width))
        blocks[copy, row, column] = matrix.values[here]
        rows[copy, row], columns[copy, column] = matrix.rows[here], matrix.columns[here]
        copies: dict[bytes, list[int]] = {}
        for number, block in enumerate(blocks):
            copies.setdefault(block.tobytes() if count > 1 else b"", []).append(number)
        for numbers in copies.values():
            yield blocks[numbers[0]], rows[numbers], columns[numbers]


def _copies(block: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> tuple[Any, Any, Any]:
    """The entries of a block that lies at each of these lists of rows and columns."""
    i, j = block.nonzero()
    return (
        rows[:, i].ravel(),
        columns[:, j].ravel(),
        np.tile(block[i, j].astype(complex), len(rows)),
    )


def _places(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How many members each label has, and each member's place among those of its label."""
    counts, order = np.bincount(labels), labels.argsort(kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(labels)) - np.repeat(counts.cumsum() - counts, counts)
    return counts, places


def _eliminate(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A basis in reduced column echelon form, its weights, and the columns that it replaces."""
    work, size = matrix.copy(), abs(matrix)
    pivots, kept = list[int](), list[int]()
    for column in range(work.shape[1]):
        if len(pivots) == len(work):
            break
        (rows,) = work[:, column].nonzero()
        if not len(rows):
            continue
        pivot = rows[abs(work[rows, column]).argmax()]
        scale = work[pivot, column]
        unit = work[rows, column] / scale
        unit.imag[abs(unit.imag) <= CANCELLED * abs(unit)] = 0
        touched = rows[:, None], work[pivot].nonzero()[0]
        update = np.outer(unit, work[pivot, touched[1]])
        size[touched] = summands = np.maximum(size[touched], abs(update))
        work[touched] = _drop_cancelled(work[touched] - update, summands)
        work[rows, column], size[rows, column] = unit, abs(unit)
        pivots.append(pivot)
        kept.append(column)
    return work[:, kept], matrix[pivots], np.array(kept, int)


def _select(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same factors, from independent lines of the shorter side that a pivoted QR picks."""
    from scipy.linalg import qr, solve_triangular

    is_wide = matrix.shape[0] < matrix.shape[1]
    tall = matrix.T if is_wide else matrix
    tall = tall if tall.imag.any() else tall.real
    # Balanced, so that weak terms weigh as much as strong ones.
    balanced = tall / abs(tall).max(axis=1, keepdims=True)
    scales = abs(balanced).max(axis=0)
    scales *= np.linalg.norm(balanced / scales, axis=0)
    balanced /= scales
    square = qr(balanced, mode="raw", overwrite_a=True)[1]  # several times quicker than pivoting
    triangle, order = qr(square, mode="r", pivoting=True)
    rank = np.count_nonzero(abs(triangle.diagonal()) > CANCELLED)
    picked, others = order[:rank], order[rank:]
    mixing = solve_triangular(triangle[:rank, :rank], triangle[:rank, rank:])
    weights = np.zeros((rank, len(order)), complex)
    weights[np.arange(rank), picked] = 1
    weights[:, others] = (
        _drop_cancelled(mixing + 0j, np.ones(1)) * scales[others] / scales[picked, None]
    )
    basis = tall[:, picked]
    return (weights.T, basis.T, np.arange(rank)) if is_wide else (basis, weights, np.arange(rank))


def _drop_cancelled(values: np.ndarray, size: np.ndarray) -> np.ndarray:
    floor = CANCELLED * size
    for part in (values.real, values.imag):
        part[abs(part) <= floor] = 0
    return values
