"""N2 in STO-3G against PySCF's FCI, from the MPO alone."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import eigsh

from mtbl import models, sites
from mtbl.mps.convert import mpo_arrays

PATH = Path(__file__).parents[2] / "examples" / "N2.FCIDUMP"
FCI = {0: -107.652828730579, 2: -107.354555825591, 5: -107.340131212583}
"""The lowest level at Sz = 0 of Ag, B2g and B1u."""


def half_chain(arrays):
    """The operator on these sites for each index of their last bond."""
    total = sparse.coo_array([[1.0]])  # (row, column) against the bond, the last site fastest
    for array in arrays:
        total = (total @ sparse.csr_array(array.reshape(len(array), -1))).tocoo()
        total = total.reshape((-1, array.shape[-1]))
    total, n = total.tocoo(), len(arrays)
    digits = np.unravel_index(total.row, (4,) * 2 * n)
    rows, columns = (np.ravel_multi_index(digits[i::2], (4,) * n) for i in (0, 1))
    return [
        sparse.csr_array((total.data[here], (rows[here], columns[here])), (4**n, 4**n))
        for here in (total.col == index for index in range(total.shape[1]))
    ]


@cache
def molecule():
    H = models.from_fcidump(PATH)
    arrays = mpo_arrays(H)
    mirrored = [array.transpose(3, 1, 2, 0) for array in arrays[:4:-1]]
    return sites.chain_charges(sites.sites_of(H)), half_chain(arrays[:5]), half_chain(mirrored)


@pytest.mark.parametrize("irrep", FCI)
def test_the_mpo_has_the_fci_levels(irrep):
    charges, lefts, rights = molecule()
    wanted = {"N": 14, "Sz": 0} | {f"irrep_{bit}": irrep // bit % 2 for bit in (1, 2, 4)}
    keep = True
    for name, value in wanted.items():
        chain = charges[name][:5] + charges[name][:4:-1]
        total = sum(np.ix_(*(charge.values for charge in chain))).reshape(4**5, 4**5)
        keep = keep & ((total % 2 if chain[0].modulus else total) == value)
    i, j = keep.nonzero()
    matrix = sum(a[i][:, i] * b[j][:, j] for a, b in zip(lefts, rights, strict=True))
    start = np.random.default_rng(0).normal(size=len(i))
    assert_allclose(eigsh(matrix, 1, which="SA", v0=start)[0], FCI[irrep], rtol=0, atol=1e-9)


def test_these_levels_are_pyscf_s():
    fci = pytest.importorskip("pyscf.fci", reason="needs the extra `bench`")
    from pyscf.tools import fcidump

    dump = fcidump.read(str(PATH), verbose=False)
    arguments = {"ecore": dump["ECORE"], "orbsym": np.array(dump["ORBSYM"]), "tol": 1e-12}
    for irrep, level in FCI.items():
        solver = fci.direct_spin1_symm.FCI()
        found = solver.kernel(dump["H1"], dump["H2"], 10, (7, 7), wfnsym=irrep, **arguments)[0]
        assert_allclose(found, level, rtol=0, atol=1e-9)
