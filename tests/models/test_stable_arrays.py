"""A checkpoint is matched to its Hamiltonian by a hash of the MPO's bytes."""

import hashlib

import numpy as np
import pytest

from mtbl import models

# The couplings add without rounding, so that the digests do not depend on the machine's BLAS.
CASES = {
    "hubbard": lambda: models.hubbard(8, mu=0.5),
    "hubbard ring": lambda: models.hubbard(5, u=[8, 0, 2, 4, 1], periodic=True),
    "xxz": lambda: models.xxz(16, J=-1, delta=-1, h=1),
    "ising": lambda: models.ising(7, h=0.75, periodic=True),
    "j1j2": lambda: models.j1j2(9, h=0.25),
    "fermions": lambda: models.spinless_fermions(6, V=2, mu=1, periodic=True),
    "complex": lambda: models.from_terms(
        [(s * 1j, [("c+", i + 1 + s), ("c", i + 1 - s)]) for i in range(4) for s in (1, -1)], 6
    ),
}
RELEASE_1_0_0 = {
    "hubbard": "a2b51ea84cc97825",
    "hubbard ring": "6c67a971fb616211",
    "xxz": "af66f944b8d3a3fe",
    "ising": "d585b7bbbc972fe2",
    "j1j2": "11295b6ebef43324",
    "fermions": "5dac34ce9a399a3c",
    "complex": "c959e54ed36deeba",
}


def digest(H):
    parts = (str(a.shape).encode() + np.asarray(a, complex).tobytes() for a in H.arrays)
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


@pytest.mark.parametrize("name", CASES)
def test_the_arrays_are_those_of_release_1_0_0(name):
    assert digest(CASES[name]()) == RELEASE_1_0_0[name]
