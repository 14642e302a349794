"""A contraction as a list of products of blocks.

On small blocks, finding out which to multiply costs more than multiplying them. An iteration
therefore makes its plan once and runs it many times. For block-sparse DMRG, see Zhai et al.,
J. Chem. Phys. 159, 234801 (2023). Indices are unsigned in inner loops, to spare numba a test.
"""

from typing import NamedTuple

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.dense.products import PRODUCT_ALLOCATES, TILED, add_product, add_tiled

CLEAR, A_B, AH_B, SCALAR_B, A_SCALAR = (np.int64(kind) for kind in range(5))
"""What a step does with its two blocks. A scalar is a block that is a multiple of the identity."""
SMALL_PRODUCT = 64
"""Up to so many multiplications, a loop is quicker than a call to BLAS."""
REAL_BYTES = np.dtype(float).itemsize


class Plan(NamedTuple):
    steps: np.ndarray
    """Rows (kind, m, n, k, offset of A, offset of B, first target, end of targets), for a product
    of m rows and n columns that sums over k. The first step clears the result."""
    targets: np.ndarray
    """The offsets in the result at which the products are added."""
    weights: np.ndarray
    """The factor on the product at each target."""
    scratch: np.ndarray
    size: int
    """The length of the result."""


@kernel()
def blank_steps(most: int, size: int) -> np.ndarray:
    """Room for so many products, after the step that clears a result of this size."""
    steps = np.empty((most + 1, 8), np.int64)
    zero, one = np.int64(0), np.int64(1)
    record(steps, zero, (CLEAR, size, one, zero, zero, zero, zero, one))
    return steps


@kernel(allocates=False)
def record(steps: np.ndarray, row: int, step: tuple[int, ...]) -> None:
    for column in range(8):
        steps[row, column] = step[column]


@kernel()
def blank_plan(steps: np.ndarray, like: np.ndarray) -> Plan:
    """A plan of these steps, with all targets at 0 and all weights 1."""
    widest, count = 0, steps[-1, 7]
    for row in range(1, len(steps)):
        widest = max(widest, steps[row, 1] * steps[row, 2])
    targets, weights = np.empty(count, np.int64), np.empty(count, like.dtype)
    for i in range(count):
        targets[i], weights[i] = 0, 1
    return Plan(steps, targets, weights, np.empty(widest, like.dtype), steps[0, 1])


@kernel()
def evaluated(plan: Plan, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    out = np.empty(plan.size, b.dtype)
    run(plan, a, b, out)
    return out


@kernel(allocates=PRODUCT_ALLOCATES, fastmath=("contract",))
def run(plan: Plan, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    """Make the plan's products of blocks of `a` and `b`, and add them up in `out`."""
    steps, targets, weights, scratch, _ = plan
    for row in range(len(steps)):
        step = steps[np.uint64(row)]
        kind, m, n, k, x, y = step[0], step[1], step[2], step[3], step[4], step[5]
        first, end, size = np.uint64(step[6]), np.uint64(step[7]), np.uint64(m * n)
        source, start, factor = scratch, np.uint64(0), out.dtype.type(1)
        if kind == CLEAR:
            _clear(out[targets[first] :], size)
            continue
        if kind == SCALAR_B:
            source, start, factor = b, np.uint64(y), a[np.uint64(x)]
        elif kind == A_SCALAR:
            source, start, factor = a, np.uint64(x), b[np.uint64(y)]
        elif TILED and out.itemsize == REAL_BYTES and k * max(m, n) <= TILED:
            add_tiled(kind == AH_B, step, (a, b, out), targets, weights)
            continue
        elif m * n * k <= SMALL_PRODUCT:
            _small_product(step, a, b, scratch)
        elif step[7] == step[6] + 1:
            block = out[targets[first] :]
            add_product(kind == AH_B, (m, n, k), weights[first], a[x:], b[y:], block)
            continue
        else:
            _clear(scratch, size)
            add_product(kind == AH_B, (m, n, k), factor, a[x:], b[y:], scratch)
        for target in range(first, end):
            z, weight = np.uint64(targets[target]), factor * weights[target]
            for i in range(size):
                out[z + i] += weight * source[start + i]


@kernel(allocates=False, inline=True)
def _clear(data: np.ndarray, size: int) -> None:
    for i in range(size):
        data[i] = 0


@kernel(allocates=False, fastmath=("contract",), inline=True)
def _small_product(step: np.ndarray, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    m, n, k, x, y = step[1], step[2], step[3], step[4], step[5]
    is_adjoint = step[0] == AH_B
    down, along = (1, m) if is_adjoint else (k, 1)
    for i in range(m):
        for j in range(n):
            total = out.dtype.type(0)
            for p in range(k):
                entry = a[np.uint64(x + i * down + p * along)]
                total += (entry.conjugate() if is_adjoint else entry) * b[np.uint64(y + p * n + j)]
            out[np.uint64(i * n + j)] = total


@kernel()
def placed(plan: Plan, a: int, b: int, out: int, first: int, end: int) -> Plan:
    """Some of the steps, for operands and a result that lie at these offsets of one array."""
    steps, targets = plan.steps[first:end].copy(), plan.targets.copy()
    for row in range(len(steps)):
        steps[row, 4] += a
        steps[row, 5] += b
    for i in range(len(targets)):
        targets[i] += out
    return Plan(steps, targets, plan.weights, plan.scratch, plan.size)


@kernel()
def in_turn(plans: list[Plan]) -> Plan:
    """One plan that runs these placed ones, one after another."""
    rows = count = 0
    scratch = plans[0].scratch
    for plan in plans:
        rows, count = rows + len(plan.steps), count + len(plan.targets)
        scratch = plan.scratch if len(plan.scratch) > len(scratch) else scratch
    steps = np.empty((rows, 8), np.int64)
    targets, weights = np.empty(count, np.int64), np.empty(count, scratch.dtype)
    rows = count = 0
    for plan in plans:
        for row in range(len(plan.steps)):
            for column in range(8):
                steps[rows + row, column] = plan.steps[row, column] + count * (column >= 6)
        for i in range(len(plan.targets)):
            targets[count + i], weights[count + i] = plan.targets[i], plan.weights[i]
        rows, count = rows + len(plan.steps), count + len(plan.targets)
    return Plan(steps, targets, weights, scratch, 0)
