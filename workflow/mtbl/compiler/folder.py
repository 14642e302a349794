"""Where compiled kernels are kept between runs.

numba checks a cached function against its own file alone, although the machine code holds every
kernel that it calls. Here the folder's name covers all their sources, so old code never runs.
"""

import hashlib
import shutil
from functools import cache
from pathlib import Path

import numba

from mtbl.compiler.switches import TUNED
from mtbl.writable import cache_places, is_writable

LIBRARY = Path(__file__).parents[1]


@cache
def sources_digest() -> str:
    """A hash of every file that defines a kernel, or anything that one uses."""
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
    """The folder of this build, in the first place that can be written to."""
    for place in cache_places(LIBRARY, "mtbl"):
        if is_writable(folder := place.absolute() / build_name()):
            for other in place.glob("mtbl_*") if place.parent == LIBRARY else ():
                if sources_digest() not in other.name:  # each edit would leave 30 MB behind
                    shutil.rmtree(other, ignore_errors=True)
            return folder
    return None
