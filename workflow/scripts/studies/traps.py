"""How often a solver reaches the ground state of a problem that has local minima."""

import json
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import mtbl
from census.classical import ising_towers
from census.first_order import ladder_at
from mtbl.precision import TIE
from records.job import read_job
from records.write import write_record
from studies.chains import Term
from studies.plain_dmrg import MAX_SWEEPS, SETTLED, PlainDMRG

GLASSES = Path(__file__).with_name("glasses.json")
"""Classical Ising glasses in weak fields: each coupling, and the spins that it multiplies."""
LADDER_COUPLING, LADDER_SITES = 1.28, 20
"""The singlets on its rungs are an exact eigenstate, 0.09 above the spin-1 chain."""


class Trap(NamedTuple):
    L: int
    terms: list[Term]
    levels: np.ndarray


def trap(name: str) -> Trap:
    if name == "ladder":
        model = ladder_at(LADDER_COUPLING, LADDER_SITES)
        return Trap(LADDER_SITES, model.terms, model.energies)
    couplings = json.loads(GLASSES.read_bytes())[name]
    L = 1 + max(max(sites) for _, sites in couplings)
    terms = [(value * 2 ** len(sites), [("Sz", i) for i in sites]) for value, sites in couplings]
    return Trap(L, terms, ising_towers(couplings, L)[()])


def solve(problem: Trap, settings: dict[str, Any], bond: int, seed: int) -> tuple[float, float]:
    """The energy and the variance of the state that this start ends on."""
    if settings.get("peer") == "tenpy":
        from peers.tenpy_dmrg import TeNPy, textbook

        peer = TeNPy.spin_terms(problem.L, problem.terms, charges=False)
        start = peer.random_product(np.random.default_rng(seed))
        found = peer.lowest(start, [], textbook(bond, SETTLED * problem.L, MAX_SWEEPS))
        return peer.measured(found)[:2]
    mpo = mtbl.models.from_terms(problem.terms, problem.L)
    if settings.get("peer") == "plain":
        dmrg = PlainDMRG(mpo, seed)
        [state] = dmrg.lowest(1, bond)
        return dmrg.energy(state), dmrg.h.unit**2 * dmrg.h.measured(state)[1]
    with warnings.catch_warnings(action="ignore"):
        result = mtbl.eigsh(mpo, **settings["solver"], max_bond=bond, seed=seed)
    return result.energies[0], result.variances[0]


def study(settings: dict[str, Any]) -> dict[str, Any]:
    results: dict[str, Any] = {"levels": {}, "energies": {}, "variances": {}, "missed": {}}
    for name, bond in settings["problems"].items():
        problem = trap(name)
        ground = problem.levels[0]
        excited = problem.levels[problem.levels > ground + TIE][0]
        ends = [solve(problem, settings, bond, seed) for seed in range(settings["starts"])]
        energies, variances = np.array(ends).T
        results["levels"][name] = [ground, excited]
        results["energies"][name], results["variances"][name] = energies, variances
        # Below the midpoint, more than half of a state's weight is on the lowest level.
        results["missed"][name] = energies >= (ground + excited) / 2
        print(name, energies - ground, variances, flush=True)
    return results


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
