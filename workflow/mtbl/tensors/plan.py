"""A contraction as a list of products of blocks.

On small blocks, finding out which to multiply costs more than multiplying them. An iteration
therefore makes its plan once and runs it many times.
"""

from typing import NamedTuple

import numpy as np

from mtbl.tensors.blas import ADJOINT, PLAIN, gemm
from mtbl.tensors.compiler import kernel
from mtbl.tensors.lanes import BYTES, load, plus_times, store, zeros

CLEAR, A_B, AH_B, SCALAR_B, A_SCALAR = (np.int64(kind) for kind in range(5))
"""What a step does with its two blocks. A scalar is a block that is a multiple of the identity."""
SMALL = 4096
"""Up to so many multiplications, our own loop is quicker than a call to BLAS."""


class Plan(NamedTuple):
    steps: np.ndarray
    """Rows (kind, m, n, k, offset of A, offset of B, first target, end of targets), for a product
    of m rows and n columns that sums over k. The first step clears the result."""
    targets: np.ndarray
    """Where in the result a product is added,"""
    weights: np.ndarray
    """and with what weight."""
    scratch: np.ndarray
    size: int
    """Of the result."""


@kernel()
def blank_steps(most: int, size: int) -> np.ndarray:
    """Room for so many products, after the step that clears a result of this size."""
    steps = np.empty((most + 1, 8), np.int64)
    zero, one = np.int64(0), np.int64(1)
    record(steps, zero, (CLEAR, size, one, zero, zero, zero, zero, one))
    return steps


@kernel(_nrt=False)
def record(steps: np.ndarray, row: int, step: tuple[int, ...]) -> None:
    for column in range(8):
        steps[row, column] = step[column]


@kernel()
def blank_plan(steps: np.ndarray, like: np.ndarray) -> Plan:
    """With all targets at 0 and all weights 1."""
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


@kernel(_nrt=False)  # no counting of references, whose atomic steps would cost as much as the rest
def run(plan: Plan, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    steps, targets, weights, scratch, _ = plan
    lanes = BYTES // out.itemsize
    for row in range(len(steps)):
        step = steps[np.uint64(row)]
        kind, m, n, k, x, y = step[0], step[1], step[2], step[3], step[4], step[5]
        first, end = np.uint64(step[6]), np.uint64(step[7])
        source, start, factor = scratch, 0, out.dtype.type(1)
        if kind == CLEAR:
            for i in range(np.uint64(m)):
                out[np.uint64(targets[first]) + i] = 0
            continue
        if kind == SCALAR_B:
            source, start, factor = b, y, a[np.uint64(x)]
        elif kind == A_SCALAR:
            source, start, factor = a, x, b[np.uint64(y)]
        elif m * n * k <= SMALL:
            _small_product(plan, step, a, b, out)
            continue
        else:
            of_a, a_row = (ADJOINT, m) if kind == AH_B else (PLAIN, k)
            if step[7] == step[6] + 1:
                weight, c = weights[first], (out, targets[first])
                gemm((PLAIN, of_a, n, m, k, weight, (b, y), n, (a, x), a_row, 1.0, c, n))
                continue
            gemm((PLAIN, of_a, n, m, k, 1.0, (b, y), n, (a, x), a_row, 0.0, (scratch, 0), n))
        for target in range(first, end):
            z, weight, i = targets[target], factor * weights[target], 0
            while i < m * n:
                left = m * n - i
                total = plus_times(load(out, z + i, left), weight, load(source, start + i, left))
                store(out, z + i, left, total)
                i += lanes


@kernel(_nrt=False, forceinline=True)
def _small_product(
    plan: Plan, step: np.ndarray, a: np.ndarray, b: np.ndarray, out: np.ndarray
) -> None:
    """Four rows at a time. Beyond the last row, that one is done again."""
    m, n, k, x, y = step[1], step[2], step[3], step[4], step[5]
    is_adjoint = step[0] == AH_B
    down, along = (1, m) if is_adjoint else (k, 1)
    j = 0
    while j < n:
        i, left = 0, n - j
        while i < m:
            rows = (i, min(i + 1, m - 1), min(i + 2, m - 1), min(i + 3, m - 1))
            sum0 = sum1 = sum2 = sum3 = zeros()
            for p in range(k):
                lanes, column = load(b, y + p * n + j, left), x + p * along
                sum0 = plus_times(sum0, _entry(a, column + rows[0] * down, is_adjoint), lanes)
                sum1 = plus_times(sum1, _entry(a, column + rows[1] * down, is_adjoint), lanes)
                sum2 = plus_times(sum2, _entry(a, column + rows[2] * down, is_adjoint), lanes)
                sum3 = plus_times(sum3, _entry(a, column + rows[3] * down, is_adjoint), lanes)
            for target in range(np.uint64(step[6]), np.uint64(step[7])):
                z, weight = plan.targets[target] + j, plan.weights[target]
                new0 = plus_times(load(out, z + rows[0] * n, left), weight, sum0)
                new1 = plus_times(load(out, z + rows[1] * n, left), weight, sum1)
                new2 = plus_times(load(out, z + rows[2] * n, left), weight, sum2)
                new3 = plus_times(load(out, z + rows[3] * n, left), weight, sum3)
                store(out, z + rows[0] * n, left, new0)
                store(out, z + rows[1] * n, left, new1)
                store(out, z + rows[2] * n, left, new2)
                store(out, z + rows[3] * n, left, new3)
            i += 4
        j += BYTES // out.itemsize


@kernel(_nrt=False, forceinline=True)
def _entry(a: np.ndarray, at: int, is_conjugate: bool) -> complex:
    return a[np.uint64(at)].conjugate() if is_conjugate else a[np.uint64(at)]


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
    """Placed plans as one."""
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
