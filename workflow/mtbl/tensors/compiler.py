"""The decorator of compiled kernels, and their cache.

numba stamps a cached function with its own file alone, although the machine code holds every
kernel that it calls. Here the stamp covers all kernel sources, so old code never runs.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import caching

LIBRARY = Path(__file__).parents[1]


@cache
def sources_digest() -> str:
    """Of this package, and of every other file of the library that defines a kernel."""
    digest = hashlib.sha256()
    for file in sorted(LIBRARY.rglob("*.py")):
        text = file.read_bytes()
        if file.parent.name == "tensors" or b"\n@kernel(" in text:
            digest.update(text)
    return digest.hexdigest()[:16]


class _KeyedBySources:
    def get_source_stamp(self) -> str:
        return sources_digest()

    @classmethod
    def get_suitable_cache_subpath(cls, _file: str) -> str:
        """Under NUMBA_CACHE_DIR, copies of the same kernels share a folder wherever they lie."""
        return f"mtbl_{sources_digest()}"


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: Any = tuple(
        type(place.__name__, (_KeyedBySources, place), {})
        for place in (
            caching.UserProvidedCacheLocator,
            caching.InTreeCacheLocator,
            caching.UserWideCacheLocator,
        )
    )


class _Cache(caching.FunctionCache):
    _impl_class = _Storage


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's njit, cached, and free of the interpreter's lock."""

    options |= {"no_cfunc_wrapper": True, "error_model": "numpy", "nogil": True}

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher: Any = njit(**options)(function)
        dispatcher._cache = _Cache(function)
        return dispatcher

    return compiled
