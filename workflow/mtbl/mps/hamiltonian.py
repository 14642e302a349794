"""A user's MPO, checked and put in the form that the solvers work on."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import quimb.tensor as qtn

from mtbl.errors import InputError
from mtbl.mps.charges import ChainCharge, Symmetry
from mtbl.mps.convert import mpo_arrays
from mtbl.mps.normal_form import NormalForm, distance, mirror, normal_form, rms
from mtbl.mps.operator import Operator

KINDS = {"spin": ("Sz",), "fermion": ("N",), "hubbard": ("N", "Sz")}
"""The charges that each kind of site may conserve."""


@dataclass
class Hamiltonian:
    """H = offset + unit * T. Solvers see only T: traceless, with local terms of order one."""

    arrays: list[np.ndarray]
    """Of T."""
    offset: float
    unit: float
    dtype: np.dtype
    kind: str
    symmetry: Symmetry

    @classmethod
    def from_mpo(cls, mpo: qtn.MatrixProductOperator, named: Collection[str] = ()) -> Hamiltonian:
        """`named` charges decide what the basis of an untagged MPO means."""
        arrays = _hermitian_arrays(mpo)
        real = distance(arrays, [a.conj() for a in arrays]) <= 1e-15 * rms(arrays)
        form = normal_form(mirror(arrays))
        traceless = mirror(form.traceless)
        width = rms(traceless)
        real = real or distance(traceless, [a.conj() for a in traceless]) <= 1e-14 * width
        unit = 2.0 ** np.round(np.log2(width / np.sqrt(len(arrays)))) if width else 1.0
        traceless[0] = traceless[0] / unit
        dtype = np.dtype(float if real else complex)
        return cls(
            traceless, form.offset, float(unit), dtype, *_symmetry(traceless, mpo.tags, named)
        )

    @property
    def dims(self) -> list[int]:
        return [array.shape[1] for array in self.arrays]

    @cached_property
    def without_charges(self) -> Hamiltonian:
        return replace(self, symmetry=Symmetry(self.dims, {})) if self.symmetry.charges else self

    @cached_property
    def form(self) -> NormalForm:
        form = normal_form(self.arrays, self.symmetry.local, real=self.dtype == float)
        return form._replace(arrays=[array.astype(self.dtype) for array in form.arrays])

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


def _hermitian_arrays(mpo: qtn.MatrixProductOperator) -> list[np.ndarray]:
    if not isinstance(mpo, qtn.MatrixProductOperator):
        raise InputError(f"H must be a quimb MatrixProductOperator, not a {type(mpo).__name__}")
    if mpo.L < 2:
        raise InputError(f"H must have at least 2 sites, not {mpo.L}")
    arrays = mpo_arrays(mpo)
    for site, array in enumerate(arrays):
        if array.shape[1] != array.shape[2]:
            raise InputError(
                f"H is not square: at site {site} it is {array.shape[1]} by {array.shape[2]}"
            )
    with np.errstate(over="ignore", invalid="ignore"):
        size = rms(arrays)
    if not size < 1e150:
        raise InputError("H is too large for double precision: its squares overflow to infinity")
    skew = distance(arrays, [array.conj().swapaxes(1, 2) for array in arrays])
    # Measured against H less its mean, so that a large offset hides nothing.
    if skew > 1e-14 * size and skew > 1e-11 * rms(normal_form(arrays).traceless):
        raise InputError(f"H is not Hermitian: |H - H^dagger| / |H| = {skew / size:.1e}")
    return arrays


def local_charges(name: str, kind: str, dims: list[int]) -> list[np.ndarray]:
    """The integer charge of each basis state of each site."""
    if kind == "hubbard":
        return [np.array([0, 1, 1, 2] if name == "N" else [0, 1, -1, 0])] * len(dims)
    return [np.arange(d) if name == "N" else d - 1 - 2 * np.arange(d) for d in dims]


def conserves(arrays: list[np.ndarray], charges: list[np.ndarray]) -> bool:
    """Whether a rotation by the charge, through an angle that is no root of unity, leaves it."""
    rotated = [
        array * np.exp(0.7j * np.subtract.outer(local, local))[:, :, None]
        for array, local in zip(arrays, charges, strict=True)
    ]
    return distance(arrays, rotated) <= 1e-12 * rms(arrays)


def _symmetry(
    arrays: list[np.ndarray], tags: Collection[str], named: Collection[str]
) -> tuple[str, Symmetry]:
    """What the sites are, and which of their charges are conserved."""
    dims = [array.shape[1] for array in arrays]

    def conserved(kind: str) -> Symmetry:
        candidates = {name: local_charges(name, kind, dims) for name in KINDS[kind]}
        kept = {n: q for n, q in candidates.items() if conserves(arrays, q)}
        return Symmetry(dims, {n: ChainCharge(q, 0, 1 + (n == "Sz")) for n, q in kept.items()})

    if set(dims) == {4} and "SPIN" not in tags:
        symmetry = conserved("hubbard")
        if "HUBBARD" in tags or len(symmetry.charges) == 2:
            return "hubbard", symmetry
    counts_particles = "FERMION" in tags or ("N" in named and "SPIN" not in tags)
    kind = "fermion" if counts_particles else "spin"
    return kind, conserved(kind)
