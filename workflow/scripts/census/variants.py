"""Which solver runs on which seeds, and how."""

from typing import Any, NamedTuple

SEEDS = range(1000, 1060)
"""Those that are reported. Lower ones are for development and tests."""
SAMPLE = SEEDS[:6]


class Variant(NamedTuple):
    label: str
    solver: str
    options: dict[str, Any]
    """For `eigsh`, over those of the problem."""
    seeds: range = SAMPLE


VARIANTS = {
    "default": Variant("mtbl, default", "mtbl", {}, SEEDS),
    "sweeps": Variant("mtbl, sweeps alone", "mtbl", {"method": "dmrg"}),
    "lanczos": Variant("mtbl, MTBL alone", "mtbl", {"method": "mtbl"}),
    "unverified": Variant("mtbl, no search for missing levels", "mtbl", {"verify": False}),
    "lanczos_unverified": Variant(
        "mtbl, MTBL alone and no such search", "mtbl", {"method": "mtbl", "verify": False}
    ),
    "small_bond": Variant("mtbl, bond 12 and no `tol`", "mtbl", {"max_bond": 12, "tol": None}),
    "block2": Variant("block2, given the sectors", "block2", {}),
    "tenpy": Variant("TeNPy, given the sectors", "tenpy", {}),
}
