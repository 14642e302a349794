"""Start states from growing the chain site by site, keeping the lowest levels of what is there.

This is Wilson's renormalisation, Rev. Mod. Phys. 47, 773 (1975): rough where fluctuations are
strong, but nearly exact where the terms nearly commute, and there sweeps from a random state stop
in the first local minimum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
import scipy.linalg

from mtbl import parallel
from mtbl.mps.compress import canonical
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.random import likely_charges
from mtbl.mps.state import State
from mtbl.sweeps.basis_states import Diagonal, product_state
from mtbl.symmetry.neighbours import SECTORS
from mtbl.tensors.blocks import layout
from mtbl.tensors.contract import OperatorSite, apply_site, project
from mtbl.tensors.decompose import eigenpairs
from mtbl.tensors.tensor import NEUTRAL, Tensor, fuse, point


@dataclass(frozen=True)
class GrowthTuning:
    """How many levels of the growing block are kept. They should cost less than a first sweep."""

    levels_per_state: int = 64
    most_levels: int = 256
    """Diagonalised at each site, in all sectors together."""
    spare: int = 4
    """Each sector keeps at least so many more levels than there are states to grow."""
    sectors: int = 24
    """The most charges that are followed at a bond."""
    large: int = 300
    """From this size on, it pays to find only the eigenvectors that may be kept."""
    passes: int = 5
    """Of the dynamic programming for determinants."""
    same_coupling: float = 1e-8
    """Two states whose couplings to the rest of the chain differ by less look the same to it."""


GROWTH = GrowthTuning()


def low_states(hamiltonian: Hamiltonian, count: int, bond: int) -> list[State]:
    """Up to `count` low states in the allowed sectors; for a molecule, determinants too."""
    allowed = list(hamiltonian.symmetry.sectors)
    states = _renormalised(hamiltonian, allowed, count, bond)
    if is_rigid(hamiltonian) and len(allowed) <= SECTORS.cyclic * SECTORS.few:
        found = [_determinants(hamiltonian, sector, count) for sector in allowed]
        by_energy = itemgetter(0)
        leaders = sorted((own[0] for own in found), key=by_energy)[: SECTORS.few]
        others = sorted((one for own in found for one in own[1:]), key=by_energy)[:count]
        symmetry, dtype = hamiltonian.symmetry, hamiltonian.dtype
        states = [product_state(symmetry, own, dtype) for _, own in leaders + others] + states
    return states


def is_rigid(h: Hamiltonian) -> bool:
    """Whether H has so many charges or couplings, as a molecule has, that sweeps at a small bond
    stay near the basis states that they start on."""
    return h.one_and_h.is_wide or len(h.symmetry.charges) > 2


def _determinants(h: Hamiltonian, sector: int, count: int) -> list[tuple[float, np.ndarray]]:
    found = Diagonal.of(h, [sector]).lowest(count, GROWTH.most_levels, GROWTH.passes)
    return list(zip(found.energies.tolist(), found.configurations, strict=True))


def _renormalised(
    hamiltonian: Hamiltonian, allowed: Sequence[int], count: int, bond: int
) -> list[State]:
    symmetry, dtype = hamiltonian.symmetry, hamiltonian.dtype
    local, routes = symmetry.local, None
    if len(allowed) <= SECTORS.few and symmetry.wanted:
        routes = [likely_charges(symmetry, sector, GROWTH.sectors // 2) for sector in allowed]
    environment = Tensor(point(0), NEUTRAL, point(0), np.ones(1, dtype))
    tensors, size = list[Tensor](), min(GROWTH.levels_per_state * count, GROWTH.most_levels)
    for site, means in enumerate(_means_ahead(hamiltonian)):
        left, operator = environment.left, hamiltonian.operator.sites[site]
        most = max(count + GROWTH.spare, size // 2)
        spectra = _spectra(environment, local[site], operator, means, most, count)
        if site == len(local) - 1:
            break
        if routes:
            spectra = {q: s for q, s in spectra.items() if any(q in r[site + 1] for r in routes)}
        elif symmetry.wanted:
            spectra = {q: s for q, s in spectra.items() if q in symmetry.passable[site + 1]}
        if not spectra:
            return []
        charges = sorted(
            sorted(spectra, key=lambda q: spectra[q][0][0])[: None if routes else GROWTH.sectors]
        )
        keep = max(count + GROWTH.spare, size // (len(local[site]) * len(charges)))
        tensors.append(_tensor(left, local[site], {q: spectra[q][1][:, :keep] for q in charges}))
        partial = apply_site(environment, tensors[-1], operator)
        environment = project(Tensor(partial.left, NEUTRAL, *tensors[-1][2:]), partial)
    levels = [(e, q, i) for q in spectra.keys() & set(allowed) for i, e in enumerate(spectra[q][0])]
    ends = [
        _tensor(left, local[-1], {q: spectra[q][1][:, [i]]}) for _, q, i in sorted(levels)[:count]
    ]
    return parallel.each(lambda end: canonical(State([*tensors, end]), bond), ends)


def _means_ahead(hamiltonian: Hamiltonian) -> list[np.ndarray]:
    """For each site, two means of what each index of its right bond goes on to: the trace, and the
    mean in a product of random matrices. Their difference is blind to terms that have ended."""
    rng, means = np.random.default_rng(0), [np.ones((2, 1))]
    for array in hamiltonian.form.traceless[:0:-1]:
        d = array.shape[1]
        noise = rng.normal(size=(d, d))  # not symmetric, or it would not see Sy
        densities = np.array([np.eye(d), noise + (1 - np.trace(noise) / d) * np.eye(d)]) / d
        means.append(np.einsum("astb,nst,nb->na", array, densities, means[-1]))
    return means[::-1]


def _spectra(
    environment: Tensor,
    physical: np.ndarray,
    operator: OperatorSite,
    means: np.ndarray,
    most: int,
    count: int,
) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    """By charge, the eigenpairs of H on the block and one more site, averaged over the rest of the
    chain. Those that are most worth keeping, for `count` states in the end, come first."""
    fused = fuse(environment.left, physical)
    bases = {q: np.eye(n, dtype=environment.data.dtype) for q, n in fused.tolist()}
    partial = apply_site(environment, _tensor(environment.left, physical, bases), operator)
    offsets = layout(*partial[:3])[0][:, partial.mid == 0, 1]
    traces, others = means[:, partial.mid == 0]

    def spectrum(sector: int) -> tuple[np.ndarray, np.ndarray]:
        n = fused[sector, 1]
        parts = np.array([partial.data[at : at + n * n] for at in offsets[sector]])
        matrix = (traces @ parts).reshape(n, n)
        if n < GROWTH.large:
            values, vectors = eigenpairs(matrix)
        else:
            values, vectors = scipy.linalg.eigh(matrix, subset_by_index=(0, min(most, n) - 1))
        if partial.mid.any():  # H moves a charge across this bond, so no state is classical
            return values, vectors
        coupling = ((others - traces) @ parts).reshape(n, n)
        order = np.argsort(_lower_twins(vectors, coupling) >= count, kind="stable")
        return values[order], vectors[:, order]

    each = parallel.each if fused[:, 1].max() >= GROWTH.large else map
    return dict(zip(bases, each(spectrum, range(len(fused))), strict=True))


def _lower_twins(vectors: np.ndarray, coupling: np.ndarray) -> np.ndarray:
    """For each of the block's states, how many earlier ones look the same to the rest of the chain.

    Where the terms commute, those stay lower whatever follows, as in dynamic programming. Without
    this, they crowd out the state that a flipped cluster has while it straddles the bond.
    """
    images = coupling @ vectors
    fields = np.sum(vectors.conj() * images, axis=0)
    is_classical = np.linalg.norm(images - fields * vectors, axis=0) < GROWTH.same_coupling
    is_same = np.abs(fields[:, None] - fields) < GROWTH.same_coupling
    return np.tril(is_same & is_classical & is_classical[:, None], -1).sum(axis=1)


def _tensor(left: np.ndarray, physical: np.ndarray, bases: dict[int, np.ndarray]) -> Tensor:
    right = np.array([(charge, basis.shape[1]) for charge, basis in bases.items()], np.int64)
    return Tensor(left, physical, right, np.concatenate([b.ravel() for b in bases.values()]))
