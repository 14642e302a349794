"""The rules of a search for the k lowest levels, which sweeps and MTBL share.

A state has an energy, a variance, and the gain in energy of its latest update. The *edge* is the
kth lowest energy. A state is updated while it can still reach the edge; when its gain shows that
the bond limits it, the search first widens and then the bond grows. These rules only decide where
time goes: `missing.py` checks the outcome. Energies are in units of the local terms.
"""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from mtbl.krylov.ritz import TIE as TIE
from mtbl.search.sectors import neighbours
from mtbl.symmetry.charges import Symmetry

Energies = Mapping[int, Sequence[float] | np.ndarray]
"""Of each sector that has been opened, ascending."""
Values = TypeVar("Values", float, np.ndarray)

TO_COME = 5
"""What further updates may gain, over the latest gain: a geometric series of ratio 5/6."""
TRUNCATED = 0.25
"""An update that is free to act gains more than the variance. One that gains less than this share
of it is held back by the bond."""
STAGNANT = 0.02
"""At the last bond, updates go on down to this share, about a tenth of the truncation error."""
FALLING = 0.7
"""A variance that shrinks by this factor shows progress when the energy is down to rounding."""
SAME_BOND = 1.5
"""Bonds within this factor grow together. Latecomers catch up first, as most drop out."""
VARIANCE_POWER = 5
"""The variance of a critical chain falls about as this power of the bond."""
GROWTH = (1.2, 2.0)
"""A smaller step is not worth its updates, and a larger one may overshoot at cubic cost."""
LOCAL_EXCITATION = 4.0
"""A typical one's energy."""


def lift(span: float, clearance: float = LOCAL_EXCITATION) -> float:
    """The penalty on known states within this span: it puts them clear of the state that is
    sought, yet within the spectrum that a solver has to handle anyway."""
    return 2 * span + clearance


def rounding(energy: Values) -> Values:
    return 1e-14 * (1 + abs(energy))


def edge(energies: Energies, k: int) -> float:
    everyone = np.sort(np.concatenate(list(energies.values())))
    return float(everyone[k - 1]) if len(everyone) >= k else np.inf


def next_bond(bond: int, variance: float, tol: float, cap: int) -> int:
    needed = 1.05 * (variance / tol) ** (1 / VARIANCE_POWER)
    return min(cap, max(bond + 1, round(bond * float(np.clip(needed, *GROWTH)))))


def more_states(symmetry: Symmetry, energies: Energies, k: int) -> dict[int, int]:
    """How many random states each sector should get next; nothing, if the search is wide enough.

    It is when every sector that holds a wanted level also holds a state above the edge, and its
    neighbours have been opened.
    """
    limit = edge(energies, k)
    # Walk downhill first: the edge falls on the way, and most sectors never need a second state.
    for bound in (edge(energies, 1), limit + TIE):
        centres = [sector for sector, own in energies.items() if own[0] <= bound]
        near = {other for sector in centres for other in neighbours(symmetry, sector)}
        if new := sorted(near - energies.keys()):
            return dict.fromkeys(new, 1)
    # One level that ties with the kth shows that k cuts a multiplet; more would only cost time.
    is_cut = edge(energies, k + 1) <= limit + TIE and np.isfinite(limit)
    limit += -TIE if is_cut else TIE
    return {
        sector: min(room, 1 + len(own) // 2)
        for sector, own in energies.items()
        if own[-1] <= limit and (room := symmetry.dimension(sector) - len(own)) > 0
    }
