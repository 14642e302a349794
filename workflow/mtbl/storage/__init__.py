"""Files: results and checkpoints in HDF5, safe reading and atomic writing."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mtbl.storage.provenance import versions

if TYPE_CHECKING:
    from mtbl.result import load
    from mtbl.storage.results import save

__all__ = ["load", "save", "versions"]

# Names that programs import from here, found on first use: they build on this package.
_HOMES = {"load": "mtbl.result", "save": "mtbl.storage.results"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
