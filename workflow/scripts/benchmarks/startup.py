"""How long `mtbl solve` takes on a small problem, from the shell's prompt to the next."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.alternation import alternate

ROOT = Path(__file__).parents[3]
SOLVE = ["-m", "mtbl", "solve", str(ROOT / "examples" / "heisenberg.yaml")]
IMPORTS = "import numba, scipy.linalg"
INSTALL, FIRST, LATER = "pip install", "the first call after it", "a later call"


def rows(size: str) -> Iterator[dict[str, Any]]:
    """From a fresh installation of the checkout, without its dependencies, and an empty cache."""
    with TemporaryDirectory() as scratch:
        lifted = ("NUMBA_CACHE_DIR", "OMP_NUM_THREADS", "PYTHONDONTWRITEBYTECODE", "PYTHONPATH")
        environment = {name: value for name, value in os.environ.items() if name not in lifted}

        def seconds(*arguments: str) -> float:
            began, command = perf_counter(), [sys.executable, *arguments]
            subprocess.run(command, cwd=scratch, env=environment, check=True, capture_output=True)
            return perf_counter() - began

        if size == "full":
            install = ["-m", "pip", "install", "--no-deps", "--target", scratch, str(ROOT)]
            yield {"command": INSTALL, "seconds": seconds(*install)}
        yield {"command": FIRST, "seconds": seconds(*SOLVE)}
        times = alternate(lambda _: seconds(*SOLVE), lambda _: seconds("-c", IMPORTS))
        yield {"command": LATER, "seconds": times.first}
        yield {"command": f"`python -c '{IMPORTS}'`, for scale", "seconds": times.second}
