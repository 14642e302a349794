"""A cache of compiled kernels that can be shipped. Its plain twin is numba's `cache=True`.

Building the package compiles the kernels into SHIPPED. They serve if numba, Python and the
processor are the same at the first call; otherwise that call compiles them.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
from llvmlite import binding
from numba.core import caching, serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from mtbl.compiler import linking
from mtbl.compiler.folder import build_name, cache_folder

SHIPPED = Path(__file__).parent / "shipped"


def with_cache(dispatcher: Any, is_inlined: bool) -> Any:
    dispatcher._cache = _Cache(dispatcher.py_func, is_inlined)
    return dispatcher


@cache
def machine_key() -> str:
    """Begins the name of each file that this process could load."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return _digest(build_name(), processor, numba.__version__, sys.version_info[:2])


class _Cache(caching.NullCache):
    """A file for each signature. numba's own shares an index among them, which two processes that
    compile at once can leave pointing at each other's code."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        self._name, self._is_inlined = f"{function.__module__}.{function.__name__}", is_inlined

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own would first import all that its compiler needs, which takes half a second.
        rtsys.initialize(context)
        content = self._read(SHIPPED, signature) or self._read(cache_folder(), signature)
        if not content:
            return None
        name, machine_code, links, rest = pickle.loads(content)
        # numba looks in the bitcode for the entry point's name.
        stub = f'define void @"{rest[0].llvm_cpython_wrapper_name}"() {{ ret void }}'
        library = (name, "object", (machine_code, binding.parse_assembly(stub).as_bitcode()))
        linking.load_callees(links, context.codegen())
        result = CompileResult._rebuild(context, library, *[*rest, ()])
        linking.offer_to_callers(result, links, machine_code)
        return result

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses of this process
            return
        links = linking.links_of(result, self._is_inlined)
        # The last are the modules of numba's own functions: slow to import, and never needed.
        (name, _, (machine_code, _)), *rest, _ = result._reduce()
        linking.offer_to_callers(result, links, machine_code)
        if not (folder := cache_folder()):
            return
        file = self._file(folder, signature)
        draft = file.with_suffix(f".{uuid4().hex}")
        try:
            draft.write_bytes(serialize.dumps((name, machine_code, links, rest)))
            draft.replace(file)
        except OSError:  # a full disk costs only the next run's time
            with suppress(OSError):
                draft.unlink()

    def _read(self, folder: Path | None, signature: Any) -> bytes | None:
        with suppress(OSError):
            return self._file(folder, signature).read_bytes() if folder else None
        return None

    def _file(self, folder: Path, signature: Any) -> Path:
        return folder / f"{machine_key()}-{self._name}-{_digest(signature)}.nbc"


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]
