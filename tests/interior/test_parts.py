"""The tools for the inside of a spectrum, against dense linear algebra."""

import numpy as np
import pytest
import scipy

import mtbl
from mtbl.interior.density import Density
from mtbl.interior.eigenpairs import NearestPairs
from mtbl.interior.follow import trimmed
from mtbl.interior.matrix import Configurations
from mtbl.interior.request import Request
from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.sweeps.basis_states import Diagonal


def twisted(L):
    rng = np.random.default_rng(0)
    terms = [(np.exp(0.3j), [("S+", i), ("S-", (i + 1) % L)], "h.c.") for i in range(L)]
    return mtbl.models.from_terms(terms + [(rng.normal(), [("Sz", i)]) for i in range(L)], L)


def test_the_matrix_among_some_basis_states_and_a_vector_on_them():
    H = twisted(6)
    h, places = Hamiltonian.from_mpo(H), np.flatnonzero(np.bitwise_count(np.arange(64)) == 3)[3:]
    basis = Configurations(h, places[:, None] >> np.arange(6)[::-1] & 1)
    assert h.unit * basis.matrix().toarray() == pytest.approx(H.to_dense()[np.ix_(places, places)])
    vector = np.exp(1j * places) / np.sqrt(len(places))
    dense = to_quimb(basis.state(vector, 8, 1e-14).arrays()).to_dense().ravel()
    assert abs(np.vdot(dense[places], vector)) == pytest.approx(1)
    state = basis.state(vector, 8, 1e-4)
    assert basis.charge == state.charge
    assert abs(np.vdot(basis.amplitudes(state), vector)) == pytest.approx(1)


def test_trimming_drops_the_schmidt_values_that_the_variance_would_not_show():
    basis = Configurations(Hamiltonian.from_mpo(twisted(4)), np.array([[0, 0, 1, 1], [1, 1, 0, 0]]))
    state = basis.state(np.array([1, 1e-6j]), 4, 1e-14)
    assert [trimmed(state, tol).bond for tol in (1e-20, 1e-6)] == [2, 1]


@pytest.mark.parametrize("centre", [0.0, 1.3, -50.0])
def test_the_nearest_pairs_include_every_member_of_a_level(centre):
    """A square lattice, whose level at zero has thirty members."""
    chain = scipy.sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(30, 30))
    matrix = scipy.sparse.csr_array(scipy.sparse.kronsum(chain, chain))
    modes = 2 * np.cos(np.pi * np.arange(1, 31) / 31)
    pairs = NearestPairs(matrix, centre, np.random.default_rng(0))
    assert pairs.extend(33)
    exact = np.sort(np.abs(np.add.outer(modes, modes).ravel() - centre))
    assert np.abs(pairs.values - centre)[:33] == pytest.approx(exact[:33], abs=1e-9)
    assert matrix @ pairs.vectors == pytest.approx(pairs.vectors * pairs.values, abs=1e-9)


def test_the_density_of_equal_spins_in_a_field():
    density = Density(ground=-10, mean=0, log_size=20 * np.log(2))
    assert density.below(-8) == pytest.approx(1 + 20 + 190)
    assert density.between(-1, 0) == pytest.approx(scipy.special.comb(20, 10))


def test_a_level_on_the_edge_of_a_window_is_whole():
    energies = np.array([0.0, 1 + 1e-7, 1 + 3e-7, 1.1])
    order, count = Request(0.5, 9, half_width=0.5).order(energies, 0 * energies, np.full(4, 2e-7))
    assert sorted(order[:count]) == [0, 1, 2]


@pytest.mark.parametrize("energy", [-6.0, 0.0, 5.0])
def test_basis_states_are_drawn_near_an_energy(energy):
    fields = np.random.default_rng(0).uniform(-4, 4, 20)
    h = Hamiltonian.from_mpo(mtbl.models.xxz(20, delta=0, h=list(fields)))
    rows = Diagonal.of(h, [0]).near(energy / h.unit, 200, 256, np.random.default_rng(0))
    assert np.all(rows.sum(axis=1) == 10)
    assert (rows[0] - 0.5) @ fields == pytest.approx(energy, abs=0.2)
