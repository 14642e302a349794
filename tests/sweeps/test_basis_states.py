"""Determinants as starts, against the diagonal of the dense matrix and a full CI."""

from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.sweeps.basis_states import Diagonal


def glass(L, seed):
    rng = np.random.default_rng(seed)
    pairs = [(i, j) for i in range(L) for j in range(i) if rng.random() < 0.4]
    terms = [(rng.normal(), [("Z", i), ("Z", j)]) for i, j in pairs]
    return mtbl.models.from_terms(terms + [(rng.normal(), [("Z", i)]) for i in range(L)], L)


def places(found):
    return found.configurations @ 2 ** np.arange(found.configurations.shape[1])[::-1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("Sz", [None, 1])
def test_with_room_for_every_kind_they_are_the_lowest(seed, Sz):
    H = glass(8, seed)
    h, diagonal = Hamiltonian.from_mpo(H), H.to_dense().diagonal()
    sectors = h.symmetry.matching({"Sz": Sz}) if Sz else []
    found = Diagonal.of(h, sectors).lowest(count=9, beam=256, passes=1)
    lowest = np.sort(diagonal[np.bitwise_count(np.arange(256)) == 3] if Sz else diagonal)[:9]
    assert found.is_exact
    assert h.offset + h.unit * found.energies == pytest.approx(lowest)
    assert diagonal[places(found)] == pytest.approx(lowest)
    assert h.unit * Diagonal.of(h).spread == pytest.approx(diagonal.std())


@pytest.mark.parametrize("passes", [1, 2, 3])
def test_a_narrow_beam_gives_true_energies_and_claims_no_more(passes):
    H = glass(10, seed=0)
    h = Hamiltonian.from_mpo(H)
    found = Diagonal.of(h).lowest(count=3, beam=4, passes=passes)
    assert not found.is_exact
    assert len(set(places(found))) == 3
    energies = H.to_dense().diagonal()[places(found)]
    assert h.offset + h.unit * found.energies == pytest.approx(energies)


def test_nitrogen_has_its_lowest_triplets_in_two_irreps(recwarn):
    """From random states, sweeps stall one or two hartree above these."""
    H = mtbl.models.from_fcidump(Path(__file__).parents[2] / "examples" / "N2.FCIDUMP")
    result = mtbl.eigsh(H, 3, max_bond=16, method="dmrg", max_iter=3)
    assert np.allclose(result.energies, [-107.6528, -107.3546, -107.3546], atol=0.1, rtol=0)
