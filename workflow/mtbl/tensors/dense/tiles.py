"""Real products of small blocks, made in registers and straight from the operands.

Without AVX-512, OpenBLAS copies both operands of every product into buffers, which on a small block
takes longer than the arithmetic. The tiles are those of Goto and van de Geijn, ACM Trans. Math.
Softw. 34, 12 (2008), less that copying; compare Heinecke et al., LIBXSMM, SC16.
"""

from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mtbl.compiler.kernel import kernel

LANES, ROWS, ACROSS = 4, 4, 3
"""The numbers in a register, and the most rows and registers across of a tile. With those of the
operands, that takes all 16 that AVX2 has."""
COLUMNS = LANES * ACROSS
_NUMBER, _INDEX, _LANE = ir.DoubleType(), ir.IntType(64), ir.IntType(32)


@kernel(allocates=False, inline=True)
def add_tiled(
    is_adjoint: bool,
    step: np.ndarray,
    operands: tuple[np.ndarray, np.ndarray, np.ndarray],
    targets: np.ndarray,
    weights: np.ndarray,
) -> None:
    """Make a `Plan`'s step: add its product of the first two operands to the third."""
    m, n, k, x, y, first, end = step[1], step[2], step[3], step[4], step[5], step[6], step[7]
    down, along = (1, m) if is_adjoint else (k, 1)
    column = 0
    while column < n:
        # Four registers' width is better split evenly: a tile of one waits for its own sums.
        rest = n - column
        width = 2 * LANES if COLUMNS < rest <= COLUMNS + LANES else min(rest, COLUMNS)
        for row in range(0, m, ROWS):
            offsets = x + row * down, y + column, row * n + column, first, first
            sizes = min(m - row, ROWS), width, k, down, along, n, end - first
            _tile((*operands, targets, weights), offsets, sizes)  # type: ignore[call-arg]
        column += width


class _Tile(NamedTuple):
    """The values of LLVM that describe one: five pointers, and then numbers."""

    a: Any
    b: Any
    out: Any
    targets: Any
    weights: Any
    height: Any
    width: Any
    depth: Any
    down: Any
    along: Any
    """The steps in `a` to the next row, and to the next term of the sum."""
    row_length: Any
    count: Any
    """Of the targets."""


@intrinsic
def _tile(_context: Any, arrays: Any, offsets: Any, sizes: Any) -> Any:
    """Jump to the code for a tile of this shape. There is none for complex numbers."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        if arrays[0].dtype != types.float64:
            return
        values, starts, numbers = (cgutils.unpack_tuple(builder, own) for own in arguments)
        pointers = [
            builder.gep(context.make_array(kind)(context, builder, value).data, [start])
            for kind, value, start in zip(arrays, values, starts, strict=True)
        ]
        tile, done = _Tile(*pointers, *numbers), builder.append_basic_block()
        switch = builder.switch(
            builder.add(builder.mul(tile.width, _INDEX(ROWS)), tile.height), done
        )
        cases = dict[tuple[int, int, int], Any]()
        for rows, width in product(range(1, ROWS + 1), range(1, COLUMNS + 1)):
            lanes = LANES if width >= LANES else min(width, 2)
            if (shape := (rows, -(-width // lanes), lanes)) not in cases:
                cases[shape] = builder.append_basic_block()
                builder.position_at_end(cases[shape])
                _emit_tile(builder, tile, *shape)
                builder.branch(done)
            switch.add_case(width * ROWS + rows, cases[shape])
        builder.position_at_end(done)

    return types.void(arrays, offsets, sizes), emit


def _emit_tile(builder: Any, tile: _Tile, rows: int, across: int, lanes: int) -> None:
    # A last register that would not be full overlaps the one before, to stay within the block.
    columns = [_INDEX(i * lanes) for i in range(across - 1)]
    columns.append(builder.sub(tile.width, _INDEX(lanes)))
    vector, fused = ir.VectorType(_NUMBER, lanes), ("contract",)

    def at(start: Any, step: Any, count: Any) -> Any:
        return builder.gep(start, [builder.mul(step, count)])

    def registers(row: Any) -> list[Any]:
        return [builder.bitcast(builder.gep(row, [x]), vector.as_pointer()) for x in columns]

    def loaded(places: list[Any]) -> list[Any]:
        return [builder.load(place, align=8) for place in places]

    def spread(pointer: Any) -> Any:
        one = builder.insert_element(vector(None), builder.load(pointer), _LANE(0))
        return builder.shuffle_vector(one, one, ir.VectorType(_LANE, lanes)(None))

    def add(totals: list[Any], factor: Any, terms: list[Any]) -> None:
        """All are read before any is written, so an overlap gets the same sum twice."""
        products = [builder.fmul(factor, term, flags=fused) for term in terms]
        pairs = zip(loaded(totals), products, strict=True)
        sums = [builder.fadd(*pair, flags=fused) for pair in pairs]
        for total, value in zip(totals, sums, strict=True):
            builder.store(value, total, align=8)

    zero = partial(cgutils.alloca_once, builder, vector, zfill=True)
    held = [[zero() for _ in columns] for _ in range(rows)]
    with cgutils.for_range(builder, tile.depth) as inner:
        terms = loaded(registers(at(tile.b, tile.row_length, inner.index)))
        factors = at(tile.a, tile.along, inner.index)
        for row, totals in enumerate(held):
            add(totals, spread(at(factors, tile.down, _INDEX(row))), terms)
    with cgutils.for_range(builder, tile.count) as each:
        block = builder.gep(tile.out, [builder.load(builder.gep(tile.targets, [each.index]))])
        weight = spread(builder.gep(tile.weights, [each.index]))
        for row, totals in enumerate(held):
            add(registers(at(block, tile.row_length, _INDEX(row))), weight, loaded(totals))
