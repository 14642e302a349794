"""TeNPy's two-site DMRG, each state orthogonal to those before it."""

from itertools import pairwise
from time import perf_counter
from typing import Any

import numpy as np
from tenpy import MPS, FermiHubbardChain, TwoSiteDMRGEngine, XXZChain

from benchmarks.problems import Outcome, Problem, Sector, Setting


def solve(problem: Problem, setting: Setting, seed: int, charges: bool = True) -> Outcome:
    """With `charges` it is told each state's sector; without, it conserves nothing."""
    model, rng = _model(problem, charges), np.random.default_rng(seed)
    sites, L = model.lat.mps_sites(), problem.parameters["L"].L
    states: list[Any] = []
    began = perf_counter()
    for sector in problem.sectors:
        start = _even_filling(L, sector) if charges else _random_product(sites, rng)
        psi = MPS.from_product_state(sites, start, unit_cell_width=L)
        lower = [
            s for s, q in zip(states, problem.sectors, strict=False) if q == sector or not charges
        ]
        TwoSiteDMRGEngine(psi, model, _options(setting), orthogonal_to=lower).run()
        states.append(psi)
    seconds = perf_counter() - began
    constant = problem.parameters.get("u", 0) * L / 4
    energies = [model.H_MPO.expectation_value(psi).real + constant for psi in states]
    return Outcome(seconds, energies, max(abs(a.overlap(b)) for a, b in pairwise(states)))


def _options(setting: Setting) -> dict[str, Any]:
    """The quickest of the settings tried. Nearest neighbours need no mixer."""
    return {
        "chi_list": {0: 32, 4: setting.bond} if setting.bond > 32 else {0: setting.bond},
        "trunc_params": {"svd_min": 1e-10, "trunc_cut": 2e-5},
        "lanczos_params": {"N_max": 8},
        "combine": True,
        "max_E_err": setting.tol,
        "max_S_err": np.inf,
        "max_trunc_err": None,
    }


def _model(problem: Problem, charges: bool) -> Any:
    p, chain = problem.parameters, {"L": problem.parameters["L"].L, "bc_MPS": "finite"}
    if problem.model == "xxz":
        return XXZChain(chain | {"Jxx": 1, "Jz": 1, "hz": p["h"]})
    conserved = {"cons_N": "N" if charges else None, "cons_Sz": "Sz" if charges else None}
    return FermiHubbardChain(chain | conserved | {"t": p["t"], "U": p["u"], "mu": p["u"] / 2})


def _even_filling(L: int, sector: Sector) -> list[str]:
    """One spin a site, the down spins evenly spread."""
    downs = np.diff(np.round(np.linspace(0, L / 2 - sector["Sz"], L + 1)))
    return ["down" if down else "up" for down in downs]


def _random_product(sites: list[Any], rng: np.random.Generator) -> list[np.ndarray]:
    """A start of definite charges would hold the sweeps in its sector."""
    vectors = [rng.normal(size=site.dim) for site in sites]
    return [vector / np.linalg.norm(vector) for vector in vectors]
