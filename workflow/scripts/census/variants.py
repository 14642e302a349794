"""Which solver runs on which seeds, and how."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from census.families import FAMILIES, MAX_BOND, SHIFTS

SEEDS = range(20000, 20050)
"""Those that are reported. Others are for development and tests."""
SAMPLE = SEEDS[:1]
PEERS = range(5000, 5001)
"""The default runs on these too, but they do not count towards its result."""
SHIFT_SEEDS = range(21000, 21025)
"""Those that are reported of the shifts and windows."""
EXTRAPOLATION_SEEDS = range(19000, 19004)
"""Those that test `Result.extrapolate`, whose constants were chosen on 14000 to 14002."""
SMALL_BOND = {"max_bond": 12, "tol": None}


class Variant(NamedTuple):
    label: str
    solver: str
    options: dict[str, Any]
    """For `eigsh`, over those of the problem."""
    seeds: Sequence[int] = SAMPLE
    longest: int | None = None
    """Longer chains are left out, for a solver that takes many minutes on them."""
    families: Collection[str] = tuple(FAMILIES)


VARIANTS = {
    "default": Variant("mtbl, default", "mtbl", {}, [*PEERS, *SEEDS]),
    "unverified": Variant("mtbl, no search for missing levels", "mtbl", {"verify": False}),
    "restarted": Variant(
        "mtbl, MTBL restarts in place of that search",
        "mtbl",
        {"verify": False, "sweep_bond": MAX_BOND},
    ),
    "lanczos": Variant("mtbl, filtered MTBL", "mtbl", {"method": "mtbl"}, SEEDS[:1]),
    "small_bond": Variant("mtbl, bond 12 and no `tol`", "mtbl", SMALL_BOND),
    "extrapolation": Variant("mtbl, extrapolated", "mtbl", SMALL_BOND, EXTRAPOLATION_SEEDS),
    "block2": Variant("block2, given the sectors", "block2", {}, PEERS),
    "tenpy": Variant("TeNPy, given the sectors", "tenpy", {}, PEERS, longest=30),
    "shifts": Variant("mtbl, shifts and windows", "mtbl", {}, SHIFT_SEEDS, families=tuple(SHIFTS)),
}
