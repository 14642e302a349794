"""The time to the first answer, with and without our cache and linker for numba."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.alternation import alternate
from benchmarks.numerics import gain
from benchmarks.startup import SOLVE


def rows(size: str) -> Iterator[dict[str, Any]]:
    with TemporaryDirectory() as scratch:

        def seconds(plain: str, _round: int = 0) -> float:
            cache = {"NUMBA_CACHE_DIR": scratch} if size == "full" else {}
            began, environment = perf_counter(), os.environ | cache | {"MTBL_PLAIN": plain}
            command = [sys.executable, *SOLVE]
            subprocess.run(command, cwd=scratch, env=environment, check=True, capture_output=True)
            return perf_counter() - began

        first = {plain: seconds(plain) for plain in ("", "linker", "cache")}
        later = alternate(partial(seconds, ""), partial(seconds, "cache"))
    for part, call, tuned, plain in (
        ("linker", "the first, which compiles", first[""], first["linker"]),
        ("cache", "the first, with kernels from the installation", later.first, first["cache"]),
        ("cache", "a later one", later.first, later.second),
    ):
        times = {"with": tuned, "without": plain, "gain": gain([tuned], [plain])}
        yield {"part": part, "call": call, **times}
