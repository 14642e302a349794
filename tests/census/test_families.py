"""The census's exact levels, against dense diagonalisation of the MPOs that the solver gets."""

import json
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

from census import diagonalise, gaussians, molecules
from census.families import FAMILIES, problem
from census.model import lowest, modes
from census.variants import SEEDS

SITE_CHARGES = {
    "spin": {"Sz": [0.5, -0.5], "parity": [0, 1]},
    "fermion": {"N": [0, 1], "parity": [0, 1]},
    "electron": {"N": [0, 1, 1, 2], "Sz": [0, 0.5, -0.5, 0]},
    "boson:4": {"N": range(5)},
}
SMALL = {
    "spinful": (4, 4),
    "ladder": (6, 8),
    "ising_ladder": (6, 8),
    "vacancies": (5, 6),
    "torus_glass": (9, 9),
    "cylinder_glass": (6, 10),
    "droplet": (3, 4),
    "toric_code": (5, 8),
    "hydrogen": (4, 5),
}
"""Two lengths for the families that cannot have 7 and 8 sites."""


def dense_levels(p, H, sector):
    inside = np.ones(len(H), bool)
    for name, value in (sector or {}).items():
        total = reduce(np.add.outer, [SITE_CHARGES[p.model.site][name]] * p.L).ravel()
        inside &= (total % 2 if name == "parity" else total) == value
    return np.linalg.eigvalsh(H[np.ix_(inside, inside)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", FAMILIES)
def test_levels_and_their_sectors_match_dense_diagonalisation(family, seed):
    p = problem(family, seed, L=SMALL.get(family, (7, 8))[seed // 2])
    H, energies = np.asarray(p.H.to_dense()), [level.energy for level in p.model.levels]
    assert len(energies) >= max(p.k, 3)
    assert energies == pytest.approx(dense_levels(p, H, p.model.sector)[: len(energies)], abs=1e-11)
    for energy, charges in p.model.levels[:3]:
        assert np.abs(dense_levels(p, H, charges) - energy).min() < 1e-11


def test_sparse_diagonalisation_matches_dense(monkeypatch):
    dense = problem("random_xxz", 0, L=12).model.levels
    monkeypatch.setattr(diagonalise, "DENSE_UP_TO", 0)
    sparse = problem("random_xxz", 0, L=12).model.levels
    assert [e for e, _ in sparse] == pytest.approx([e for e, _ in dense], abs=1e-12)


@pytest.mark.parametrize("localised", [False, True])
def test_four_hydrogen_atoms_have_the_levels_that_pyscf_gives(localised):
    atoms = np.array([[0, 0, 0], [1.5, 0.1, 0], [0.2, 1.9, 0.3], [1.7, 2.1, -0.4]])
    molecule = gaussians.integrals(atoms, localised)
    energies = molecule.nuclear + np.linalg.eigvalsh(
        molecules._determinants(molecule, 2, 2).toarray()
    )
    assert energies[:3] == pytest.approx([-1.9698371686, -1.8179631213, -1.6686766594], abs=1e-9)


def test_a_metamagnet_falls_on_either_side_of_its_jump():
    drawn = [problem("metamagnet", seed) for seed in range(12)]
    saturations = [2 * p.sectors[0]["Sz"] / p.L for p in drawn]
    assert {"full" if s == 1 else "low" if s < 0.5 else s for s in saturations} == {"full", "low"}


def test_the_default_census_has_a_thousand_problems_that_their_seeds_decide():
    assert len(FAMILIES) * len(SEEDS) >= 1000
    assert problem("wells", 3) == problem("wells", 3) != problem("wells", 5)


def test_the_stored_chains_have_the_levels_of_their_modes():
    cases = json.loads((Path(__file__).parents[1] / "data/skipped_levels.json").read_text())
    for case in cases:
        above = np.diag(np.full(len(case["potential"]) - 1, case["hopping"]), 1)
        energies = np.linalg.eigvalsh(np.diag(case["potential"]) - above - above.T)
        levels = lowest(modes(energies, (1,)), ["N"], None)[: case["k"]]
        assert [level.energy for level in levels] == pytest.approx(case["levels"], abs=1e-11)
