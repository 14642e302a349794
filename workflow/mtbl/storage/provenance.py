"""The software that a result came from."""

import platform
from functools import cache
from importlib import metadata

PACKAGES = ("mtbl", "numpy", "scipy", "numba", "quimb", "h5py")


def versions() -> dict[str, str]:
    """The versions of Python and of the packages that decide a result."""
    return dict(_installed())


@cache  # reading the packages' metadata takes longer than a small solve
def _installed() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in PACKAGES:
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:  # run from a source tree
            found[package] = "unknown"
    return found
