"""TeNPy's two-site DMRG from random states, with its mixer, orthogonal to the states before."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np
from tenpy import MPS, Chain, MPOModel, RandomUnitaryEvolution, SpinHalfSite, TwoSiteDMRGEngine
from tenpy.networks.mpo import MPOGraph
from tenpy.networks.terms import TermList
from tenpy.tools.optimization import temporary_level

from census import peers
from census.families import Problem
from census.judge import Answer
from census.model import Term

APPLIES_TO = peers.APPLIES_TO
NAMES = {"S+": "Sp", "S-": "Sm", "Sz": "Sz"}
START_BOND, MIXED_SWEEPS = 16, 5


def solve(problem: Problem, options: dict[str, Any]) -> Answer:
    L, rng = problem.L, np.random.default_rng(0)
    np.random.seed(0)  # noqa: NPY002, TeNPy draws its random gates from the global generator
    logging.getLogger("tenpy").setLevel(logging.ERROR)
    lattice = Chain(L, SpinHalfSite(conserve="Sz"), bc="open", bc_MPS="finite")
    sites = lattice.mps_sites()

    def tower(terms: list[Term], ups: int) -> Iterator[peers.Found]:
        strengths = [value for value, _ in terms]
        listed = TermList([[(NAMES[n], i) for n, i in factors] for _, factors in terms], strengths)
        H = MPOGraph.from_term_list(listed, sites, "finite", unit_cell_width=L).build_MPO()
        model, lower = MPOModel(lattice, H), list[Any]()
        while True:
            spins = ["up" if place < ups else "down" for place in rng.permutation(L)]
            psi = MPS.from_product_state(sites, spins, unit_cell_width=L)
            gates = {
                "N_steps": 10,
                "distribution_func": "O_close_1",
                "distribution_func_kwargs": {"a": 1},
                "trunc_params": {"chi_max": START_BOND},
            }
            RandomUnitaryEvolution(psi, gates).run()
            psi.canonical_form()
            settings = _settings(options["max_bond"], norm=np.abs(strengths).sum())
            TwoSiteDMRGEngine(psi, model, settings, orthogonal_to=list(lower)).run()
            energy, variance = H.expectation_value(psi).real, H.variance(psi).real
            yield peers.Found(energy, variance, max(psi.chi), psi)
            lower.append(psi)

    with temporary_level("skip_arg_checks"):
        return peers.in_told_sectors(problem, tower, lambda bra, ket: bra.overlap(ket))


def _settings(max_bond: int, norm: float) -> dict[str, Any]:
    return {
        "chi_list": {0: max_bond // 2, 4: max_bond},
        "trunc_params": {"svd_min": 1e-8},
        "mixer": True,
        "mixer_params": {"amplitude": 1e-3, "decay": 2, "disable_after": MIXED_SWEEPS},
        "min_sweeps": MIXED_SWEEPS + 1,
        "max_sweeps": peers.MAX_SWEEPS,
        "max_E_err": peers.SETTLED,
        "max_trunc_err": None,
        # The states projected out have eigenvalue 0, so all others are shifted below that.
        "diag_method": "lanczos",
        "lanczos_params": {"E_shift": -norm},
        "combine": True,
    }
