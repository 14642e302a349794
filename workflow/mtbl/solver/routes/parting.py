"""Rayleigh-Ritz among followed states, each with its neighbours in energy.

Two levels that lie closer than the root of `tol` can stay mixed within it. Distant ones cannot, so
the projected matrices are banded, and a Ritz vector has few terms that matter.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from mtbl import parallel
from mtbl.interior.follow import followed, trimmed
from mtbl.krylov.ritz import unrotated
from mtbl.mps.measure import elements, weight_in
from mtbl.mps.space import MPSSpace
from mtbl.scheduler.candidate import Candidate, pool_of
from mtbl.scheduler.progress import Progress
from mtbl.solver.problem import Problem
from mtbl.solver.routes.outcome import ended, with_levels
from mtbl.solver.routes.tuning import BASIS


@dataclass(frozen=True)
class PartingTuning:
    """Energies are in units of the local terms."""

    worthwhile: float = 4
    """A term is added if it moves the energy by so many times `tol`: more than truncation does."""
    visible: float = 0.005
    """Or if its weight is larger, since two such would show as an overlap."""
    kept: float = 0.999
    """The weight that a Ritz vector must keep as it is followed. Else it has mixed again."""


PARTING = PartingTuning()


def ended_apart(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    """The end of a run, with Ritz vectors in the place of its levels."""
    # Inside the spectrum only the wanted: the others were left rough once they lay outside.
    is_interior = problem.options.is_interior
    count = problem.counted(progress).options.k if is_interior else len(progress.levels)
    sectors = pool_of(progress.levels[:count]).values()
    found = [c for own in sectors for c in parted(problem, own, rng)] + progress.levels[count:]
    return ended(problem, with_levels(problem, replace(progress, pool=pool_of(found)), found))


def parted(problem: Problem, members: list[Candidate], rng: np.random.Generator) -> list[Candidate]:
    """The Ritz vectors of one sector's states, each followed to `tol` if it is new."""
    h, bond, tol = problem.hamiltonian, problem.last_bond, problem.tol
    members = sorted(members, key=lambda c: c.energy)
    energies, matrices = np.array([c.energy for c in members]), _banded(problem, members)
    values, vectors = scipy.linalg.eigh(matrices[1], matrices[0])
    weights = unrotated(vectors, matrices, range(len(members)), PARTING.worthwhile * tol)
    shifts = np.abs(weights) ** 2 * np.abs(energies[:, None] - values)
    matters = (shifts > PARTING.worthwhile * tol) | (np.abs(weights) > PARTING.visible)

    def ritz_vector(task: tuple[int, np.random.Generator]) -> Candidate:
        i, own = task
        (terms,) = matters[:, i].nonzero()
        old = members[int(np.argmax(np.abs(weights[:, i])))]
        if len(terms) == 1 and (old.variance <= tol or old.state.bond >= bond):
            return old
        space = MPSSpace(h, old.state.charge, bond, own)
        parts = [members[j].state.uncached() for j in terms]
        state = trimmed(space.combine(weights[terms, i], parts) or parts[0], tol)
        new = followed(h, state, [], bond, tol, own)
        if weight_in([state], new.state) < PARTING.kept:
            return Candidate(state.uncached(), *h.measured(state), bond)
        return new

    return parallel.each(ritz_vector, enumerate(rng.spawn(len(members))))


def _banded(problem: Problem, members: list[Candidate]) -> np.ndarray:
    """The overlaps and the elements of H, between neighbours."""
    h, count = problem.hamiltonian, len(members)

    def column(j: int) -> np.ndarray:
        bras = [c.state for c in members[max(j - BASIS.band, 0) : j + 1]]
        return elements(bras, h.one_and_h, members[j].state)

    matrices = np.zeros((2, count, count), h.dtype)
    for j, own in enumerate(parallel.each(column, range(count))):
        rows = slice(j + 1 - own.shape[1], j + 1)
        matrices[:, j, rows], matrices[:, rows, j] = own.conj(), own
    return matrices
