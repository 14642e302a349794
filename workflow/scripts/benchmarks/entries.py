"""Which solver runs on which problem, and how."""

from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

PACKAGES = {"mtbl": "mtbl", "tenpy": "physics-tenpy", "block2": "block2", "symmray": "symmray"}
ALONE_BUDGET = 60
"""CPU seconds for MTBL without sweeps, which would take hours on the long chains."""


class Entry(NamedTuple):
    problem: str
    solver: str
    label: str
    options: dict[str, Any]
    budget: float = float("inf")


def _ablation(problem: str) -> dict[str, Entry]:
    alone = {"method": "mtbl"}
    return {
        f"{problem}_auto": Entry(problem, "mtbl", "mtbl, default (both)", {}),
        f"{problem}_sweeps": Entry(problem, "mtbl", "mtbl, sweeps alone", {"method": "dmrg"}),
        f"{problem}_lanczos": Entry(problem, "mtbl", "mtbl, MTBL alone", alone, ALONE_BUDGET),
    }


ENTRIES = {
    **_ablation("hubbard"),
    "hubbard_told": Entry("hubbard", "mtbl", "mtbl, given the sectors", {"told": True}),
    "hubbard_dense": Entry("hubbard", "mtbl", "mtbl, no symmetries", {"symmetry": False}),
    "hubbard_tenpy_dense": Entry("hubbard", "tenpy", "TeNPy, no symmetries", {"charges": False}),
    "hubbard_tenpy": Entry("hubbard", "tenpy", "TeNPy, given the sectors", {}),
    "hubbard_block2": Entry("hubbard", "block2", "block2, given the sectors", {}),
    **_ablation("antiferro"),
    "antiferro_tenpy": Entry("antiferro", "tenpy", "TeNPy, U(1)", {}),
    "antiferro_block2": Entry("antiferro", "block2", "block2, U(1)", {}),
    **_ablation("ferro"),
}
STUDIES = ("restart", "scaling", "building", "kernels")


def installed_version(solver: str) -> str | None:
    try:
        return version(PACKAGES[solver])
    except PackageNotFoundError:
        return None
