"""Chains as bare arrays. The command line works on these, as quimb takes seconds to import."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mtbl.sites.site import Site


class PlainMPO(NamedTuple):
    arrays: list[np.ndarray]
    """Tensors (left, row, column, right)."""
    sites: tuple[Site, ...]
    sector: Mapping[str, float] | None = None

    def max_bond(self) -> int:
        return max(array.shape[-1] for array in self.arrays)


class PlainMPS(NamedTuple):
    """Bare tensors that answer what a result asks of a quimb MPS."""

    arrays: list[np.ndarray]
    """Tensors (left, physical, right)."""

    @property
    def L(self) -> int:
        return len(self.arrays)

    def phys_dim(self, site: int) -> int:
        return int(self.arrays[site].shape[1])

    def max_bond(self) -> int:
        return max(array.shape[-1] for array in self.arrays)

    def __reduce__(self) -> tuple[Any, ...]:
        """Charges make most entries zero, and those need not travel from a worker."""
        masks = [array != 0 for array in self.arrays]
        return _filled, (masks, [x[mask] for x, mask in zip(self.arrays, masks, strict=True)])


def _filled(masks: list[np.ndarray], entries: list[np.ndarray]) -> PlainMPS:
    arrays = [np.zeros(mask.shape, x.dtype) for mask, x in zip(masks, entries, strict=True)]
    for array, mask, x in zip(arrays, masks, entries, strict=True):
        array[mask] = x
    return PlainMPS(arrays)
