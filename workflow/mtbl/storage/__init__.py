"""Files: results and checkpoints in HDF5, safe reading and atomic writing."""

from mtbl.storage.provenance import versions
from mtbl.storage.results import load, save

__all__ = ["load", "save", "versions"]
