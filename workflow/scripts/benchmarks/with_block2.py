"""block2's DMRG, left to its own stopping rule."""

from dataclasses import dataclass
from itertools import pairwise
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import block2
from pyblock2.driver.core import DMRGDriver, MPOAlgorithmTypes, SymmetryTypes

from benchmarks.problems import IRREP_BITS, Outcome, Problem, Sector, Setting

MAX_SWEEPS = 100
PENALTY = 5.0
STACK_BYTES = 2 << 30

Label = tuple[int, int, int]
"""Electrons, twice the spin or Sz, and the irrep."""


@dataclass(frozen=True)
class Schedule:
    """After so many one-way sweeps at `first_bond`, the bond doubles with each.

    Noise, and a limit on Davidson's steps, only slowed these problems down.
    """

    first_bond: int = 16
    first_sweeps: int = 4
    slack: float = 0.1
    """Davidson's threshold on the squared residual at the last bond, over `tol`."""
    is_averaged: bool = False
    """Whether the states of a sector share one basis, or come in turn with a penalty."""
    one_site_after: int | None = None
    """So many two-site sweeps at the last bond."""

    def arguments(self, setting: Setting) -> dict[str, Any]:
        assert setting.tol is not None
        bonds, bond = list[int](), self.first_bond
        while bond < setting.bond:
            bonds += [bond] * (1 if bonds else self.first_sweeps)
            bond *= 2
        last = self.slack * setting.tol
        return {
            "bond_dims": [*bonds, setting.bond],
            "noises": [0],
            "thrds": [min(1e-4, last * (setting.bond / b) ** 4) for b in bonds] + [last],
            "tol": setting.tol,
            "n_sweeps": MAX_SWEEPS,
            "cutoff": 1e-6 * last,
            "twosite_to_onesite": self.one_site_after and len(bonds) + self.one_site_after,
            "store_wfn_spectra": False,
        }


def solve(problem: Problem, setting: Setting, seed: int, su2: bool = False) -> Outcome:
    abelian = SymmetryTypes.SGB if problem.model == "xxz" else SymmetryTypes.SZ
    with TemporaryDirectory() as scratch:
        driver = DMRGDriver(
            STACK_BYTES, scratch, symm_type=SymmetryTypes.SU2 if su2 else abelian, n_threads=1
        )
        block2.Random.rand_seed(seed + 1)  # zero would seed from the time
        try:
            return _solve(driver, problem, setting, Schedule(**setting.schedule), su2)
        finally:
            driver.finalize()


def _solve(
    driver: Any, problem: Problem, setting: Setting, schedule: Schedule, su2: bool
) -> Outcome:
    mpo, arguments = _hamiltonian(driver, problem, su2), schedule.arguments(setting)
    places = _places(problem, su2)
    seconds, found, overlaps = 0.0, dict[Label, list[float]](), [0.0]
    for label in dict.fromkeys(label for label, _ in places):
        count = 1 + max(rank for other, rank in places if other == label)
        _aim(driver, problem, label, su2)
        began, tag, bond = perf_counter(), f"KET{len(found)}", arguments["bond_dims"][0]
        if schedule.is_averaged and count > 1:
            ket = driver.get_random_mps(tag, bond, nroots=count)
            found[label] = list(driver.dmrg(mpo, ket, **arguments))
            seconds += perf_counter() - began
            continue
        kets: list[Any] = []
        for rank in range(count):
            ket, weights = driver.get_random_mps(f"{tag}-{rank}", bond), [PENALTY] * rank
            driver.dmrg(mpo, ket, proj_mpss=kets or None, proj_weights=weights, **arguments)
            kets.append(ket)
        seconds += perf_counter() - began
        one = driver.get_identity_mpo()
        found[label] = [driver.expectation(x, mpo, x) / driver.expectation(x, one, x) for x in kets]
        overlaps += [abs(driver.expectation(a, one, b)) for a, b in pairwise(kets)]
    pairs = zip(places, problem.sectors, strict=True)
    energies = [found[label][rank] + _constant(problem, sector) for (label, rank), sector in pairs]
    return Outcome(seconds, energies, max(overlaps))


def _places(problem: Problem, su2: bool) -> list[tuple[Label, int]]:
    """Each wanted state's quantum numbers, and its rank there. SU(2) makes a multiplet one."""
    places, seen = [], list[tuple[Sector, Label]]()
    for sector, spin in zip(problem.sectors, problem.spins, strict=True):
        irrep = sum(bit * int(sector.get(f"irrep_{bit}", 0)) for bit in IRREP_BITS)
        label = (round(sector.get("N", 0)), round(2 * (spin if su2 else sector["Sz"])), irrep)
        places.append((label, seen.count((sector, label))))
        seen.append((sector, label))
    return places


def _aim(driver: Any, problem: Problem, label: Label, su2: bool) -> None:
    """Set the quantum numbers of the next random state."""
    (electrons, twice_spin, irrep), sites = label, {"orb_sym": driver.orb_sym}
    if problem.model == "xxz":
        sites = {"heis_twos": round(2 * problem.parameters["spin"]), "heis_twosz": twice_spin}
        sites["heis_twosz"] *= not su2
    driver.initialize_system(
        driver.n_sites, electrons, twice_spin, irrep, hamil_init=False, **sites
    )


def _constant(problem: Problem, sector: Sector) -> float:
    """The terms that are left out of the MPO, as they are constant in the sector."""
    p = problem.parameters
    if problem.model == "hubbard":
        return float(p["u"] * (p["L"].L / 4 - sector["N"] / 2))
    return float(-p.get("h", 0) * sector["Sz"])


def _hamiltonian(driver: Any, problem: Problem, su2: bool) -> Any:
    p = problem.parameters
    if problem.model == "from_fcidump":
        from pyscf.tools import fcidump  # here, to keep it out of the other problems' memory

        dump = fcidump.read(str(p["path"]), verbose=False)
        driver.initialize_system(dump["NORB"], dump["NELEC"], orb_sym=dump["ORBSYM"])
        return driver.get_qc_mpo(dump["H1"], dump["H2"], dump["ECORE"], iprint=0)
    L, bonds = p["L"].L, [sorted(bond) for bond in p["L"].bonds]
    if problem.model == "hubbard":
        driver.initialize_system(L, L)
        hops = {"(C+D)0": -(2**0.5) * p["t"]} if su2 else {"cd": -p["t"], "CD": -p["t"]}
        terms = [(op, at, t) for op, t in hops.items() for b in bonds for at in (b, b[::-1])]
        terms += [("((C+(C+D)0)1+D)0" if su2 else "cdCD", [i] * 4, p["u"]) for i in range(L)]
    else:
        driver.initialize_system(L, heis_twos=round(2 * p["spin"]))
        exchange = {"(T+T)0": -(3**0.5) / 2} if su2 else {"PM": 0.5, "MP": 0.5, "ZZ": 1.0}
        terms = [(op, bond, value) for bond in bonds for op, value in exchange.items()]
    builder = driver.expr_builder()
    for term in terms:
        builder.add_term(*term)
    expression = builder.finalize(adjust_order=problem.model == "hubbard" or not su2)
    return driver.get_mpo(expression, algo_type=MPOAlgorithmTypes.FastBipartite)
