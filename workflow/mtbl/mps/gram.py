"""The truncation of `compress.by_svd`, for states without charges, in two thirds of the time.

Cholesky factors stand in for its QR decompositions, and eigenvectors of Gram matrices for its
singular vectors. That squares the singular values, so it serves only while those kept are large.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import prod

import numpy as np
from scipy.linalg import get_lapack_funcs

from mtbl.mps.compress import Compressed
from mtbl.mps.operator import Operator
from mtbl.mps.quimb_compress import dense_arrays
from mtbl.mps.state import State
from mtbl.mps.sweeper import Term
from mtbl.tensors.tensor import Tensor

RESOLVED = 1e-12
"""The least squared singular value, over the terms' squared norms, that may be kept. Rounding
then moves the state by about 1e-16 / sqrt(RESOLVED), far less than the truncation does."""
JITTER = 1e-15
"""Added to a Gram matrix's diagonal, relative to it, so that dependent columns can be factored."""


def by_gram(terms: Sequence[Term], max_bond: int) -> Compressed | None:
    """None where only the SVD itself is accurate enough."""
    sites = list(zip(*map(_arrays, terms), strict=True))
    try:
        factors = _left_factors(sites, max_bond)
    except np.linalg.LinAlgError:
        return None
    # Weighted at the right end, all terms have factors of like size.
    carried = [np.full((1, 1), term.weight) for term in terms]
    arrays, discarded = [], 0.0
    for site in range(len(sites) - 1, -1, -1):
        parts = [(a @ c).transpose(1, 0, 2) for a, c in zip(sites[site], carried, strict=True)]
        centre = np.concatenate(parts)
        shape, centre = centre.shape[1:], centre.reshape(len(centre), -1)
        if not site:
            rows = centre.sum(axis=0, keepdims=True)
        elif centre.shape[1] <= max_bond and site >= len(factors):
            rows = np.eye(centre.shape[1], dtype=centre.dtype)
        else:
            scale = np.linalg.norm(factors[site], axis=0) ** 2 @ np.linalg.norm(centre, axis=1) ** 2
            kept = _leading_rows(factors[site] @ centre, max_bond, RESOLVED * scale)
            if kept is None:
                return None
            rows, discarded = kept[0], discarded + kept[1]
        arrays.append(rows.reshape(-1, *shape))
        carried = np.split(centre @ rows.conj().T, np.cumsum([len(p) for p in parts[:-1]]))
    size = float(np.linalg.norm(arrays[-1]))
    if size**2 <= RESOLVED * max(abs(term.weight) for term in terms) ** 2:
        return None
    arrays[-1] /= size
    whole = (size**2 + discarded) ** 0.5
    pairs = zip(arrays[::-1], terms[0].state.tensors, strict=True)
    return Compressed(State([_tensor(array, like.mid) for array, like in pairs]), whole)


def _left_factors(sites: list[tuple[np.ndarray, ...]], max_bond: int) -> list[np.ndarray]:
    """R of the QR decomposition of all that is left of each site, as far as a bond can be cut."""
    factors = [np.ones((1, len(sites[0])))]
    dims = [float(len(site[0])) for site in sites]
    for site, arrays in enumerate(sites[:-1]):
        if prod(dims[site + 1 :]) <= min(max_bond, prod(dims[: site + 1])):
            break
        blocks = np.split(factors[-1], np.cumsum([a.shape[1] for a in arrays[:-1]]), axis=1)
        joined = np.concatenate([b @ a for b, a in zip(blocks, arrays, strict=True)], axis=2)
        factor = joined.reshape(-1, joined.shape[2])
        if len(factor) > factor.shape[1]:
            gram = factor.conj().T @ factor
            gram.flat[:: len(gram) + 1] *= 1 + JITTER * len(gram) ** 0.5
            factor = np.linalg.cholesky(gram).conj().T
        factors.append(factor)
    return factors


def _leading_rows(matrix: np.ndarray, count: int, floor: float) -> tuple[np.ndarray, float] | None:
    """Orthonormal rows that span the leading right singular vectors, and the weight left out."""
    if min(matrix.shape) <= count:
        return np.linalg.qr(matrix.T)[0].T, 0.0
    is_wide = len(matrix) < matrix.shape[1]
    adjoint = matrix.conj().T
    values, vectors = np.linalg.eigh(matrix @ adjoint if is_wide else adjoint @ matrix)
    if values[-count] <= floor:
        return None
    rows = vectors[:, : -count - 1 : -1].conj().T
    if is_wide:
        rows = rows @ matrix
        invert = get_lapack_funcs("trtri", (rows,))
        rows = invert(np.linalg.cholesky(rows @ rows.conj().T), lower=True)[0] @ rows
    return rows, max(values[:-count].sum(), 0.0)


def _arrays(term: Term) -> list[np.ndarray]:
    """The tensors (physical, left, right) of operator |state>."""
    kets = [t.data.reshape(len(t.mid), t.left[0, 1], -1) for t in term.state.tensors]
    if term.operator is term.state.identity:
        return kets
    images = [np.tensordot(w, a, 1) for w, a in zip(_dense(term.operator), kets, strict=True)]
    return [x.transpose(0, 1, 3, 2, 4).reshape(len(x), x.shape[1] * x.shape[3], -1) for x in images]


@lru_cache(maxsize=1)
def _dense(operator: Operator) -> list[np.ndarray]:
    """The tensors (row, left, right, column)."""
    return [array.transpose(2, 0, 1, 3) for array in dense_arrays(operator)]


def _tensor(array: np.ndarray, mid: np.ndarray) -> Tensor:
    left, right = (np.array([[0, size]], np.int64) for size in (len(array), array.shape[2]))
    return Tensor(left, mid, right, array.transpose(1, 0, 2).ravel())
