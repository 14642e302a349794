"""The low product states of a Hamiltonian that is nearly diagonal in some basis of its sites."""

from dataclasses import dataclass

import numpy as np

from mtbl.landscape.tuning import CLASSICAL
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.precision import TIE
from mtbl.sweeps.basis_states import BasisStates, Diagonal
from mtbl.symmetry.neighbours import SECTORS
from mtbl.tensors.mpo_norms import mirror, right_factors


@dataclass(frozen=True)
class ClassicalPart:
    """The diagonal of H in the `bases` of its sites, which hold their states as columns."""

    diagonal: Diagonal
    bases: list[np.ndarray]
    share: float
    """Of the variance of H, over all states."""

    @classmethod
    def of(cls, h: Hamiltonian) -> "ClassicalPart":
        """In the sites' own bases; or, if no U(1) charge singles those out, in better ones."""
        sectors = list(h.symmetry.sectors) if h.symmetry.wanted else []
        diagonal = Diagonal.of(h, sectors if len(sectors) <= SECTORS.cyclic * SECTORS.few else [])
        own = cls._with(h, diagonal, [np.eye(d) for d in h.dims])
        has_number = any(not charge.modulus for charge in h.naming.charges.values())
        if has_number or h.one_and_h.is_wide or is_diagonal(h):
            return own
        bases = _natural_bases(h)
        tensors = [
            np.einsum("astb,sn,tn->anb", array, basis.conj(), basis)
            for array, basis in zip(h.without_charges.form.traceless, bases, strict=True)
        ]
        turned = cls._with(h, Diagonal.without_charges(_real(tensors)), bases)
        return turned if 1 - turned.share < (1 - own.share) / 2 else own

    @classmethod
    def _with(cls, h: Hamiltonian, diagonal: Diagonal, bases: list[np.ndarray]) -> "ClassicalPart":
        return cls(diagonal, bases, (diagonal.spread / (h.width or 1)) ** 2)

    def lowest(self, count: int, k: int, is_thorough: bool) -> tuple[BasisStates, bool]:
        """Low basis states, and whether the first k are sure: exact, or found from both ends and
        with two beams. Only a thorough search widens the beam."""
        size = sum(tensor[0].size for tensor in self.diagonal.tensors)
        found, is_sure = list[BasisStates](), False
        for beam in CLASSICAL.beams:
            limit = CLASSICAL.cheap_table if is_sure else CLASSICAL.largest_table
            if found and beam * size > limit:
                break
            found.append(self.diagonal.lowest(count, beam, CLASSICAL.passes))
            if found[-1].is_exact or not is_thorough:
                return found[-1], found[-1].is_exact
            back = self.diagonal.mirrored.lowest(count, beam, CLASSICAL.passes)
            found.append(back._replace(configurations=back.configurations[:, ::-1]))
            best = _merged(found, count)
            hits = [np.all(own.energies[:k] <= best.energies[:k] + TIE) for own in found]
            is_sure = all(hits[-2:]) and any(hits[:-2])
        return best, is_sure

    def arrays(self, configuration: np.ndarray) -> list[np.ndarray]:
        """The tensors of a product state."""
        pairs = zip(self.bases, configuration, strict=True)
        return [basis[:, state].reshape(1, -1, 1) for basis, state in pairs]


def local_minima(configurations: np.ndarray) -> np.ndarray:
    """Those that differ from every earlier, lower one on more than one site. The tangent spaces
    hold the others."""
    apart = (
        np.count_nonzero(configurations[:i] != x, axis=1) for i, x in enumerate(configurations)
    )
    return configurations[[bool(np.all(sites > 1)) for sites in apart]]


def is_diagonal(h: Hamiltonian) -> bool:
    return all(np.array_equal(*site.entries[:, 1::2].T) for site in h.operator.sites)


def _merged(found: list[BasisStates], count: int) -> BasisStates:
    energies = np.concatenate([own.energies for own in found])
    rows = np.concatenate([own.configurations for own in found])
    places = np.unique(rows, axis=0, return_index=True)[1]
    best = places[np.argsort(energies[places], kind="stable")[:count]]
    return BasisStates(energies[best], rows[best], is_exact=False)


def _natural_bases(h: Hamiltonian) -> list[np.ndarray]:
    """For each site, the eigenvectors of its traceless operator that weighs most in H."""
    arrays, bases = h.without_charges.form.traceless, []
    lefts, rights = right_factors(mirror(arrays))[::-1], right_factors(arrays)
    for left, array, right in zip(lefts, arrays, rights[1:], strict=False):
        d = array.shape[1]
        parts = np.einsum("xa,astb,yb->xyst", left, array, right, optimize=True).reshape(-1, d, d)
        parts -= np.trace(parts, axis1=1, axis2=2)[:, None, None] * np.eye(d) / d
        # For a real H only real operators will do, since its states are kept real.
        parts = np.concatenate([parts, 1j * parts]) if h.dtype == complex else parts
        rows = (parts + parts.conj().swapaxes(1, 2)).reshape(len(parts), -1)
        weights = np.linalg.svd(np.hstack([rows.real, rows.imag]), full_matrices=False)[0][:, 0]
        bases.append(np.linalg.eigh((weights @ rows).reshape(d, d))[1])
    return bases


def _real(tensors: list[np.ndarray]) -> list[np.ndarray]:
    """Real tensors for the real part of a product of complex ones."""
    if not np.iscomplexobj(tensors[0]):
        return tensors
    doubled = [
        np.concatenate([np.dstack([t.real, t.imag]), np.dstack([-t.imag, t.real])]) for t in tensors
    ]
    doubled[0] = doubled[0][:1]
    doubled[-1] = doubled[-1][..., :1]
    return doubled
