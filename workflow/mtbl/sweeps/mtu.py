"""The multi-target update (Li et al., arXiv:2305.15868): a bundled MPS in imaginary time.

This follows that paper's abstract, not its authors' code.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from scipy.linalg import expm

from mtbl.errors import InputError
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.mps.sweeper import LocalProblem, LocalUpdate
from mtbl.sweeps.bundle import Bundle, data_of
from mtbl.tensors.mpo_norms import rms


@dataclass(frozen=True)
class TimeStepTuning:
    """The schedule of steps in imaginary time, whose unit is one over the strongest bond's norm."""

    first: float = 2.0
    most_halvings: int = 14
    batch: int = 20
    """So many sweeps are made between two looks at the energy."""
    least_descent: float = 1e-8
    """The step is halved when the mean energy a site falls more slowly than this."""


TIME_STEP = TimeStepTuning()


def mtu(
    h: Hamiltonian, k: int, max_bond: int, rng: np.random.Generator, home: int | None = None
) -> Iterator[list[State]]:
    """The best k states so far after each batch of second-order Trotter sweeps.

    The step is halved whenever the energy settles. Moving the state index truncates however short
    the step is, so there is a best step, and the run ends when halving no longer helps.
    """
    terms = bond_terms(h.form.traceless)
    unit = max(np.linalg.norm(term, 2) for term in terms) or 1.0
    bundle = Bundle(h, k, max_bond, rng, home, needs_h=False)
    energy = best = np.inf
    for halvings in range(TIME_STEP.most_halvings):
        step, best_before = TIME_STEP.first / 2**halvings, best
        evolve, evolve_half = (_gates(terms, h.dims, step / unit / n, bundle.home) for n in (1, 2))
        descent = np.inf
        while descent > TIME_STEP.least_descent * step * TIME_STEP.batch:
            # Half a step on the right at each end makes the whole batch symmetric.
            for sweep in range(TIME_STEP.batch):
                bundle.sweep_side(evolve if sweep else evolve_half, is_left=False)
                bundle.sweep_side(evolve, is_left=True)
            bundle.sweep_side(evolve_half, is_left=False)
            previous, energy = energy, bundle.diagonalise().mean() / (unit * len(h.dims))
            descent = previous - energy
            if energy < best:
                best, states = energy, bundle.states()
            yield states
        if best == best_before:
            return


def bond_terms(mpo: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Matrices on neighbouring sites that add up to a traceless MPO, from its partial traces."""
    traced = [np.trace(site, axis1=1, axis2=2) / site.shape[1] for site in mpo]
    lefts = list(accumulate(traced, np.matmul, initial=np.ones(1)))
    rights = list(accumulate((t.T for t in reversed(traced)), np.matmul, initial=np.ones(1)))[::-1]
    fields = [np.einsum("a,aijb,b", lefts[i], site, rights[i + 1]) for i, site in enumerate(mpo)]
    terms, explained = [], sum(_mean_square(field) for field in fields)
    for i in range(len(mpo) - 1):
        first, second = np.tensordot(lefts[i], mpo[i], 1), mpo[i + 1] @ rights[i + 2]
        on_first = np.kron(fields[i], np.eye(len(fields[i + 1])))
        on_second = np.kron(np.eye(len(fields[i])), fields[i + 1])
        pair = np.einsum("ija,akl->ikjl", first, second).reshape(on_first.shape)
        explained += _mean_square(pair - on_first - on_second)
        # A site's field is shared between its two bonds.
        terms.append(pair - (i > 0) * on_first / 2 - (i < len(mpo) - 2) * on_second / 2)
    if explained < (1 - 1e-11) * rms(mpo) ** 2:
        raise InputError("method 'mtu' needs an open chain with terms on nearest neighbours only")
    return terms


def _mean_square(matrix: np.ndarray) -> float:
    return float(np.linalg.norm(matrix) ** 2 / len(matrix))


def _gates(terms: list[np.ndarray], dims: list[int], step: float, home: int) -> LocalUpdate:
    # A sweep meets the pairs at which it turns once, and the others twice.
    turns = [0] * (home > 0) + [len(terms) - 1] * (home < len(terms))
    gates = [expm(-step / (1 if i in turns else 2) * term) for i, term in enumerate(terms)]

    def apply(problem: LocalProblem) -> np.ndarray:
        first, second = problem.sites
        gate, rows = gates[min(first, second)], data_of(problem)
        if first < second:  # the centres have the second site's index in front
            halves = gate.reshape(2 * (dims[first], dims[second]))
            gate = halves.transpose(1, 0, 3, 2).reshape(gate.shape)
        return (gate @ rows.reshape(len(rows), len(gate), -1)).reshape(rows.shape)

    return apply
