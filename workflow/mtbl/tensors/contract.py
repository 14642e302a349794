"""The three contractions that every MPS algorithm here is made of, and their plans.

An *environment* is a tensor (bra bond, MPO bond, ket bond). `apply_site` extends it by a ket and an
operator site to a *partial* contraction (bra bond x physical, MPO bond, ket bond). `project` closes
that with a bra, which gives the next environment; `close_right` closes it with the environment of
the other side, which gives H_eff times the ket. See Schollwoeck, Ann. Phys. 326, 96 (2011), 6.2.
"""

from typing import NamedTuple

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.blocks import layout
from mtbl.tensors.group import add, add_outer, negate
from mtbl.tensors.plan import (
    A_B,
    A_SCALAR,
    AH_B,
    SCALAR_B,
    Plan,
    blank_plan,
    blank_steps,
    evaluated,
    record,
)
from mtbl.tensors.tensor import Tensor, flipped, fuse, single

FIXED, CHANGING = np.True_, np.False_
"""Whether a plan may rely on the numbers in its environment, and skip the identities there."""
IDENTICAL = 1e-14
"""A block this near to a multiple of the identity is one, but for rounding."""


class OperatorSite(NamedTuple):
    """The nonzero numbers of an MPO tensor. A bond's charge is the ket's less the bra's."""

    entries: np.ndarray
    """Rows (left bond, column, right bond, row), sorted."""
    values: np.ndarray
    right: np.ndarray
    """The charge of each index of the right bond."""


@kernel()
def apply_site(environment: Tensor, ket: Tensor, site: OperatorSite) -> Tensor:
    """The partial contraction of an environment with one more site of the ket and the MPO."""
    data = evaluated(site_plan(environment, ket, site, FIXED), environment.data, ket.data)
    return Tensor(fuse(environment.left, ket.mid), site.right, ket.right, data)


@kernel()
def project(basis: Tensor, partial: Tensor) -> Tensor:
    """basis^H partial, for a block-diagonal `basis` with the left leg of `partial`."""
    data = evaluated(project_plan(basis, partial), basis.data, partial.data)
    return Tensor(basis.right, partial.mid, partial.right, data)


@kernel()
def close_right(partial: Tensor, environment: Tensor) -> np.ndarray:
    """The data of the block-diagonal matrix sum_w partial[w] environment[w]^T."""
    plan = close_right_plan(partial, environment, FIXED)
    return evaluated(plan, partial.data, flipped(environment).data)


@kernel()
def multiply(matrix: Tensor, tensor: Tensor) -> Tensor:
    """A block-diagonal matrix times a site tensor."""
    data = evaluated(multiply_plan(matrix, tensor), matrix.data, tensor.data)
    return Tensor(matrix.left, tensor.mid, tensor.right, data)


@kernel()
def site_plan(environment: Tensor, ket: Tensor, site: OperatorSite, is_fixed: bool) -> Plan:
    """The plan of `apply_site`; see FIXED."""
    bra, channels, _, e = environment
    entries, values, outgoing = site
    left, physical, right, _ = ket
    d = len(physical)
    e_at, _ = layout(bra, channels, left)
    a_at, _ = layout(left, physical, right)
    out_at, size = layout(bra, add_outer(outgoing, physical), right)
    # Entries with the same left bond and column share one matrix product.
    firsts, groups = np.empty(len(entries) + 1, np.int64), 0
    for i in range(len(entries)):
        if not i or entries[i, 0] != entries[i - 1, 0] or entries[i, 1] != entries[i - 1, 1]:
            firsts[groups] = i
            groups += 1
    firsts[groups] = len(entries)
    steps = blank_steps(len(right) * groups, size)
    origins = np.empty((len(steps), 2), np.int64)
    row, count = np.int64(1), np.int64(1)
    for r in range(len(right)):
        for group in range(groups):
            first, end = firsts[group], firsts[group + 1]
            w, s = entries[first, 0], entries[first, 1]
            inner = a_at[r, s, 0]
            if inner < 0 or e_at[inner, w, 0] < 0:
                continue
            m, n, k = bra[e_at[inner, w, 0], 1], right[r, 1], left[inner, 1]
            x, y = e_at[inner, w, 1], a_at[r, s, 1]
            kind = SCALAR_B if m == k and (k == 1 or (is_fixed and _is_scalar(e, x, k))) else A_B
            record(steps, row, (kind, m, n, k, x, y, count, count + end - first))
            origins[row, 0], origins[row, 1] = r, first - count
            row, count = row + 1, count + end - first
    plan = blank_plan(steps[:row], e)
    targets, weights = plan.targets, plan.weights
    for step in range(1, row):
        sector, shift = np.uint64(origins[step, 0]), origins[step, 1]
        for target in range(steps[step, 6], steps[step, 7]):
            at, entry = np.uint64(target), np.uint64(shift + target)
            targets[at] = out_at[sector, np.uint64(entries[entry, 2] * d + entries[entry, 3]), 1]
            weights[at] = values[entry]
    return plan


