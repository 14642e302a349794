"""One contraction or factorisation on all threads.

See Zhai and Chan, J. Chem. Phys. 154, 224116 (2021), on the levels at which DMRG can be shared out.
"""

from collections.abc import Callable

import numpy as np

from mtbl import parallel
from mtbl.tensors.plan import A_B, A_SCALAR, AH_B, SCALAR_B, Plan, run
from mtbl.tensors.tensor import Tensor

LEAST_SHARE = 5e6
"""So many multiplications take about as long as it does to start a thread."""


def run_shared(plan: Plan, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    """`plan.run`. Each thread makes its own rows of the result, in every charge block and for every
    index of the MPO. So none waits for another, although a few blocks hold most of the work."""
    kind, m, n, k = plan.steps[1:, :4].T
    costs = m * n * np.where(kind >= SCALAR_B, 1, k)
    if (count := min(parallel.thread_count(), int(costs.sum() / LEAST_SHARE))) < 2:
        run(plan, a, b, out)
        return
    parallel.each(lambda part: part.fill(0), np.array_split(out[: plan.size], count))
    # The rows of an adjoint do not lie together, but each such product has a block to itself.
    owners = (np.cumsum(costs) - costs / 2) * count // costs.sum()
    rows = [np.where(kind == AH_B, m * (owners < i), m * i // count) for i in range(count + 1)]
    parallel.each(lambda i: run(_rows(plan, rows[i], rows[i + 1]), a, b, out), range(count))


def evaluated_shared(plan: Plan, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    out = np.empty(plan.size, b.dtype)
    run_shared(plan, a, b, out)
    return out


def by_sector(factorise: Callable[..., None]) -> Callable[..., None]:
    """For a kernel that factorises each block of a matrix that has a rank: the largest first."""

    def shared(matrix: Tensor, ranks: np.ndarray, *outputs: np.ndarray) -> None:
        alone = np.diag(ranks)[np.argsort(-ranks, kind="stable")[: np.count_nonzero(ranks)]]
        parallel.each(lambda own: factorise(matrix, own, *outputs), alone)

    return shared


def _rows(plan: Plan, first: np.ndarray, end: np.ndarray) -> Plan:
    """The plan for these rows of each product, which it adds to a result that has been cleared."""
    steps, targets = plan.steps[1:].copy(), plan.targets.copy()
    kind, _, n, k, _, _, first_target, end_target = plan.steps[1:].T
    steps[:, 1] = end - first
    steps[:, 4] += first * k * np.isin(kind, (A_B, A_SCALAR))
    steps[:, 5] += first * n * (kind == SCALAR_B)
    targets[1:] += np.repeat(first * n, end_target - first_target)
    scratch = np.empty_like(plan.scratch)
    return plan._replace(steps=steps[end > first], targets=targets, scratch=scratch)
