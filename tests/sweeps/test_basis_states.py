"""Determinants as starts, against the diagonal of the dense matrix and a full CI."""

from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.sweeps.basis_states import low_basis_states


def test_the_lowest_of_a_sector():
    H = mtbl.models.xxz(8, h=list(np.cos(np.arange(8))))
    h, diagonal = Hamiltonian.from_mpo(H), H.to_dense().diagonal()
    found = low_basis_states(h, *h.symmetry.matching({"Sz": 1}), 3)
    lowest = np.sort(diagonal[np.bitwise_count(np.arange(256)) == 3])[:3]
    assert [h.offset + h.unit * energy for energy, _ in found] == pytest.approx(lowest)
    assert [diagonal @ to_quimb(s.arrays()).to_dense().ravel() for _, s in found] == pytest.approx(
        lowest
    )


def test_nitrogen_has_its_lowest_triplets_in_two_irreps(recwarn):
    """From random states, sweeps stall one or two hartree above these."""
    H = mtbl.models.from_fcidump(Path(__file__).parents[2] / "examples" / "N2.FCIDUMP")
    result = mtbl.eigsh(H, 3, max_bond=16, method="dmrg", max_iter=3)
    assert np.allclose(result.energies, [-107.6528, -107.3546, -107.3546], atol=0.1, rtol=0)
