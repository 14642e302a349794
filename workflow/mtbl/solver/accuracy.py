"""How far a state's energy may lie from its level. Energies are in units of the local terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mtbl import parallel
from mtbl.krylov.ritz import level_shift
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.precision import ROUNDING
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.tuning import CONVERGENCE


@dataclass(frozen=True)
class Accuracy:
    """How the states that a run returns are judged. docs/census.md tests the error estimates."""

    error_per_variance: float = 1.5
    """Truncation adds local excitations, so its error is the variance over their energy: a few
    units of the local terms. This errs on the safe side."""
    overstatement: float = 5
    """About the factor by which it does so."""
    close: float = 0.5
    """Mixing with a level further off costs less than the variance shows."""
    error_per_shift: float = 2
    """The error from mixing, over the shift that Rayleigh-Ritz with one neighbour makes."""
    on_the_shift: float = 10
    """A level within so many of its errors of the shift counts as above it and as below it."""
    distinct: float = 0.02
    """The largest overlap of two states that count as different ones."""
    resolved: float = 1e-4
    """The share of the levels' spacing above which an error shows in a gap's first four digits."""
    rougher: float = 10
    """A state with so many times the variance of the wanted ones is of another kind."""
    sharp: float = 1e-9
    """The variance up to which a sampled state counts as an eigenstate, if there is no `tol`."""
    definite_spin: float = 0.02
    """The weight on the next total spin up to which a state is said to have a definite one."""
    least_variance: float = 1e-20
    """The variance, over the sites and the squared energy, that is rounding."""


ACCURACY = Accuracy()


def errors(h: Hamiltonian, levels: Sequence[Candidate]) -> np.ndarray:
    """The error of each energy that its variance shows, and that of rounding."""
    energies, variances = (
        np.array([(level.energy, level.variance) for level in levels]).reshape(-1, 2).T
    )
    rounding = ROUNDING * (len(h.dims) + np.abs(energies) + abs(h.offset) / h.unit)
    return np.minimum(ACCURACY.error_per_variance * variances, np.sqrt(variances)) + rounding


def total_spins(h: Hamiltonian, levels: Sequence[Candidate]) -> np.ndarray:
    """Each state's S; NaN if H does not conserve it, or if <S^2> lies between two of its values."""

    def definite(level: Candidate) -> float:
        sz = h.symmetry.values(level.state.charge).get("Sz")
        spin = h.ladder.spin(level.state, sz)
        nearest = round(2 * spin) / 2 if sz is None else abs(sz) + round(spin - abs(sz))
        weight = abs(spin * (spin + 1) - nearest * (nearest + 1)) / (2 * nearest + 2)
        # A rough state may have lower and higher spins that average to one between them.
        may_average = level.variance > CONVERGENCE.rough_variance * len(h.dims)
        is_lowest = sz is not None and nearest == abs(sz)
        is_definite = weight <= ACCURACY.definite_spin and (is_lowest or not may_average)
        return nearest if is_definite else np.nan

    is_conserved = h.width and h.has_multiplets
    return np.array(parallel.each(definite, levels) if is_conserved else [np.nan] * len(levels))


def mixing(h: Hamiltonian, levels: Sequence[Candidate], count: int) -> np.ndarray:
    """For the first `count` levels, the error that mixing with the next ones in energy shows.

    Two close levels may need a larger bond than their mixtures do, and no variance tells of that.
    """
    shifts = np.zeros(len(levels))
    order = sorted(range(len(levels)), key=lambda i: (levels[i].state.charge, levels[i].energy))
    for i, j in pairwise(order):
        a, b = levels[i], levels[j]
        is_close = abs(a.energy - b.energy) < ACCURACY.close and a.state.charge == b.state.charge
        if is_close and min(i, j) < count:
            overlap, element = elements([a.state], h.one_and_h, b.state)[:, 0]
            shifts[[i, j]] += level_shift(a.energy, b.energy, overlap, element)
    return ACCURACY.error_per_shift * shifts[:count]
