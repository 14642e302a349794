"""Where compiled kernels are kept between runs.

numba checks a cached function against its own file alone, although the machine code holds every
kernel that it calls. Here the folder's name covers all their sources, so old code never runs.
"""

import hashlib
import os
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile

import numba

from mtbl.compiler.switches import TUNED

LIBRARY = Path(__file__).parents[1]


@cache
def sources_digest() -> str:
    """Of every file that defines a kernel, or anything that one uses."""
    digest = hashlib.sha256()
    for file in sorted(LIBRARY.rglob("*.py")):
        text, top = file.read_bytes(), file.relative_to(LIBRARY).parts[0]
        if top in ("compiler", "tensors", "precision.py") or b"\n@kernel(" in text:
            digest.update(text)
    return digest.hexdigest()[:16]


def build_name() -> str:
    """The sources, and the switches that change what is made of them."""
    switches = repr((sorted(TUNED), bool(numba.config.BOUNDSCHECK)))  # type: ignore[attr-defined]
    return f"mtbl_{sources_digest()}_{hashlib.sha256(switches.encode()).hexdigest()[:8]}"


@cache
def cache_folder() -> Path | None:
    """Under NUMBA_CACHE_DIR, the library or the user's cache: the first that can be written to."""
    own = LIBRARY / "__pycache__"
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for parent in (os.environ.get("NUMBA_CACHE_DIR"), own, Path(user, "mtbl")):
        if parent and is_writable(folder := Path(parent, build_name()).absolute()):
            for other in own.glob("mtbl_*") if parent == own else ():
                if sources_digest() not in other.name:  # each edit would leave 30 MB behind
                    shutil.rmtree(other, ignore_errors=True)
            return folder
    return None


def is_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
        return True
    return False
