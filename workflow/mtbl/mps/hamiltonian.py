"""A user's MPO, checked and put in the form that the solvers work on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.errors import InputError
from mtbl.mps.hermitian import hermitian
from mtbl.mps.normal_form import NormalForm, normal_form
from mtbl.mps.operator import Operator
from mtbl.sites import Site, as_sites, sites_of
from mtbl.symmetry.charges import Symmetry
from mtbl.symmetry.conserved import conserved
from mtbl.symmetry.naming import USUAL, Naming

if TYPE_CHECKING:
    import quimb.tensor as qtn

CONSERVED = 1e-12
"""In double precision, a smaller share of H breaks no charge."""


@dataclass
class Hamiltonian:
    """H = offset + unit * T. Solvers see only T: traceless, with local terms of order one."""

    arrays: list[np.ndarray]
    """The tensors of T: (left, row, column, right)."""
    offset: float
    unit: float
    width: float
    """The root mean square of T's levels."""
    dtype: np.dtype
    noise: float
    """The norm of the rounding errors in T, if it came in less than double precision."""
    naming: Naming
    """The sites, and all that H conserves."""
    symmetry: Symmetry
    """What the solver makes use of."""

    @classmethod
    def from_mpo(
        cls, mpo: qtn.MatrixProductOperator, named: Collection[str] = (), sites: Any = None
    ) -> Hamiltonian:
        """The checked H, using N and Sz. If neither `sites` nor H names the sites, they are guessed
        from their dimensions and the `named` charges."""
        arrays, offset, width, is_real, noise = hermitian(mpo)
        dims = [array.shape[1] for array in arrays]
        chain = sites_of(mpo) if sites is None else _fitting(sites, dims)
        unit = float(2.0 ** np.round(np.log2(width / np.sqrt(len(arrays))))) if width else 1.0
        arrays[0], noise = arrays[0] / unit, noise / unit
        cleaned: list[np.ndarray] | None = [] if noise else None
        found = conserved(arrays, noise or CONSERVED * width / unit, cleaned)
        if cleaned is not None and len(cleaned) == len(arrays):
            arrays = cleaned
        naming = Naming.guessed(found, named) if chain is None else Naming(found, chain)
        usual = Symmetry(dims, {name: q for name, q in naming.charges.items() if name in USUAL})
        dtype = np.dtype(float if is_real else complex)
        return cls(arrays, offset, unit, width / unit, dtype, noise, naming, usual)

    @property
    def dims(self) -> list[int]:
        return [array.shape[1] for array in self.arrays]

    @property
    def full_bond(self) -> int:
        """The least that holds any state."""
        dims = self.dims
        return max(min(prod(dims[:i]), prod(dims[i:])) for i in range(len(dims)))

    def using(
        self, names: Collection[str], wanted: Sequence[Mapping[str, float]] = ()
    ) -> Hamiltonian:
        charges = {name: q for name, q in self.naming.charges.items() if name in names}
        return replace(self, symmetry=Symmetry(self.dims, charges, wanted))

    @cached_property
    def without_charges(self) -> Hamiltonian:
        return self.using(()) if self.symmetry.charges else self

    @cached_property
    def negated(self) -> Hamiltonian:
        return replace(self, arrays=[-self.arrays[0], *self.arrays[1:]], offset=-self.offset)

    @cached_property
    def form(self) -> NormalForm:
        form = normal_form(self.arrays, self.symmetry.local, real=self.dtype == float)
        return form._replace(arrays=[a.astype(self.dtype, copy=False) for a in form.arrays])

    @cached_property
    def one_and_h(self) -> Operator:
        return Operator.from_arrays(self.form.arrays, self.form.bonds)

    @cached_property
    def operator(self) -> Operator:
        return self.one_and_h.combined([0, 1])

    @cached_property
    def shifted(self) -> Callable[[float], Operator]:
        """T - shift; the latest is kept, with the forms that it has cached."""
        return lru_cache(maxsize=1)(lambda shift: self.one_and_h.combined([-shift, 1]))


def _fitting(sites: Any, dims: Sequence[int]) -> Sequence[Site]:
    chain = as_sites(sites, len(dims))
    for position, (site, d) in enumerate(zip(chain, dims, strict=True)):
        if site.dimension != d:
            raise InputError(
                f"sites: site {position} is given as {site.name}, of dimension {site.dimension}, "
                f"but H has dimension {d} there"
            )
    return chain
