"""An operator on the single excitations of a state, as plans for the whole chain.

An excitation has the left-canonical tensors A before one site, any tensor X there, and the
right-canonical tensors B after it. The bonds of B keep the state's charges, so the change of charge
is taken off the middle leg of X, and of each environment that has X inside it. See Van Damme et
al., Phys. Rev. B 104, 115142 (2021).
"""

import numpy as np

from mtbl.compiler.kernel import kernel
from mtbl.tensors.blocks import layout
from mtbl.tensors.chain import Packed, flattened
from mtbl.tensors.contract import (
    CHANGING,
    FIXED,
    OperatorSite,
    close_right,
    close_right_plan,
    multiply_plan,
    project,
    project_plan,
    site_plan,
)
from mtbl.tensors.dense.vectors import copy, set_to
from mtbl.tensors.environments import (
    as_basis,
    boundaries,
    environments,
    mirrored,
    operator_at,
    partial_at,
    unpacked,
)
from mtbl.tensors.group import add, add_outer, negate
from mtbl.tensors.plan import Plan, in_turn, placed
from mtbl.tensors.tensor import ZERO, Tensor, as_matrix, flipped, merge_two, sector_of, single

ONE, ALL = np.int64(1), np.int64(2**62)


@kernel()
def one_way(
    lefts: Packed, rights: Packed, operators: tuple[Packed, Packed], change: int, backwards: bool
) -> tuple[Plan, Plan, np.ndarray, np.ndarray]:
    """The part of the operator that leaves X in place or moves it right; or, `backwards` and on
    the mirrored chain, the part that moves it left.

    Returns its plan; a plan that takes from each X the part that a later site holds too; the array
    that both work on, which starts with the X end to end and then the result; and the place of
    each number of the mirrored X.
    """
    length = len(lefts.starts) - 1
    near, far = unpacked(lefts, length), unpacked(rights, length)
    forth, back = operators
    if backwards:
        near, far = mirrored(far, length), mirrored(near, length)
        forth, back, change = back, forth, negate(change)
    turned, shift = mirrored(far, length), single(negate(change))
    behind, ahead = environments(near, forth, near), environments(turned, back, turned)

    excited, count, widest = near[:0], 0, 0
    for site in range(length):
        left, mid, _, like = near[site]
        mid, right = add_outer(mid, shift), far[site].right
        places = np.empty(layout(left, mid, right)[1], like.dtype)
        for i in range(len(places)):
            places[i] = count + i
        excited.append(Tensor(left, mid, right, places))
        count += len(places)
        channels = add_outer(operator_at(forth, site).right, mid)
        widest = max(widest, layout(left, channels, right)[1])

    # After the X and the result: a partial contraction, the environment with X inside, and
    # the fixed tensors.
    work_at, carried_at, end = 2 * count, 2 * count + widest, 2 * (count + widest)
    held = [Tensor(near[0].left, shift, near[0].left, np.zeros(end, near[0].data.dtype))]
    plans, gauges, x_at = [], [], np.int64(0)
    for site in range(length):
        a, b, x, here, there = near[site], far[site], excited[site], behind[site], ahead.pop()
        a_at, b_at = end, end + len(a.data)
        here_at, there_at = b_at + len(b.data), b_at + len(b.data) + len(here.data)
        end = there_at + len(there.data)
        for tensor in (a, b, here, flipped(there)):
            held.append(tensor)
        operator, basis = operator_at(forth, site), as_matrix(a)
        shifted = OperatorSite(operator.entries, operator.values, add_outer(operator.right, shift))
        partial = Tensor(basis.left, shifted.right, b.right, x.data)
        new = site_plan(here, x, operator, FIXED)
        plans.append(placed(new, here_at, x_at, work_at, ZERO, ONE if backwards else ALL))
        if site:
            carried = Tensor(a.left, add_outer(here.mid, shift), b.left, x.data)
            old = site_plan(carried, b, shifted, CHANGING)
            plans.append(placed(old, carried_at, b_at, work_at, ONE, ALL))
        closing = close_right_plan(partial, there, FIXED)
        plans.append(placed(closing, work_at, there_at, count + x_at, ZERO, ALL))
        if site < length - 1:
            if backwards:
                plans.append(placed(new, here_at, x_at, work_at, ONE, ALL))
            plans.append(placed(project_plan(basis, partial), a_at, work_at, carried_at, ZERO, ALL))
            inside = project_plan(basis, Tensor(basis.left, shift, b.right, x.data))
            gauges.append(placed(inside, a_at, x_at, carried_at, ZERO, ALL))
            removal = multiply_plan(basis, Tensor(a.right, shift, b.right, x.data))
            set_to(removal.weights, -1.0, removal.weights)
            gauges.append(placed(removal, a_at, carried_at, x_at, ONE, ALL))
        x_at += len(x.data)
    order = flattened(mirrored(excited, length), held[0].data)[1]
    return in_turn(plans), in_turn(gauges), flattened(held, held[0].data)[1], order


