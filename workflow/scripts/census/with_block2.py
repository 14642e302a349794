"""block2's two-site DMRG from random states, with noise, and a penalty on the states before."""

from collections.abc import Iterator
from itertools import count
from tempfile import TemporaryDirectory
from typing import Any

import block2
from pyblock2.driver.core import DMRGDriver, SymmetryTypes

from census import peers
from census.families import Problem
from census.judge import Answer
from census.model import Term

APPLIES_TO = peers.APPLIES_TO
LETTERS = {"S+": "P", "S-": "M", "Sz": "Z"}
PENALTY = 20.0
"""Well above the span of the levels sought."""
NOISES = [1e-4] * 4 + [1e-5] * 4 + [1e-7] * 2 + [0]
RESIDUALS = [1e-7] * 4 + [1e-9] * 4 + [1e-12]
"""Davidson's thresholds on the squared residual; the last is below every `tol`."""


def solve(problem: Problem, options: dict[str, Any]) -> Answer:
    max_bond = options["max_bond"]

    def tower(terms: list[Term], ups: int) -> Iterator[peers.Found]:
        driver.initialize_system(n_sites=problem.L, heis_twos=1, heis_twosz=2 * ups - problem.L)
        builder = driver.expr_builder()
        for value, factors in terms:
            names, sites = zip(*factors, strict=True)
            builder.add_term("".join(LETTERS[name] for name in names), list(sites), value)
        mpo, lower = driver.get_mpo(builder.finalize()), list[Any]()
        for index in count():
            ket = driver.get_random_mps(f"KET{ups}-{index}", bond_dim=max_bond // 2)
            driver.dmrg(
                mpo,
                ket,
                n_sweeps=peers.MAX_SWEEPS,
                bond_dims=[max_bond // 2] * 4 + [max_bond],
                noises=NOISES,
                thrds=RESIDUALS,
                cutoff=1e-16,
                tol=peers.SETTLED,
                proj_mpss=lower or None,
                proj_weights=[PENALTY] * len(lower),
            )
            norm, mean = overlap(ket, ket), driver.expectation(ket, mpo, ket)
            square = driver.expectation(ket, mpo, ket, stacked_mpo=mpo)
            variance = square / norm - (mean / norm) ** 2
            yield peers.Found(mean / norm, variance, ket.info.get_max_bond_dimension(), ket)
            lower.append(ket)

    def overlap(bra: Any, ket: Any) -> float:
        return float(driver.expectation(bra, driver.get_identity_mpo(), ket))

    with TemporaryDirectory() as scratch:
        driver = DMRGDriver(scratch=scratch, symm_type=SymmetryTypes.SGB, n_threads=1)
        block2.Random.rand_seed(1)  # zero would seed from the time
        try:
            return peers.in_told_sectors(problem, tower, overlap)
        finally:
            driver.finalize()
