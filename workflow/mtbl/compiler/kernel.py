"""The decorator of compiled kernels."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
import numpy as np
from numba.core import event

from mtbl.compiler.folder import cache_folder
from mtbl.compiler.switches import TUNED

config: Any = numba.config


def kernel(
    *, allocates: bool = True, inline: bool = False, fastmath: tuple[str, ...] = ()
) -> Callable[[Callable[..., Any]], Any]:
    """numba's njit, cached, and free of the interpreter's lock.

    A kernel that `allocates` nothing is spared the counting of references, whose atomic steps
    would cost as much as the work on a small block. `fastmath` has LLVM's flags.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": set(fastmath)}
    if TUNED:
        options |= {"_nrt": allocates, "forceinline": inline, "no_cfunc_wrapper": True}

    def compiled(function: Callable[..., Any]) -> Any:
        if config.DISABLE_JIT:  # integers wrap round in silence, as in machine code
            return np.errstate(all="ignore")(function)
        if "cache" in TUNED:
            from mtbl.compiler.cache import with_cache

            return with_cache(numba.njit(**options)(function), inline)
        # numba fixes the folder at this moment.
        before, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder() or "")
        try:
            return numba.njit(cache=bool(cache_folder()), **options)(function)
        finally:
            config.CACHE_DIR = before

    return compiled


@contextmanager
def on_compiling(callback: Callable[[], None]) -> Iterator[None]:
    """Within this, `callback` is called whenever a kernel is in no cache."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("mtbl."):
                callback()

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
