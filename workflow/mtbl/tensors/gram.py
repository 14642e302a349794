"""The truncation of `chain.truncated_sum` for states without charges, several times as fast.

Cholesky factors stand in for its QR decompositions, and eigenvectors of Gram matrices for its
singular vectors. That squares the singular values, so it serves only while those kept are large.
See Al Daas, Ballard and Manning, Parallel tensor train rounding using Gram SVD (IPDPS 2022).
Matrices here are dense and row-major, with a row for each bond index of each term.
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.chain import Packed, flattened, site_of
from mtbl.tensors.dense.blas import ADJOINT, AS_IS, TRANSPOSE, gemm
from mtbl.tensors.dense.factorise import eigh, qr
from mtbl.tensors.dense.vectors import norm, set_identity, set_to
from mtbl.tensors.tensor import Tensor

RESOLVED = 1e-12
"""The least squared singular value, over the terms' squared norms, that may be kept. Rounding
then moves the state by about 1e-16 / sqrt(RESOLVED), far less than the truncation does."""
JITTER = 1e-15
"""The share added to a Gram matrix's diagonal, so that dependent columns can be factored."""
LEFTWARDS, RIGHTWARDS = np.True_, np.False_


@kernel()
def sum_by_gram(
    weights: np.ndarray, kets: Packed, max_bond: int, last_cut: int
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The weighted sum of chains end to end, whose bonds beyond `last_cut` need no truncation.

    Returns as `truncated_sum` does, but a norm of 0 where this is not accurate enough.
    """
    length = (len(kets.starts) - 1) // len(weights)
    right, _, physical = site_of(kets, length - 1)
    tensors = [Tensor(right, physical, right, weights)] * length
    factors, is_resolved = _left_factors(kets, length, last_cut)
    # Weighted at the right end, all terms have factors of like size.
    carried, discarded, size = weights.reshape(-1, 1), 0.0, 0.0
    for site in range(length - 1, -1, -1):
        if not is_resolved:
            break
        centre = _grown(kets, length, site, carried, LEFTWARDS)
        if site > last_cut:
            rows = np.zeros((centre.shape[1], centre.shape[1]), weights.dtype)
            set_identity(rows.ravel(), len(rows))
        else:
            rows = _product(factors[site], TRANSPOSE, centre, AS_IS)
        if not site:
            size = norm(rows.ravel())
            set_to(rows.ravel(), 1 / size, rows.ravel())
        elif site <= last_cut:
            rows, least, lost = _leading_rows(rows, max_bond)
            is_resolved = least > RESOLVED * _scale(factors[site], centre)
            discarded += lost
        tensors[site] = _tensor(rows, site_of(kets, site)[2], right)
        carried, right = _product(centre, AS_IS, rows, ADJOINT), tensors[site].left
    whole = np.sqrt(size**2 + discarded) if size**2 > RESOLVED * norm(weights) ** 2 else 0.0
    return (whole, *flattened(tensors, weights))


@kernel()
def _left_factors(kets: Packed, length: int, last: int) -> tuple[list[np.ndarray], bool]:
    """Up to this site, R^T of the QR decomposition of all to the left; and whether each exists."""
    factor = np.empty(((len(kets.starts) - 1) // length, 1), kets.numbers.dtype)
    for j in range(len(factor)):
        factor[j, 0] = 1
    factors, exists = [factor], True
    for site in range(last):
        factor = _grown(kets, length, site, factor, RIGHTWARDS)
        if factor.shape[1] > len(factor):
            factor = _product(factor, AS_IS, factor, ADJOINT)
            exists &= _cholesky(factor)
        factors.append(factor)
    return factors, exists


@kernel()
def _grown(
    kets: Packed, length: int, site: int, carried: np.ndarray, is_leftwards: bool
) -> np.ndarray:
    """Each term's rows, through its tensor on this site. The columns gain the physical index."""
    d, n, height = len(site_of(kets, site)[2]), carried.shape[1], 0
    for at in range(site, len(kets.tables), length):
        height += (kets.tables[at - 1, 1] if site else 1) if is_leftwards else kets.tables[at, 1]
    out, before, after = np.empty((height, d * n), carried.dtype), 0, 0
    for at in range(site, len(kets.tables), length):
        left, right = kets.tables[at - 1, 1] if site else 1, kets.tables[at, 1]
        flag, m, k = (AS_IS, left, right) if is_leftwards else (TRANSPOSE, right, left)
        for s in range(d):
            a, b = (kets.numbers, kets.starts[at, 1] + s * left * right), (carried, before * n)
            gemm(
                (AS_IS, flag, n, m, k, 1.0, b, n, a, right, 0.0, (out, (after * d + s) * n), d * n)
            )
        before, after = before + k, after + m
    return out


@kernel()
def _leading_rows(matrix: np.ndarray, count: int) -> tuple[np.ndarray, float, float]:
    """Orthonormal rows that span the leading right singular vectors. If any are left out, the
    least weight among those kept, and the sum of the others."""
    height, width = matrix.shape
    least, lost, rows = np.inf, 0.0, matrix[:width]
    if min(height, width) > count:
        flags = (AS_IS, ADJOINT) if height < width else (ADJOINT, AS_IS)
        gram, values = _product(matrix, flags[0], matrix, flags[1]), np.empty(min(height, width))
        set_to(gram.ravel(), -1.0, gram.ravel())  # so that the largest come first
        eigh(gram.ravel(), len(gram), values)
        least = -values[count - 1]
        for value in values[count:]:
            lost -= value
        if height >= width:
            return gram[:count], least, max(lost, 0.0)
        rows = _product(gram[:count], AS_IS, matrix, AS_IS)
    qr(rows.ravel(), width, len(rows), np.empty(len(rows)))
    return rows, least, max(lost, 0.0)


@kernel()
def _product(a: np.ndarray, of_a: int, b: np.ndarray, of_b: int) -> np.ndarray:
    m, k = a.shape if of_a == AS_IS else (a.shape[1], a.shape[0])
    n = b.shape[1] if of_b == AS_IS else b.shape[0]
    out = np.empty((m, n), a.dtype)
    gemm((of_b, of_a, n, m, k, 1.0, (b, 0), b.shape[1], (a, 0), a.shape[1], 0.0, (out, 0), n))
    return out


@kernel()
def _cholesky(gram: np.ndarray) -> bool:
    """Replace a matrix by its lower triangular factor, if it has one."""
    n = len(gram)
    for i in range(n):
        gram[i, i] *= 1 + JITTER * np.sqrt(n)
    try:
        factor = np.linalg.cholesky(gram)
    except Exception:  # numba can catch no narrower class
        return False
    set_to(gram.ravel(), 1.0, factor.ravel())
    return True


@kernel(allocates=False)
def _scale(factor: np.ndarray, centre: np.ndarray) -> float:
    """The squared norm that their product would have if nothing cancelled."""
    total = 0.0
    for row in range(len(factor)):
        total += (norm(factor[row]) * norm(centre[row])) ** 2
    return total


@kernel()
def _tensor(rows: np.ndarray, physical: np.ndarray, right: np.ndarray) -> Tensor:
    left, data, n = right.copy(), np.empty(rows.size, rows.dtype), right[0, 1]
    left[0, 1] = len(rows)
    for s in range(len(physical)):
        for i in range(len(rows)):
            for j in range(n):
                data[(s * len(rows) + i) * n + j] = rows[i, s * n + j]
    return Tensor(left, physical, right, data)