@kernel()
def project_plan(basis: Tensor, partial: Tensor) -> Plan:
    fused, mid, right, u = partial
    kept = basis.right
    b_at, _ = layout(fused, basis.mid, kept)
    u_at, _ = layout(fused, mid, right)
    out_at, size = layout(kept, mid, right)
    steps, row = blank_steps(len(right) * len(mid), size), np.int64(1)
    for r in range(len(right)):
        for w in range(len(mid)):
            new = out_at[r, w, 0]
            if new >= 0 and u_at[r, w, 0] >= 0:
                m, n, k = kept[new, 1], right[r, 1], fused[u_at[r, w, 0], 1]
                x, y, z = b_at[new, 0, 1], u_at[r, w, 1], out_at[r, w, 1]
                record(steps, row, (AH_B, m, n, k, x, y, z, z))
                row += 1
    return _with_one_target_each(steps[:row], u)


@kernel()
def close_right_plan(partial: Tensor, environment: Tensor, is_fixed: bool) -> Plan:
    """The plan of `close_right`, for the `flipped` environment.

    BLAS is slow to transpose small blocks. If the two sides differ on the charges of the MPO's
    bond, the result has the difference.
    """
    fused, mid, right, u = partial
    bra, channels, _, e = environment
    u_at, _ = layout(fused, mid, right)
    e_at, _ = layout(bra, channels, right)
    out_at, size = layout(fused, single(add(mid[0], negate(channels[0]))), bra)
    steps, row = blank_steps(len(right) * len(mid), size), np.int64(1)
    for r in range(len(right)):
        for w in range(len(mid)):
            if u_at[r, w, 0] >= 0 and e_at[r, w, 0] >= 0:
                m, n, k = fused[u_at[r, w, 0], 1], bra[e_at[r, w, 0], 1], right[r, 1]
                x, y, z = u_at[r, w, 1], e_at[r, w, 1], out_at[e_at[r, w, 0], 0, 1]
                is_scalar = n == k and (k == 1 or (is_fixed and _is_scalar(e, y, k)))
                record(steps, row, (A_SCALAR if is_scalar else A_B, m, n, k, x, y, z, z))
                row += 1
    return _with_one_target_each(steps[:row], u)


@kernel()
def multiply_plan(matrix: Tensor, tensor: Tensor) -> Plan:
    rows = matrix.left
    left, mid, right, data = tensor
    m_at, _ = layout(rows, matrix.mid, left)
    t_at, _ = layout(left, mid, right)
    out_at, size = layout(rows, mid, right)
    steps, row = blank_steps(len(right) * len(mid), size), np.int64(1)
    for r in range(len(right)):
        for s in range(len(mid)):
            inner = t_at[r, s, 0]
            if inner >= 0 and m_at[inner, 0, 0] >= 0:
                m, n, k = rows[m_at[inner, 0, 0], 1], right[r, 1], left[inner, 1]
                x, y, z = m_at[inner, 0, 1], t_at[r, s, 1], out_at[r, s, 1]
                record(steps, row, (A_B, m, n, k, x, y, z, z))
                row += 1
    return _with_one_target_each(steps[:row], data)


@kernel()
def _with_one_target_each(steps: np.ndarray, like: np.ndarray) -> Plan:
    """The plan of steps that hold their target's offset in place of the first target."""
    steps[-1, 7] = len(steps)
    plan = blank_plan(steps, like)
    targets = plan.targets
    for row in range(len(steps)):
        targets[row], steps[row, 6], steps[row, 7] = steps[row, 6], row, row + 1
    return plan


@kernel(allocates=False)
def _is_scalar(data: np.ndarray, start: int, n: int) -> bool:
    corner = data[start]
    for i in range(n):
        for j in range(n):
            if abs(data[start + i * n + j] - corner * (i == j)) > IDENTICAL * abs(corner):
                return False
    return True
