"""The multi-target update (Li et al., arXiv:2305.15868): a bundled MPS in imaginary time.

This follows that paper's abstract, not its authors' code.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
from scipy.linalg import expm

from mtbl.errors import InputError
from mtbl.mps.norms import rms
from mtbl.sweeps.bundle import Arrays, Bundle, Update

FIRST_STEP = 2.0
"""In units of the inverse norm of the strongest bond."""
BATCH = 20
SETTLED = 1e-8
"""A rate of descent, of the mean energy a site in imaginary time, at which the step is halved."""
MAX_HALVINGS = 14


def mtu(
    mpo: Sequence[np.ndarray],
    k: int,
    max_bond: int,
    rng: np.random.Generator,
    home: int | None = None,
) -> Iterator[list[Arrays]]:
    """The best k states so far after each batch of second-order Trotter sweeps.

    The step is halved whenever the energy settles. Moving the state index truncates however short
    the step is, so there is a best step, and the run ends when halving no longer helps.
    """
    terms = bond_terms(mpo)
    unit = max(np.linalg.norm(term, 2) for term in terms) or 1.0
    bundle = Bundle(mpo, k, max_bond, rng, home)
    energy = best = np.inf
    for halvings in range(MAX_HALVINGS):
        step, best_before = FIRST_STEP / 2**halvings, best
        evolve, evolve_half = (_gates(terms, step / unit / n, bundle.home) for n in (1, 2))
        descent = np.inf
        while descent > SETTLED * step * BATCH:
            # Half a step on the right at each end makes the whole batch symmetric.
            for sweep in range(BATCH):
                bundle.sweep_right_side(evolve if sweep else evolve_half)
                bundle.sweep_left_side(evolve)
            bundle.sweep_right_side(evolve_half)
            previous, energy = energy, bundle.diagonalise().mean() / (unit * len(mpo))
            descent = previous - energy
            if energy < best:
                best, states = energy, bundle.states()
            yield states
        if best == best_before:
            return


def bond_terms(mpo: Sequence[np.ndarray]) -> Arrays:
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


def _gates(terms: Arrays, step: float, home: int) -> Update:
    # A sweep meets the pairs at which it turns once, and the others twice.
    turns = [0] * (home > 0) + [len(terms) - 1] * (home < len(terms))
    gates = [expm(-step / (1 if i in turns else 2) * term) for i, term in enumerate(terms)]

    def apply(site: int, block: np.ndarray) -> np.ndarray:
        pairs = block.reshape(-1, len(gates[site]), block.shape[-1])
        return (gates[site] @ pairs).reshape(block.shape)

    return apply
