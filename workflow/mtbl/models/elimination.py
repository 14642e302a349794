"""Elimination and products that keep zeros exact: what cancels is dropped, and nothing else.

A checkpoint is matched to its Hamiltonian by a hash of the MPO, so the order of the arithmetic
here is part of the file format. tests/models/test_stable_arrays.py holds it in place.
"""

from collections.abc import Iterator

import numpy as np

from mtbl.models.sparse import Sparse

CANCELLED = 2e-14
"""A sum this small beside its own summands is zero, whatever the scale of the other terms."""
DENSE_ELIMINATION = 1 << 14
"""Up to this many entries, splitting a matrix into blocks costs more than it saves."""
DENSE_PRODUCT = 1 << 24
"""Up to this many multiplications, a dense product takes milliseconds."""


def interpolate(matrix: Sparse) -> tuple[Sparse, Sparse]:
    """matrix = basis @ (some of its own rows), with basis in reduced column echelon form."""
    if matrix.shape[0] * matrix.shape[1] <= DENSE_ELIMINATION or not len(matrix.values):
        basis, pivots, _ = _eliminate(matrix.dense())
        return Sparse.of(basis), matrix.take(pivots)
    entries, all_pivots, all_kept = [], [], []
    for block, rows, columns in _blocks(matrix):
        basis, pivots, kept = _eliminate(block)
        i, j = basis.nonzero()
        entries.append(
            (rows[:, i].ravel(), columns[:, kept[j]].ravel(), np.tile(basis[i, j], len(rows)))
        )
        all_pivots.append(rows[:, pivots].ravel())
        all_kept.append(columns[:, kept].ravel())
    kept = np.concatenate(all_kept)
    order = kept.argsort()
    kept = kept[order]
    entries = [(rows, kept.searchsorted(columns), values) for rows, columns, values in entries]
    pivots = np.concatenate(all_pivots)[order]
    return Sparse.collect(entries, (matrix.shape[0], len(kept))), matrix.take(pivots)


def product(left: Sparse, right: Sparse) -> Sparse:
    if left.shape[0] * left.shape[1] * right.shape[1] <= DENSE_PRODUCT:
        a, b = left.dense(), right.dense()
        return Sparse.of(_drop_cancelled(np.dot(a, b), np.dot(abs(a), abs(b))))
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
    for height, width in np.unique([heights, widths], axis=1).T:
        alike = (heights == height) & (widths == width)
        here = alike[labels[i]]
        copy = (alike.cumsum() - 1)[labels[i[here]]]
        row, column = row_places[i[here]], column_places[j[here]]
        blocks = np.zeros((alike.sum(), height, width), complex)
        rows, columns = (np.zeros((len(blocks), size), int) for size in (height, width))
        blocks[copy, row, column] = matrix.values[here]
        rows[copy, row], columns[copy, column] = matrix.rows[here], matrix.columns[here]
        copies: dict[bytes, list[int]] = {}
        for number, block in enumerate(blocks):
            copies.setdefault(block.tobytes() if len(blocks) > 1 else b"", []).append(number)
        for numbers in copies.values():
            yield blocks[numbers[0]], rows[numbers], columns[numbers]


def _places(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How many members each label has, and each member's place among those of its label."""
    counts, order = np.bincount(labels), labels.argsort(kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(labels)) - np.repeat(counts.cumsum() - counts, counts)
    return counts, places


def _eliminate(work: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The basis, its pivot rows and the columns that it came from. Overwrites the matrix."""
    size = abs(work)
    pivots, kept = [], []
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
    return work[:, kept], np.array(pivots, int), np.array(kept, int)


def _drop_cancelled(values: np.ndarray, size: np.ndarray) -> np.ndarray:
    floor = CANCELLED * size
    for part in (values.real, values.imag):
        part[abs(part) <= floor] = 0
    return values
