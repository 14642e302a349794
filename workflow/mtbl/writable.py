"""Where a package can keep a cache. In a read-only container there may be no such place."""

import os
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile


def cache_places(package: Path, name: str) -> list[Path]:
    """The places in numba's order: NUMBA_CACHE_DIR, the package, and `name` in the user's cache."""
    given = [Path(folder) for folder in [os.environ.get("NUMBA_CACHE_DIR")] if folder]
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), name)
    # A user without a home keeps the ~.
    return [*given, package / "__pycache__", *[user] * user.is_absolute()]


def is_writable(folder: Path) -> bool:
    """Whether the folder, which is made if need be, takes a new file."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
        return True
    return False
