"""The three compiled contractions that every MPS algorithm here is made of.

An *environment* is a tensor (bra bond, MPO bond, ket bond). `apply_site` extends it by a ket and an
operator site to an *image* (bra bond x physical, MPO bond, ket bond). `project` closes the image
with a bra into the next environment; `attach` closes it with the environment of the other side.
"""

from typing import NamedTuple

import numpy as np

from mtbl.tensors.blas import ADJOINT, PLAIN, TRANSPOSE, gemm
from mtbl.tensors.compiler import kernel
from mtbl.tensors.group import add_outer
from mtbl.tensors.tensor import Tensor, fuse, layout


class OperatorSite(NamedTuple):
    """The nonzero numbers of an MPO tensor. A bond's charge is the ket's less the bra's."""

    entries: np.ndarray
    """Rows (left bond, column, right bond, row), sorted."""
    values: np.ndarray
    right: np.ndarray
    """The charge of each index of the right bond."""


@kernel()
def apply_site(environment: Tensor, ket: Tensor, site: OperatorSite) -> Tensor:
    bra, channels, _, e = environment
    entries, values, outgoing = site
    a, d = ket.data, len(ket.mid)
    mid = add_outer(outgoing, ket.mid)
    e_at, _ = layout(bra, channels, ket.left)
    a_at, _ = layout(ket.left, ket.mid, ket.right)
    out_at, size = layout(bra, mid, ket.right)
    out = np.zeros(size, a.dtype)
    scratch = np.empty(_widest(bra) * _widest(ket.right), a.dtype)
    for r in range(len(ket.right)):
        n = ket.right[r, 1]
        end = 0
        while end < len(entries):
            # Entries with the same left bond and column share one matrix product.
            first, w, s = end, entries[end, 0], entries[end, 1]
            while end < len(entries) and entries[end, 0] == w and entries[end, 1] == s:
                end += 1
            inner = a_at[r, s, 0]
            if inner < 0 or e_at[inner, w, 0] < 0:
                continue
            m, k = bra[e_at[inner, w, 0], 1], ket.left[inner, 1]
            x, y = e_at[inner, w, 1], a_at[r, s, 1]
            if m * n * k <= 32:  # quicker than a call to BLAS
                for i in range(m):
                    for j in range(n):
                        total = e[x + i * k] * a[y + j]
                        for p in range(1, k):
                            total += e[x + i * k + p] * a[y + p * n + j]
                        scratch[i * n + j] = total
            elif end - first == 1:
                z = out_at[r, entries[first, 2] * d + entries[first, 3], 1]
                gemm((PLAIN, PLAIN, n, m, k, values[first], (a, y), n, (e, x), k, 1.0, (out, z), n))
                continue
            else:
                gemm((PLAIN, PLAIN, n, m, k, 1.0, (a, y), n, (e, x), k, 0.0, (scratch, 0), n))
            for entry in range(first, end):
                z = np.uint64(out_at[r, entries[entry, 2] * d + entries[entry, 3], 1])
                value = values[entry]
                for u in range(np.uint64(m * n)):  # unsigned indices let the loop vectorise
                    out[z + u] += value * scratch[u]
    return Tensor(fuse(bra, ket.mid), outgoing, ket.right, out)


@kernel()
def project(basis: Tensor, image: Tensor) -> Tensor:
    """basis^H image, for a block-diagonal `basis` with the left leg of `image`."""
    fused, mid, right, u = image
    b = basis.data
    b_at, _ = layout(fused, basis.mid, basis.right)
    u_at, _ = layout(fused, mid, right)
    out_at, size = layout(basis.right, mid, right)
    out = np.zeros(size, u.dtype)
    for r in range(len(right)):
        for w in range(len(mid)):
            new = out_at[r, w, 0]
            if new >= 0 and u_at[r, w, 0] >= 0:
                m, n, k = basis.right[new, 1], right[r, 1], fused[u_at[r, w, 0], 1]
                x, y, z = b_at[new, 0, 1], u_at[r, w, 1], out_at[r, w, 1]
                if m * n * k > 32:
                    gemm((PLAIN, ADJOINT, n, m, k, 1.0, (u, y), n, (b, x), m, 0.0, (out, z), n))
                    continue
                for p in range(k):
                    for i in range(m):
                        for j in range(n):
                            out[z + i * n + j] += b[x + p * m + i].conjugate() * u[y + p * n + j]
    return Tensor(basis.right, mid, right, out)


@kernel()
def attach(image: Tensor, environment: Tensor) -> np.ndarray:
    """The data of the block-diagonal matrix sum_w image[w] environment[w]^T."""
    fused, mid, right, u = image
    bra, e = environment.left, environment.data
    u_at, _ = layout(fused, mid, right)
    e_at, _ = layout(bra, mid, right)
    out_at, size = layout(fused, np.zeros(1, np.int64), bra)
    out = np.zeros(size, u.dtype)
    for r in range(len(right)):
        for w in range(len(mid)):
            if u_at[r, w, 0] >= 0 and e_at[r, w, 0] >= 0:
                m, n, k = fused[u_at[r, w, 0], 1], bra[e_at[r, w, 0], 1], right[r, 1]
                x, y, z = u_at[r, w, 1], e_at[r, w, 1], out_at[e_at[r, w, 0], 0, 1]
                gemm((TRANSPOSE, PLAIN, n, m, k, 1.0, (e, y), k, (u, x), k, 1.0, (out, z), n))
    return out


@kernel()
def multiply(matrix: Tensor, tensor: Tensor) -> Tensor:
    """A block-diagonal matrix times a site tensor."""
    entries, ones = (
        np.zeros((len(tensor.mid), 4), np.int64),
        np.empty(len(tensor.mid), tensor.data.dtype),
    )
    for s in range(len(entries)):
        entries[s, 1], entries[s, 3], ones[s] = s, s, 1
    image = apply_site(matrix, tensor, OperatorSite(entries, ones, matrix.mid))
    return Tensor(matrix.left, tensor.mid, tensor.right, image.data)


@kernel()
def _widest(leg: np.ndarray) -> int:
    widest = 0
    for sector in range(len(leg)):
        widest = max(widest, leg[sector, 1])
    return widest
