"""Eight doubles in a vector register, for blocks so small that a call to BLAS costs more than they.

numba has no such type, and the loops that it vectorises by itself spend short rows on remainders.
Here a mask covers the end of a row. Complex numbers take two lanes each.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

BYTES = 64
_INDEX, _COUNT = ir.IntType(32), BYTES // 8
_VECTOR = ir.VectorType(ir.DoubleType(), _COUNT)
_ZEROS, _ALIGNMENT = ir.Constant(_VECTOR, None), ir.Constant(_INDEX, 8)
operation: Any = intrinsic
"""Kernels call these without the first argument."""


class Lanes(types.Type):
    pass


_LANES = Lanes("Lanes")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


@operation
def zeros(_context: Any) -> Any:
    return _LANES(), lambda *_: _ZEROS


@operation
def load(_context: Any, array: Any, start: Any, count: Any) -> Any:
    """Up to `count` numbers of the array from `start` on, and zeros after them."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pointer, mask = _place(context, builder, array, *values)
        return _call(builder, "load", _VECTOR, [pointer, _ALIGNMENT, mask, _ZEROS])

    return _LANES(array, types.int64, types.int64), emit


@operation
def store(_context: Any, array: Any, start: Any, count: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        pointer, mask = _place(context, builder, array, *values[:3])
        _call(builder, "store", ir.VoidType(), [values[3], pointer, _ALIGNMENT, mask])

    return types.void(array, types.int64, types.int64, lanes), emit


@operation
def plus_times(_context: Any, total: Any, factor: Any, lanes: Any) -> Any:
    """total + factor * lanes."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        result, number, vector = values
        terms = [(number, vector)]
        if isinstance(factor, types.Complex):
            parts = context.make_complex(builder, factor, number)
            # Times i: each pair (re, im) becomes (-im, re).
            order = [lane - 1 if lane % 2 else _COUNT + lane + 1 for lane in range(_COUNT)]
            negative = builder.fsub(_ZEROS, vector)
            turned = builder.shuffle_vector(vector, negative, _indices(order))
            terms = [(parts.real, vector), (parts.imag, turned)]
        for scalar, term in terms:
            product = builder.fmul(_spread(builder, scalar), term, flags=["contract"])
            result = builder.fadd(result, product, flags=["contract"])
        return result

    return _LANES(total, factor, lanes), emit


def _place(context: Any, builder: Any, kind: Any, array: Any, start: Any, count: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    owners = _indices([lane * 64 // kind.dtype.bitwidth for lane in range(_COUNT)])
    mask = builder.icmp_signed("<", owners, _spread(builder, builder.trunc(count, _INDEX)))
    return builder.bitcast(first, _VECTOR.as_pointer()), mask


def _indices(numbers: list[int]) -> Any:
    return ir.Constant(ir.VectorType(_INDEX, _COUNT), numbers)


def _spread(builder: Any, scalar: Any) -> Any:
    blank = ir.Constant(ir.VectorType(scalar.type, _COUNT), None)
    first = builder.insert_element(blank, scalar, ir.Constant(_INDEX, 0))
    return builder.shuffle_vector(first, blank, _indices([0] * _COUNT))


def _call(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    prototype = ir.FunctionType(result, [argument.type for argument in arguments])
    symbol = f"llvm.masked.{name}.v{_COUNT}f64.p0"
    return builder.call(
        cgutils.get_or_insert_function(builder.module, prototype, symbol), arguments
    )
