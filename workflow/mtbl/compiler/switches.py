"""Which of our own tuned routines are in use. Each has a plain twin that gives the same numbers.

The tuned ones build on numba's internals and on raw pointers. So the twins take over with a numba
that has not been tried, and under its debugging switches. MTBL_PLAIN asks for them: `all`, or some
of PARTS with commas between. docs/benchmarks.md has what each part gains.
"""

import os

import numba
from numba.core.registry import cpu_target

from mtbl.errors import InputError

TRIED_NUMBA = ("0.68",)
"""Add a version when the tests pass with it added."""
PARTS = ("factorisations", "blas", "tiles", "gram", "cache", "linker")


def _tuned_parts() -> frozenset[str]:
    plain = set(os.environ.get("MTBL_PLAIN", "").lower().replace(",", " ").split())
    if unknown := sorted(plain - {"all", *PARTS}):
        raise InputError(f"MTBL_PLAIN names {unknown[0]!r}; valid are all, {', '.join(PARTS)}")
    is_tried = ".".join(numba.__version__.split(".")[:2]) in TRIED_NUMBA
    is_debugging = numba.config.DISABLE_JIT or numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
    return frozenset(PARTS if is_tried and not is_debugging and "all" not in plain else ()) - plain


def processor_features() -> set[str]:
    """Those that the kernels are compiled for, as LLVM names them."""
    return set(cpu_target.target_context.codegen().magic_tuple()[2].split(","))


TUNED = _tuned_parts()
