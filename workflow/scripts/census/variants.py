"""Which solver runs on which seeds, and how."""

from typing import Any, NamedTuple

from census.families import MAX_BOND

SEEDS = range(5000, 5056)
"""Those that are reported. Lower ones are for development and tests."""
SAMPLE = SEEDS[:3]


class Variant(NamedTuple):
    label: str
    solver: str
    options: dict[str, Any]
    """For `eigsh`, over those of the problem."""
    seeds: range = SAMPLE
    longest: int | None = None
    """Longer chains are left out, for a solver that takes many minutes on them."""


VARIANTS = {
    "default": Variant("mtbl, default", "mtbl", {}, SEEDS),
    "unverified": Variant("mtbl, no search for missing levels", "mtbl", {"verify": False}),
    "restarted": Variant(
        "mtbl, MTBL restarts in place of that search",
        "mtbl",
        {"verify": False, "sweep_bond": MAX_BOND},
    ),
    "lanczos": Variant("mtbl, MTBL alone", "mtbl", {"method": "mtbl"}, SEEDS[:1]),
    "small_bond": Variant("mtbl, bond 12 and no `tol`", "mtbl", {"max_bond": 12, "tol": None}),
    "block2": Variant("block2, given the sectors", "block2", {}, SEEDS[:1]),
    "tenpy": Variant("TeNPy, given the sectors", "tenpy", {}, SEEDS[:1], longest=30),
}
