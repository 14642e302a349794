"""BLAS and LAPACK for compiled code, on blocks inside flat arrays.

numba's own `np.dot` can neither accumulate nor conjugate, its SVD has no fallback, and each needs
a view of every small block.
"""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

PLAIN, TRANSPOSE, ADJOINT, THIN, VECTORS, UPPER = (np.uint8(ord(flag)) for flag in "NTCSVU")


def _routine(
    library: str, real_name: str, complex_name: str, complex_only: range = range(0)
) -> Any:
    """A Fortran routine that takes its arguments as one tuple.

    A pair (array, offset) is a pointer into the array; the first such sets the type of the routine
    and of its scalars. The real routine goes without the arguments at `complex_only`.
    """
    symbols: dict[Any, str] = {types.float64: real_name, types.complex128: complex_name}
    for name in symbols.values():
        # Linked by name, so that numba can cache the callers; the address differs in each process.
        address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
        binding.add_symbol(f"mtbl_{name}", address)

    @intrinsic
    def call(_context: Any, kinds: Any) -> Any:
        scalar = next(kind[0].dtype for kind in kinds if _is_pair(kind))

        def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
            values = cgutils.unpack_tuple(builder, arguments[0])
            pointers = [
                builder.bitcast(_pointer(context, builder, kind, value, scalar), cgutils.voidptr_t)
                for position, (kind, value) in enumerate(zip(kinds, values, strict=True))
                if position not in complex_only or scalar == types.complex128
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


gemm = _routine("blas", "dgemm", "zgemm")
gemv = _routine("blas", "dgemv", "zgemv")
geqrf = _routine("lapack", "dgeqrf", "zgeqrf")
orgqr = _routine("lapack", "dorgqr", "zungqr")
potrf = _routine("lapack", "dpotrf", "zpotrf")
gesdd = _routine("lapack", "dgesdd", "zgesdd", complex_only=range(12, 13))
gesvd = _routine("lapack", "dgesvd", "zgesvd", complex_only=range(13, 14))
syevd = _routine("lapack", "dsyevd", "zheevd", complex_only=range(8, 10))
