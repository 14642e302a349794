"""The parts of the global stage, against dense linear algebra."""

from functools import reduce

import numpy as np
import pytest

import mtbl
from mtbl.landscape.classical import ClassicalPart
from mtbl.landscape.repulsion import densities, repulsion
from mtbl.landscape.splice import energy_profile, promising, spliced
from mtbl.mps.compress import canonical
from mtbl.mps.convert import from_arrays, to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.random import random_state
from mtbl.search.valleys import valley_floors


def vector(arrays):
    dense = to_quimb(arrays).to_dense().ravel()
    return dense / np.linalg.norm(dense)


def reduced(state, first, count):
    d = len(state.arrays()[0][0])
    rows = vector(state.arrays()).reshape(d**first, d**count, -1)
    return np.einsum("asb,atb->st", rows, rows.conj())


def two_states(H, dtype):
    h, rng = Hamiltonian.from_mpo(H), np.random.default_rng(0)
    (sector,) = h.symmetry.matching({"Sz": 0})
    return h, *(random_state(h.symmetry, sector, 4, np.dtype(dtype), rng) for _ in range(2))


@pytest.mark.parametrize("dtype", [float, complex])
def test_the_repulsion_is_the_overlap_of_density_matrices(dtype):
    h, avoided, state = two_states(mtbl.models.xxz(4, spin=1), dtype)
    expected = 0
    for place in [(0, 1), (0, 2), (1, 2), (2, 2), (3, 1)]:
        own = reduced(avoided, *place)
        expected += 0.7 * np.trace(own @ reduced(state, *place)) / np.linalg.eigvalsh(own)[-1]
    pushed = repulsion(densities(avoided), 0.7, h.symmetry, np.dtype(dtype))
    assert elements([state], pushed, state)[0, 0] == pytest.approx(expected)
    assert elements([state], pushed + pushed, state)[0, 0] == pytest.approx(2 * expected)


def test_the_profile_has_the_energy_of_the_terms_on_the_left():
    h, state, _ = two_states(mtbl.models.xxz(6, h=0.3), float)
    left = mtbl.models.xxz(4, h=0.3).to_dense()
    expected = np.trace(left @ reduced(state, 0, 4))
    assert h.unit * energy_profile(h, state)[4] == pytest.approx(expected)


def test_a_splice_matches_bonds_whatever_their_gauge():
    """Two chains of entangled pairs, cut through a pair that they share."""
    rng = np.random.default_rng(0)

    def chain(pairs):
        arrays = []
        for pair in pairs:
            gauge = np.linalg.qr(rng.normal(size=(2, 2)))[0]
            arrays += [(pair @ gauge).reshape(1, 2, 2), gauge.T.reshape(2, 2, 1)]
        return arrays

    a, b, c, d, e, f = rng.normal(size=(6, 2, 2))
    joined = spliced(chain([a, b, c, d]), chain([e, b, f, d]), (3, 7), rng)
    assert abs(vector(joined) @ vector(chain([a, b, f, d]))) == pytest.approx(1, abs=1e-3)


def test_only_stretches_that_cost_little_are_promising():
    distances = np.array([0, 1, 0, 0, 1, 0, 0, 1.0])
    excess = np.cumsum([0, 0, 0.1, 0, 0, 2, 0, 0, -0.3])
    assert promising(excess, distances, most=0.5) == [(6, 8), (0, 3)]


@pytest.mark.parametrize("axis", [{"X": 1}, {"X": 0.6, "Z": 0.8}, {"X": 0.6, "Y": 0.8}])
def test_a_classical_model_is_recognised_along_any_axis(axis):
    rng = np.random.default_rng(0)
    terms = [
        (J * axis[a] * axis[b], [(a, i), (b, (i + step) % 6)])
        for i in range(6)
        for step, J in zip((1, 2), rng.normal(size=2), strict=True)
        for a in axis
        for b in axis
    ]
    H = mtbl.models.from_terms(terms, 6)
    part = ClassicalPart.of(Hamiltonian.from_mpo(H))
    low, is_sure = part.lowest(4, 4, is_thorough=True)
    states = [reduce(np.kron, map(np.ravel, part.arrays(own))) for own in low.configurations]
    energies = [np.vdot(state, H.to_dense() @ state) for state in states]
    assert (part.share, is_sure) == (pytest.approx(1), True)
    assert energies == pytest.approx(np.linalg.eigvalsh(H.to_dense())[:4])


def test_valleys_differ_at_both_ends():
    def product(text):
        return canonical(from_arrays([np.eye(2)[int(x)].reshape(1, 2, 1) for x in text]))

    known = list(enumerate(map(product, ["0000000", "1000000", "1111111", "1110111"])))
    assert [place for place, _ in valley_floors(known)] == [0, 2]
