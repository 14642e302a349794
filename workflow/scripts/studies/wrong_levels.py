"""How often a solver ends on a wrong level, over many random starts."""

import warnings
from typing import Any

import numpy as np

import mtbl
from records.job import read_job
from records.write import write_record
from studies.chains import Chain
from studies.plain_dmrg import MAX_SWEEPS, SETTLED, PlainDMRG, as_mps

SPARE_LEVELS = 4
"""Exact states beyond the wanted ones, so that a state which ends there is recognised."""
SAME = 0.5
"""A state is on a level that holds more than this share of its weight."""


def solve(chain: Chain, settings: dict[str, Any], seed: int) -> list[np.ndarray]:
    solver = settings["solver"]
    if settings.get("peer") == "tenpy":
        return _by_tenpy(chain, solver["k"], solver["max_bond"], seed)
    if settings.get("peer") == "plain":
        found = PlainDMRG(chain.mpo, seed).lowest(solver["k"], solver["max_bond"])
        states = [as_mps(state) for state in found]
    else:
        with warnings.catch_warnings(action="ignore"):
            states = mtbl.eigsh(chain.mpo, **solver, seed=seed).states
    return [np.ravel(state.to_dense()) for state in states]


def _by_tenpy(chain: Chain, k: int, bond: int, seed: int) -> list[np.ndarray]:
    """From random product states. Nothing is conserved, so that no start decides the sector."""
    from peers.tenpy_dmrg import TeNPy, textbook

    peer, rng = TeNPy.spin_terms(chain.L, chain.terms, charges=False), np.random.default_rng(seed)
    states: list[Any] = []
    for _ in range(k):
        settings = textbook(bond, SETTLED * chain.L, MAX_SWEEPS)
        states.append(peer.lowest(peer.random_product(rng), states, settings))
    return list(map(peer.dense, states))


def misplaced(vectors: np.ndarray, spectrum: mtbl.exact.Spectrum) -> list[bool]:
    """For states in ascending energy: whether each is off its level, or repeats an earlier one."""
    assert spectrum.vectors is not None
    weights = abs(vectors.conj() @ spectrum.vectors.T) ** 2
    repeats = np.tril(abs(vectors.conj() @ vectors.T) ** 2, -1).max(axis=1) > SAME
    return [
        bool(row[spectrum.level(i)].sum() <= SAME or repeats[i]) for i, row in enumerate(weights)
    ]


def study(settings: dict[str, Any]) -> dict[str, Any]:
    k = settings["solver"]["k"]
    results: dict[str, Any] = {"levels": {}, "energies": {}, "wrong": {}}
    for name, parameters in settings["chains"].items():
        chain = Chain(**parameters)
        spectrum = chain.spectrum(k + SPARE_LEVELS)
        results["levels"][name] = spectrum.energies
        for seed in range(settings["starts"]):
            vectors = np.array(solve(chain, settings, seed))
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
            energies = np.array([np.vdot(v, chain.matrix @ v).real for v in vectors])
            wrong = misplaced(vectors[energies.argsort()], spectrum)
            results["energies"].setdefault(name, []).append(np.sort(energies))
            results["wrong"].setdefault(name, []).append(wrong)
            print(name, seed, wrong, np.sort(energies) - spectrum.energies[:k], flush=True)
    return results


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
