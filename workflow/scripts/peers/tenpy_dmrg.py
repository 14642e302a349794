"""TeNPy's two-site DMRG, each state orthogonal to those before it."""

import logging
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import tenpy
from tenpy.networks.mpo import MPOGraph
from tenpy.networks.terms import TermList
from tenpy.tools.optimization import temporary_level

from peers import Found, SpinTerm

NAMES = {"S+": "Sp", "S-": "Sm", "Sz": "Sz"}

Settings = dict[str, Any]


def quick(bond: int, tol: float | None) -> Settings:
    """For speed: the quickest of the settings tried. Nearest neighbours need no mixer."""
    return {
        "chi_list": {0: 32, 4: bond} if bond > 32 else {0: bond},
        "trunc_params": {"svd_min": 1e-10, "trunc_cut": 2e-5},
        "lanczos_params": {"N_max": 8},
        "max_E_err": tol,
        "max_S_err": np.inf,
    }


def reliable(bond: int) -> Settings:
    """For the right levels: with the mixer, until the energy is settled to 1e-10."""
    return {
        "chi_list": {0: bond // 2, 4: bond},
        "trunc_params": {"svd_min": 1e-8},
        "mixer": True,
        "mixer_params": {"amplitude": 1e-3, "decay": 2, "disable_after": 5},
        "diag_method": "lanczos",
        "min_sweeps": 6,
        "max_sweeps": 60,
        "max_E_err": 1e-10,
    }


def textbook(bond: int, tol: float, max_sweeps: int) -> Settings:
    """To stand next to plain DMRG: a fixed bond, and the mixer for the first sweeps."""
    return {
        "trunc_params": {"chi_max": bond, "svd_min": 1e-10},
        "mixer": True,
        "mixer_params": {"amplitude": 1e-3, "decay": 10.0, "disable_after": 2},
        "diag_method": "lanczos",
        "lanczos_params": {"N_max": 6},
        "max_sweeps": max_sweeps,
        "max_E_err": tol,  # TeNPy's bound is absolute at negative energies
        "max_S_err": 1.0,  # within a multiplet the entropy never settles
    }


class TeNPy:
    """One open chain. TeNPy gives the states that it avoids the energy 0, so `shift` must bring
    all wanted levels below that."""

    def __init__(self, model: Any, shift: float | None = None) -> None:
        logging.getLogger("tenpy").setLevel(logging.ERROR)
        self._model, self._sites, self._shift = model, model.lat.mps_sites(), shift

    @classmethod
    def xxz(cls, L: int, h: float) -> Self:
        return cls(tenpy.XXZChain({"L": L, "bc_MPS": "finite", "Jxx": 1, "Jz": 1, "hz": h}))

    @classmethod
    def hubbard(cls, L: int, t: float, u: float, charges: bool) -> Self:
        conserved = {"cons_N": "N" if charges else None, "cons_Sz": "Sz" if charges else None}
        couplings = {"L": L, "bc_MPS": "finite", "t": t, "U": u, "mu": u / 2}
        return cls(tenpy.FermiHubbardChain(couplings | conserved))

    @classmethod
    def spin_terms(cls, L: int, terms: Sequence[SpinTerm], charges: bool) -> Self:
        site = tenpy.SpinHalfSite(conserve="Sz" if charges else "None")
        lattice = tenpy.Chain(L, site, bc="open", bc_MPS="finite")
        strengths = [value for value, _ in terms]
        listed = TermList([[(NAMES[n], i) for n, i in factors] for _, factors in terms], strengths)
        graph = MPOGraph.from_term_list(listed, lattice.mps_sites(), "finite", unit_cell_width=L)
        return cls(tenpy.MPOModel(lattice, graph.build_MPO()), -float(np.abs(strengths).sum()))

    def product(self, states: Sequence[Any]) -> Any:
        """From a name, such as "up", or a vector for each site."""
        return tenpy.MPS.from_product_state(self._sites, states, unit_cell_width=len(self._sites))

    def random_product(self, rng: np.random.Generator) -> Any:
        """Without charges: a start of definite ones would hold the sweeps in its sector."""
        vectors = [rng.normal(size=site.dim) for site in self._sites]
        return self.product([vector / np.linalg.norm(vector) for vector in vectors])

    def random_with(self, ups: int, rng: np.random.Generator) -> Any:
        """A state of bond 16 with so many spins up."""
        psi = self.product(["up" if i < ups else "down" for i in rng.permutation(len(self._sites))])
        gates = {"distribution_func": "O_close_1", "distribution_func_kwargs": {"a": 1}}
        np.random.seed(rng.integers(2**32))  # noqa: NPY002, TeNPy draws its gates from this one
        options = gates | {"N_steps": 10, "trunc_params": {"chi_max": 16}}
        tenpy.RandomUnitaryEvolution(psi, options).run()
        psi.canonical_form()
        return psi

    def lowest(self, start: Any, lower: Sequence[Any], settings: Settings) -> Any:
        """`start`, swept to the lowest state that is orthogonal to the `lower` ones."""
        options = settings | {"combine": True, "max_trunc_err": 1.0}
        if self._shift:
            options["lanczos_params"] = options.get("lanczos_params", {}) | {"E_shift": self._shift}
        with temporary_level("skip_arg_checks"):
            tenpy.TwoSiteDMRGEngine(start, self._model, options, orthogonal_to=list(lower)).run()
        return start

    def energy(self, psi: Any) -> float:
        return float(self._model.H_MPO.expectation_value(psi).real)

    def measured(self, psi: Any) -> Found:
        return Found(self.energy(psi), self._model.H_MPO.variance(psi).real, max(psi.chi), psi)

    def dense(self, psi: Any) -> np.ndarray:
        return psi.get_theta(0, len(self._sites)).to_ndarray().ravel()
