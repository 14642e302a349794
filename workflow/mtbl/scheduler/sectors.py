"""Which sectors need more states, so that the pool is sure to hold the k lowest levels."""

from math import isfinite

from mtbl.precision import TIE
from mtbl.scheduler.candidate import Pool, kth_energy
from mtbl.symmetry.charges import Symmetry
from mtbl.symmetry.neighbours import neighbours


def more_states(symmetry: Symmetry, pool: Pool, k: int) -> list[int]:
    """The sector of each random state to add next; none, if the pool is wide enough.

    It is when every sector that holds a wanted level also holds a state above the kth energy, and
    its neighbours have been opened.
    """
    energies = {sector: [c.energy for c in members] for sector, members in pool.items()}
    limit = kth_energy(pool, k)
    # Walk downhill first: the kth energy falls on the way, and most sectors need no second state.
    for bound in (kth_energy(pool, 1), limit + TIE):
        centres = [sector for sector, own in energies.items() if min(own) <= bound]
        near = {other for sector in centres for other in neighbours(symmetry, sector)}
        if new := sorted(near - energies.keys()):
            return new
    # One level that ties with the kth shows that k cuts a multiplet; more would only cost time.
    is_cut = kth_energy(pool, k + 1) <= limit + TIE and isfinite(limit)
    limit += -TIE if is_cut else TIE
    return [
        sector
        for sector, own in energies.items()
        if max(own) <= limit
        for _ in range(min(1 + len(own) // 2, symmetry.dimension(sector) - len(own)))
    ]
