"""TeNPy's two-site DMRG with its mixer, each state from a random product state and orthogonal to
those before it. TeNPy comes with the `bench` extra."""

from typing import Any

import numpy as np
from tenpy import MPS, CouplingModel, MPOModel, SpinHalfSite, TwoSiteDMRGEngine
from tenpy.models.lattice import Chain as Lattice
from tenpy.tools.optimization import temporary_level

from studies.chains import Chain
from studies.plain_dmrg import MAX_SWEEPS, SETTLED

NAMES = {"Sz": "Sz", "S+": "Sp", "S-": "Sm"}


def lowest(chain: Chain, k: int, bond: int, seed: int) -> list[np.ndarray]:
    """As dense vectors. Nothing is conserved, so that no start decides the sector."""
    model, rng = _model(chain), np.random.default_rng(seed)
    states: list[Any] = []
    for _ in range(k):
        spins = [v / np.linalg.norm(v) for v in rng.normal(size=(chain.L, 2))]
        psi = MPS.from_product_state(model.lat.mps_sites(), spins, unit_cell_width=chain.L)
        options = {
            "mixer": True,
            "mixer_params": {"amplitude": 1e-3, "decay": 10.0, "disable_after": 2},
            "trunc_params": {"chi_max": bond, "svd_min": 1e-10},
            "diag_method": "lanczos",
            "lanczos_params": {"N_max": 6},
            "max_E_err": SETTLED * chain.L,  # TeNPy's bound is absolute at negative energies
            "max_S_err": 1.0,  # within a multiplet the entropy never settles
            "max_sweeps": MAX_SWEEPS,
            "max_trunc_err": 1.0,
            "combine": True,
        }
        with temporary_level("skip_arg_checks"):
            TwoSiteDMRGEngine(psi, model, options, orthogonal_to=list(states)).run()
        states.append(psi)
    return [psi.get_theta(0, chain.L).to_ndarray().ravel() for psi in states]


def _model(chain: Chain) -> Any:
    lattice = Lattice(chain.L, SpinHalfSite(conserve="None"), bc="open", bc_MPS="finite")
    couplings = CouplingModel(lattice)
    for coefficient, factors in chain.terms:
        couplings.add_local_term(coefficient, [(NAMES[name], (i, 0)) for name, i in factors])
    # TeNPy gives the states to avoid the energy 0, so all wanted levels must lie below that.
    couplings.add_onsite_term(-sum(abs(c) for c, _ in chain.terms) / 4, 0, "Id")
    return MPOModel(lattice, couplings.calc_H_MPO())
