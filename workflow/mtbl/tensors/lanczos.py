"""An operator on the tangent space of a state, applied, and Lanczos steps with it.

The vectors are reorthogonalised only when they need it, as in Simon, Math. Comp. 42, 115 (1984).
"""

from typing import NamedTuple

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.dense.products import add_rows, row_overlaps
from mtbl.tensors.dense.vectors import add_to, dot, norm, set_to
from mtbl.tensors.plan import Plan, run

EXHAUSTED = 1e-9
"""A next vector this short, over the spectrum's width, is rounding."""
LOST_ORTHOGONALITY = 1e-10
"""An overlap with the earlier vectors that is mended. Ritz values are exact up to about 1e-8."""
SHRUNK = 0.5
"""A vector that orthogonalisation leaves shorter than this is orthogonalised again."""


class Plans(NamedTuple):
    """What `tangent.one_way` returns for the two directions."""

    forth: Plan
    back: Plan
    gauge: Plan
    memory: np.ndarray
    mirrored_memory: np.ndarray
    order: np.ndarray


class Recurrence(NamedTuple):
    """The arrays of a Lanczos run, with room for all its steps."""

    vectors: np.ndarray
    """The Lanczos vectors, end to end."""
    total: np.ndarray
    """The sum of the vectors so far."""
    alpha: np.ndarray
    beta: np.ndarray


@kernel()
def applied(plans: Plans, vector: np.ndarray) -> np.ndarray:
    """The operator times a gauged vector. The result has yet to be gauged."""
    forth, back, order, size = plans.memory, plans.mirrored_memory, plans.order, len(vector)
    for i in range(size):
        forth[i], back[i] = vector[i], vector[np.uint64(order[i])]
    run(plans.forth, forth, forth, forth)
    run(plans.back, back, back, back)
    image = forth[size : 2 * size].copy()
    for i in range(size):
        image[np.uint64(order[i])] += back[np.uint64(size + i)]
    return image


@kernel()
def gauged(plans: Plans, vector: np.ndarray) -> np.ndarray:
    """The vector less the parts that a later site holds too, so that its norm is the usual one."""
    set_to(plans.memory, 1.0, vector)
    run(plans.gauge, plans.memory, plans.memory, plans.memory)
    return plans.memory[: len(vector)].copy()


@kernel()
def advance(
    plans: Plans,
    avoided: np.ndarray,
    penalty: float,
    recurrence: Recurrence,
    first: int,
    end: int,
    was_reorthogonalised: bool,
) -> tuple[int, bool, bool]:
    """Make these steps, with the operator plus penalty |row><row| for each row of `avoided`.

    Returns the steps made in all, the next `was_reorthogonalised`, and whether no vector is left.
    """
    vectors, total, alpha, beta = recurrence
    n, widest = len(total), 0.0
    parts = np.empty(end + len(avoided) // n, vectors.dtype)
    for step in range(first):
        widest = max(widest, beta[step])
    for step in range(first, end):
        earlier, last = vectors[: (step + 1) * n], vectors[step * n : (step + 1) * n]
        image = applied(plans, last)
        row_overlaps(avoided, last, parts)
        add_rows(penalty, avoided, parts, image)
        alpha[step] = dot(last, image).real
        add_to(image, -alpha[step], last)
        if step:
            add_to(image, -beta[step - 1], vectors[(step - 1) * n :])
        image = gauged(plans, image)
        size = norm(image)
        # The sum of the vectors shows when orthogonality begins to go. Both that the next step
        # starts from must then be mended.
        has_drifted = abs(dot(total, image)) > LOST_ORTHOGONALITY * size
        for _ in range(2 if has_drifted or was_reorthogonalised else 0):
            row_overlaps(earlier, image, parts)
            add_rows(-1.0, earlier, parts, image)
            image = gauged(plans, image)
            before, size = size, norm(image)
            if size > SHRUNK * before:
                break
        was_reorthogonalised = has_drifted and not was_reorthogonalised
        beta[step], widest = size, max(widest, size)
        if size <= EXHAUSTED * (1 + abs(alpha[step]) + widest):
            return step + 1, was_reorthogonalised, True
        set_to(vectors[(step + 1) * n :], 1 / size, image)
        add_to(total, 1 / size, image)
    return end, was_reorthogonalised, False
