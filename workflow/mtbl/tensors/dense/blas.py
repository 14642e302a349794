"""Direct calls of BLAS from compiled code, on blocks inside flat arrays.

numba's `np.dot` can neither accumulate nor conjugate, and needs a view of every small block.
`plain.py` has the twins, and says what they do.
"""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

from mtbl.compiler.kernel import kernel

AS_IS, TRANSPOSE, ADJOINT = (np.uint8(ord(flag)) for flag in "NTC")


def _routine(real_name: str, complex_name: str) -> Any:
    """A Fortran routine that takes its arguments as one tuple.

    A pair (array, offset) is a pointer into the array; the first such sets the type of the routine
    and of its scalars.
    """
    symbols: dict[Any, str] = {types.float64: real_name, types.complex128: complex_name}
    for name in symbols.values():
        # Linked by name, so that numba can cache the callers; the address differs in each process.
        address = get_cython_function_address("scipy.linalg.cython_blas", name)
        binding.add_symbol(f"mtbl_{name}", address)

    @intrinsic
    def call(_context: Any, kinds: Any) -> Any:
        scalar = next(kind[0].dtype for kind in kinds if _is_pair(kind))

        def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
            values = cgutils.unpack_tuple(builder, arguments[0])
            pointers = [
                builder.bitcast(_pointer(context, builder, kind, value, scalar), cgutils.voidptr_t)
                for kind, value in zip(kinds, values, strict=True)
            ]
            prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
            name = f"mtbl_{symbols[scalar]}"
            builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), pointers)

        return types.void(kinds), emit

    return call


def _is_pair(kind: Any) -> bool:
    return isinstance(kind, types.BaseTuple)


def _pointer(context: Any, builder: Any, kind: Any, value: Any, scalar: Any) -> Any:
    if _is_pair(kind):
        array, offset = cgutils.unpack_tuple(builder, value)
        return builder.gep(context.make_array(kind[0])(context, builder, array).data, [offset])
    if kind != types.uint8:
        wanted = types.int32 if isinstance(kind, types.Integer) else scalar
        value = context.cast(builder, value, kind, wanted)
    return cgutils.alloca_once_value(builder, value)


gemm, gemv = _routine("dgemm", "zgemm"), _routine("dgemv", "zgemv")


@kernel(allocates=False)
def add_product(
    is_adjoint: bool,
    shape: tuple[int, int, int],
    weight: complex,
    a: np.ndarray,
    b: np.ndarray,
    c: np.ndarray,
) -> None:
    m, n, k = shape
    of_a, a_row = (ADJOINT, m) if is_adjoint else (AS_IS, k)
    gemm((AS_IS, of_a, n, m, k, weight, (b, 0), n, (a, 0), a_row, 1.0, (c, 0), n))


@kernel(allocates=False)
def row_overlaps(rows: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    size, count = len(x), len(rows) // len(x)
    if count:
        gemv((ADJOINT, size, count, 1.0, (rows, 0), size, (x, 0), 1, 0.0, (out, 0), 1))


@kernel(allocates=False)
def add_rows(factor: float, rows: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    size, count = len(out), len(rows) // len(out)
    if count:
        gemv((AS_IS, size, count, factor, (rows, 0), size, (weights, 0), 1, 1.0, (out, 0), 1))
