"""The wall time of a default call against the number of levels, the length and the bond."""

from collections.abc import Iterator
from typing import Any

import mtbl
from benchmarks.with_mtbl import timed

SIZES: dict[str, dict[str, tuple[int, ...]]] = {
    "full": {"k": (2, 5, 15, 50), "L": (30, 100, 300, 1000), "M": (64, 128, 256, 640)},
    "smoke": {"k": (1, 2), "L": (6, 12), "M": (4, 8)},
}
BOND, CHAIN = 32, 24
DESCRIPTIONS = {
    "k": f"Heisenberg {CHAIN}, bond {BOND}",
    "L": f"Heisenberg ground state, bond {BOND}",
    "M": "Cylinder 4 x 8, ground state",
}


def rows(size: str) -> Iterator[dict[str, Any]]:
    timed(mtbl.models.xxz(6), 2)  # loads the kernels
    cylinder = mtbl.models.lattices.square(8 if size == "full" else 2, 4, cylinder=True)
    for axis, values in SIZES[size].items():
        for value in values:
            sites: Any = {"k": CHAIN, "L": value, "M": cylinder}[axis]
            k, cap = value if axis == "k" else 1, value if axis == "M" else BOND
            result, seconds = timed(mtbl.models.xxz(sites), k, max_bond=cap, sector={"Sz": 0})
            yield {"axis": axis, "value": value, "bond": max(result.bonds), "seconds": seconds}
