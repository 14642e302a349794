"""The decorator of compiled kernels, and their cache.

numba stamps a cached function with its own file alone, although the machine code holds every
kernel that it calls. Here the stamp covers all kernel sources, so old code never runs.

Building the package compiles the kernels into SHIPPED. numba takes them from there only if its
version, Python's and the processor are the same, and otherwise compiles them at the first call.
"""

import hashlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from llvmlite import binding
from numba import njit
from numba.core import caching
from numba.core.runtime import rtsys

LIBRARY = Path(__file__).parents[1]
SHIPPED = LIBRARY / "tensors" / "compiled"

before_compiling: list[Callable[[], None]] = []
"""Each is called when a kernel is in no cache."""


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

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own would first import all that its compiler needs, which takes half a second.
        rtsys.initialize(context)
        key = self._index_key(signature, context.codegen())
        for index in (self._cache_file, *map(self._index_in, sorted(SHIPPED.glob("*")))):
            with self._guard_against_spurious_io_errors():
                if (data := index.load(key)) is not None:
                    return self._rebuilt(context, data)
        for listener in before_compiling:
            listener()
        return None

    def _rebuilt(self, context: Any, data: Any) -> Any:
        """The bitcode beside the machine code is slow to read, and only compiling needs it."""
        (name, kind, (machine_code, bitcode)), function, *rest = data
        # numba looks in it for the entry point's name.
        stub = f'define void @"{function.llvm_cpython_wrapper_name}"() {{ ret void }}'
        library = (name, kind, (machine_code, binding.parse_assembly(stub).as_bitcode()))
        result = self._impl.rebuild(context, (library, function, *rest))
        result.library._get_module_for_linking = cache(partial(binding.parse_bitcode, bitcode))
        return result

    def _index_in(self, folder: Path) -> Any:
        return caching.IndexDataCacheFile(str(folder), self._impl.filename_base, sources_digest())


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's njit, cached, and free of the interpreter's lock."""

    options |= {"no_cfunc_wrapper": True, "error_model": "numpy", "nogil": True}

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher: Any = njit(**options)(function)
        dispatcher._cache = _Cache(function)
        return dispatcher

    return compiled
