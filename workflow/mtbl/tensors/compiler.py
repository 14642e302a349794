"""The decorator of compiled kernels, and their cache.

numba stamps a cached function with its own file alone, although the machine code holds every
kernel that it calls. Here the stamp covers all kernel sources, so old code never runs.

Building the package compiles the kernels into SHIPPED. They serve if numba, Python and the
processor are the same at the first call; otherwise that call compiles them.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
from llvmlite import binding
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from mtbl.tensors import linking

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


class _SharedLocator(caching.UserProvidedCacheLocator):
    @classmethod
    def get_suitable_cache_subpath(cls, _file: str) -> str:
        """Under NUMBA_CACHE_DIR, copies of the same kernels share a folder wherever they lie."""
        return f"mtbl_{sources_digest()}"


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: Any = (
        _SharedLocator,
        caching.InTreeCacheLocator,
        caching.UserWideCacheLocator,
    )


class _Cache(caching.FunctionCache):
    """A file for each signature. numba's own shares an index among them, which two processes that
    compile at once can leave pointing at each other's code."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        self._py_func, self._is_inlined = function, is_inlined

    @cached_property
    def _impl(self) -> _Storage:
        """It looks for a folder to write to, which most kernels of a run never need."""
        return _Storage(self._py_func)

    @property
    def cache_path(self) -> str:
        return self._impl.locator.get_cache_path()

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own would first import all that its compiler needs, which takes half a second.
        rtsys.initialize(context)
        name, stamp = self._file_name(signature, context.codegen()), sources_digest().encode()
        for file in (Path(self.cache_path, name), SHIPPED / name):
            with suppress(OSError):
                if (content := file.read_bytes()).startswith(stamp):
                    return self._rebuilt(context, *pickle.loads(content[len(stamp) :]))
        for listener in before_compiling:
            listener()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not self._impl.check_cachable(result):
            return
        links = linking.links_of(result, self._is_inlined)
        # The last are the modules of numba's own functions: slow to import, and never needed.
        (name, _, (machine_code, _)), *rest, _ = self._impl.reduce(result)
        linking.offer_to_callers(result, links, machine_code)
        content = sources_digest().encode() + serialize.dumps((name, machine_code, links, rest))
        file = Path(self.cache_path, self._file_name(signature, result.codegen))
        draft = file.with_suffix(f".{uuid4().hex}")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(file)
        except OSError:  # a full disk costs only the next run's time
            with suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = repr((signature, codegen.magic_tuple(), numba.__version__, sys.version_info[:2]))
        function = f"{self._py_func.__module__}.{self._py_func.__name__}"
        return f"{function}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc"

    def _rebuilt(
        self, context: Any, name: str, machine_code: bytes, links: linking.Links, rest: list[Any]
    ) -> Any:
        # numba looks in the bitcode for the entry point's name.
        stub = f'define void @"{rest[0].llvm_cpython_wrapper_name}"() {{ ret void }}'
        library = (name, "object", (machine_code, binding.parse_assembly(stub).as_bitcode()))
        linking.load_callees(links, context.codegen())
        result = self._impl.rebuild(context, (library, *rest, ()))
        linking.offer_to_callers(result, links, machine_code)
        return result


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's njit, cached, and free of the interpreter's lock."""

    options |= {"no_cfunc_wrapper": True, "error_model": "numpy", "nogil": True}

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher: Any = numba.njit(**options)(function)
        dispatcher._cache = _Cache(function, options.get("forceinline", False))
        return dispatcher

    return compiled
