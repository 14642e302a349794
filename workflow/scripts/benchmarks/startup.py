"""How long `mtbl solve` takes on a small problem, from the shell's prompt to the next."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

ROOT = Path(__file__).parents[3]
SOLVE = ["-m", "mtbl", "solve", str(ROOT / "examples" / "heisenberg.yaml")]
REPEATS = 5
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
        yield {"command": LATER, "seconds": min(seconds(*SOLVE) for _ in range(REPEATS))}
