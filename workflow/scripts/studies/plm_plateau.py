"""PLM from two kinds of start and with two compressions: where it stalls, and its orthogonality."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from mtbl.krylov.basis import Basis, orthonormal_combinations
from mtbl.krylov.plm import lanczos
from mtbl.krylov.target import Lowest
from mtbl.mps.compress import Compressed, refit
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.sweeper import Term
from records.job import read_job
from records.write import write_record
from studies.chains import Chain
from studies.plain_dmrg import as_mps

FIT_SWEEPS = 2
EARLY = 20
"""Krylov vectors. So few have converged no state, so rounding leaves them orthogonal."""


class FittingSpace(PaperSpace):
    """Each product and sum is a variational fit that starts from its own first state."""

    def _compress(self, terms: Sequence[Term]) -> Compressed:
        if terms[0].state.bond < self.max_bond:  # a fit cannot raise a bond
            return super()._compress(terms)
        fitted = Compressed(terms[0].state, 1.0)
        for backwards in [False, True] * FIT_SWEEPS:
            if (guess := fitted.state) is not None:
                fitted = refit([Term(0, guess.identity, guess), *terms], backwards)
        return fitted


def largest_overlap(overlaps: np.ndarray) -> float:
    return float(abs(np.tril(overlaps[:EARLY, :EARLY], -1)).max())


def untruncated_overlaps(chain: Chain, start: np.ndarray) -> np.ndarray:
    """Of the same recurrence on dense vectors."""
    vectors = [start / np.linalg.norm(start)]
    while len(vectors) < EARLY:
        new = chain.matrix @ vectors[-1]
        for earlier in reversed(vectors[-2:]):
            new -= (earlier @ new) * earlier
        vectors.append(new / np.linalg.norm(new))
    return np.inner(vectors, vectors)


def solved(chain: Chain, space: PaperSpace, start: str, k: int, steps: int) -> dict[str, Any]:
    first = space.random_product() if start == "product" else space.random()
    overlaps, projected = lanczos(space, Lowest(), Basis.of(space, 1, first), steps).matrices()
    projected = space.hamiltonian.offset * overlaps + space.hamiltonian.unit * projected
    weights = orthonormal_combinations(overlaps)
    dense_start = np.ravel(as_mps(first).to_dense())
    return {
        "ritz_values": np.linalg.eigvalsh(weights.T @ projected @ weights)[:k],
        "as_if_orthogonal": eigvalsh_tridiagonal(projected.diagonal(), projected.diagonal(1))[:k],
        "overlap": largest_overlap(overlaps),
        "untruncated_overlap": largest_overlap(untruncated_overlaps(chain, dense_start)),
    }


def study(settings: dict[str, Any]) -> dict[str, Any]:
    chain, solver = Chain(**settings["chain"]), settings["solver"]
    h, k = Hamiltonian.from_mpo(chain.mpo).without_charges, solver["k"]
    kinds, runs = {"svd": PaperSpace, "fit": FittingSpace}, dict[str, list[Any]]()
    for start, kind, seed in product(("random", "product"), kinds, range(settings["starts"])):
        rng = np.random.default_rng(seed)
        space = kinds[kind](h, 0, solver["max_bond"], rng, compression="svd")
        run = solved(chain, space, start, k, solver["max_iter"])
        runs.setdefault(f"{start} {kind}", []).append(run)
    return {"levels": chain.spectrum(k).energies[:k], "runs": runs}


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
