"""An operator on the single excitations of a state, applied, and Lanczos steps with it."""

from typing import NamedTuple

import numpy as np

from mtbl.tensors.compiler import kernel
from mtbl.tensors.plan import Plan, run
from mtbl.tensors.vectors import add_rows, add_to, dot, norm, row_overlaps, set_to

EXHAUSTED = 1e-9
"""A next vector this short, beside the spectrum's width, is rounding."""
STRAY = 1e-10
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
    """Room for all the steps."""

    vectors: np.ndarray
    """End to end."""
    total: np.ndarray
    """The sum of those so far."""
    diagonal: np.ndarray
    beside: np.ndarray


@kernel()
def applied(plans: Plans, vector: np.ndarray) -> np.ndarray:
    """To a gauged vector. The result has yet to be gauged."""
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
    """Without the parts that a later site holds too. Only then is the norm the usual one."""
    set_to(plans.memory, 1.0, vector)
    run(plans.gauge, plans.memory, plans.memory, plans.memory)
    return plans.memory[: len(vector)].copy()


@kernel()
def advance(
    plans: Plans,
    lifted: np.ndarray,
    lift: float,
    room: Recurrence,
    first: int,
    end: int,
    was_straying: bool,
) -> tuple[int, bool, bool]:
    """These steps, with the operator plus lift |row><row| for each row of `lifted`.

    Returns the steps made in all, the next `was_straying`, and whether the space is exhausted.
    """
    vectors, total, diagonal, beside = room
    n, widest = len(total), 0.0
    parts = np.empty(end + len(lifted) // n, vectors.dtype)
    for step in range(first):
        widest = max(widest, beside[step])
    for step in range(first, end):
        earlier, last = vectors[: (step + 1) * n], vectors[step * n : (step + 1) * n]
        image = applied(plans, last)
        row_overlaps(lifted, last, parts)
        add_rows(lift, lifted, parts, image)
        diagonal[step] = dot(last, image).real
        add_to(image, -diagonal[step], last)
        if step:
            add_to(image, -beside[step - 1], vectors[(step - 1) * n :])
        image = gauged(plans, image)
        size = norm(image)
        # The sum of the vectors shows when orthogonality begins to go. Both that the next step
        # starts from must then be mended.
        is_straying = abs(dot(total, image)) > STRAY * size
        for _ in range(2 if is_straying or was_straying else 0):
            row_overlaps(earlier, image, parts)
            add_rows(-1.0, earlier, parts, image)
            image = gauged(plans, image)
            before, size = size, norm(image)
            if size > SHRUNK * before:
                break
        was_straying = is_straying and not was_straying
        beside[step], widest = size, max(widest, size)
        if size <= EXHAUSTED * (1 + abs(diagonal[step]) + widest):
            return step + 1, was_straying, True
        set_to(vectors[(step + 1) * n :], 1 / size, image)
        add_to(total, 1 / size, image)
    return end, was_straying, False