@kernel()
def overlaps(
    lefts: Packed, rights: Packed, identities: tuple[Packed, Packed], ket: Packed
) -> np.ndarray:
    """The X, end to end, of a state's projection on each site's excitations.

    The second identity is mirrored, and has the change of charge on its bonds.
    """
    length = len(ket.starts) - 1
    kets, bras = unpacked(ket, length), unpacked(lefts, length)
    turned = mirrored(unpacked(rights, length), length)
    ahead = environments(turned, identities[1], mirrored(kets, length))
    behind, parts = boundaries(bras, kets)[0], kets[:0]
    for site in range(length):
        partial, far = partial_at(behind, identities[0], kets, site), ahead.pop()
        parts.append(Tensor(partial.left, partial.mid, far.left, close_right(partial, far)))
        behind = project(as_basis(bras[site], partial), partial)
    return flattened(parts, ket.numbers)[1]


@kernel()
def summed(
    lefts: Packed, rights: Packed, change: int, vector: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The excitation with these X as one MPS. Each sector of a bond has the states that are still
    before the X, and then those that are after it."""
    length, shift = len(lefts.starts) - 1, single(negate(change))
    near, far = unpacked(lefts, length), unpacked(rights, length)
    tensors, left = near[:0], near[0].left
    for site in range(length):
        a, b = near[site], far[site]
        excited = b.right.copy()
        for sector in range(len(excited)):
            excited[sector, 0] = add(excited[sector, 0], change)
        right = merge_two(a.right[: len(a.right) * (site < length - 1)], excited)
        total = Tensor(left, a.mid, right, np.zeros(layout(left, a.mid, right)[1], vector.dtype))
        if site < length - 1:
            _insert(total, a, ZERO, np.False_, np.False_)
        x = Tensor(a.left, add_outer(a.mid, shift), b.right, vector)
        vector = vector[_insert(total, x, change, np.False_, np.True_) :]
        if site:
            _insert(total, b, change, np.True_, np.True_)
        tensors.append(total)
        left = right
    return flattened(tensors, vector)


@kernel()
def _insert(total: Tensor, part: Tensor, change: int, at_bottom: bool, at_right: bool) -> int:
    """Copy `part` into a corner of each block, with `change` added to its right charges.

    Returns how many numbers it has.
    """
    source, size = layout(*part[:3])
    target, _ = layout(*total[:3])
    for r in range(len(part.right)):
        sector = sector_of(total.right, add(part.right[r, 0], change))
        columns, width = part.right[r, 1], total.right[sector, 1]
        for m in range(len(part.mid)):
            if source[r, m, 0] >= 0:
                rows, height = part.left[source[r, m, 0], 1], total.left[target[sector, m, 0], 1]
                corner = at_bottom * (height - rows) * width + at_right * (width - columns)
                for i in range(rows):
                    at = target[sector, m, 1] + corner + i * width
                    copy(part.data, source[r, m, 1] + i * columns, total.data, at, columns)
    return size
