"""The total spin of a state."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mtbl.analysis.chain import right_canonical
from mtbl.analysis.elements import adjoint, as_tensors, sandwich
from mtbl.errors import InputError
from mtbl.sites import Site

if TYPE_CHECKING:
    from quimb.tensor import MatrixProductState


class TotalSpin:
    """The S for which S(S + 1) = <S^2>, of the state that it is called on."""

    def __init__(self, sites: Sequence[Site]) -> None:
        names = ("Sz", "S+", "S-")
        places = [i for i, site in enumerate(sites) if all(map(site.has, names))]
        if not places:
            raise InputError("total_spin needs sites with the operators Sz, S+ and S-")
        self.z, self.up, self.down = (
            as_tensors([(1, [(name, i)]) for i in places], sites) for name in names
        )

    def __call__(self, state: MatrixProductState) -> float:
        psi = right_canonical(state)
        z, up, down = (
            sandwich(psi, [adjoint(total), total], psi).real
            for total in (self.z, self.up, self.down)
        )
        return float(np.sqrt(max(z + (up + down) / 2, 0) + 0.25) - 0.5)
