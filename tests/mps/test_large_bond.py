"""The passes for large blocks, forced on small ones, against dense algebra."""

import numpy as np
import pytest

import mtbl
from mtbl import parallel
from mtbl.mps import large_bond, measure, sharing
from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.random import random_state
from mtbl.solver.updates.sweep import SweepUpdate
from mtbl.sweeps.dmrg import SweepSettings, sweep


@pytest.fixture(params=[1, 3])
def as_if_large(request, monkeypatch):
    for module, name in [(large_bond, "LARGE"), (large_bond, "PARKED_BYTES")]:
        monkeypatch.setattr(module, name, 1)
    monkeypatch.setattr(sharing, "LEAST_SHARE", 1)
    # The tasks are what is tested, and starting threads for each would take minutes.
    monkeypatch.setattr(parallel, "thread_count", lambda: request.param)


def prepared(phase):
    hops = [[np.exp(phase), [["S+", i], ["S-", j]], "h.c."] for j in range(8) for i in range(j)]
    H = mtbl.models.from_terms([*hops[::2], [0.7, [["Sz", 0], ["Sz", 3]]]], 8)
    h = Hamiltonian.from_mpo(H)
    matrix = (np.asarray(H.to_dense()) - h.offset * np.eye(256)) / h.unit
    state = random_state(h.symmetry, 0, 9, h.dtype, np.random.default_rng(0))
    return h, matrix, state


def dense(state):
    return np.asarray(to_quimb(state.arrays()).to_dense()).ravel()


@pytest.mark.parametrize("phase", [0, 0.4j])
def test_the_mean_and_the_variance(as_if_large, phase):
    h, matrix, state = prepared(phase)
    vector = dense(state)
    mean = (vector.conj() @ matrix @ vector).real
    variance = np.linalg.norm(matrix @ vector - mean * vector) ** 2
    assert measure.mean_and_variance(h.one_and_h, state) == pytest.approx((mean, variance))
    assert measure.mean_and_estimate(h.operator, state)[0] == pytest.approx(mean)


@pytest.mark.parametrize("phase", [0, 0.4j])
def test_sweeps_reach_the_lowest_level_of_the_sector(as_if_large, phase):
    h, matrix, state = prepared(phase)
    rng, settings = np.random.default_rng(0), SweepSettings(16, 20, 1e-12, 1e-9)
    for _ in range(5):
        state = sweep(h.operator, state, [], settings, rng)
    inside = [i for i in range(256) if i.bit_count() == 4]
    lowest = np.linalg.eigvalsh(matrix[np.ix_(inside, inside)])[0]
    assert (dense(state).conj() @ matrix @ dense(state)).real == pytest.approx(lowest, abs=1e-6)


@pytest.mark.parametrize(
    "H",
    [
        lambda: mtbl.models.xxz(mtbl.models.lattices.square(3, 3), delta=0.7),
        lambda: mtbl.models.hubbard(mtbl.models.lattices.square(2, 2), u=3),
    ],
    ids=["spins", "fermions"],
)
def test_adjoint_indices_are_copied_without_changing_the_variance(as_if_large, H):
    h, matrix = Hamiltonian.from_mpo(H()), np.asarray(H().to_dense())
    assert any(h.one_and_h.half_squared.adjoints)
    sector = max(h.symmetry.sectors, key=h.symmetry.dimension)
    state = random_state(h.symmetry, sector, 9, h.dtype, np.random.default_rng(0))
    image = matrix @ dense(state)
    variance = image @ image - (dense(state) @ image) ** 2
    assert h.unit**2 * h.measured(state)[1] == pytest.approx(variance, rel=1e-10)


def test_threads_share_a_large_product(monkeypatch):
    monkeypatch.setattr(large_bond, "LARGE", 1)
    monkeypatch.setattr(sharing, "LEAST_SHARE", 500)
    h, matrix, state = prepared(0)
    with parallel.threads(2, for_blas=False):
        mean = measure.elements([state], h.operator, state)[0, 0]
    assert mean == pytest.approx(dense(state) @ matrix @ dense(state))


def test_a_full_disk_leaves_the_environments_in_memory(as_if_large, monkeypatch):
    def full():
        raise OSError("No space left on device")

    monkeypatch.setattr(large_bond.tempfile, "TemporaryFile", full)
    h, matrix, state = prepared(0)
    mean = measure.mean_and_estimate(h.operator, state)[0]
    assert mean == pytest.approx(dense(state) @ matrix @ dense(state))


def test_a_large_state_that_fills_the_cap_is_measured_and_not_estimated(as_if_large, monkeypatch):
    estimated, bonds = Hamiltonian.estimated, []

    def noted(h, state):
        bonds.append(state.bond)
        return estimated(h, state)

    monkeypatch.setattr(Hamiltonian, "estimated", noted)
    H = mtbl.models.xxz(10, delta=0.7)
    update = SweepUpdate(Hamiltonian.from_mpo(H), 1, 16, 1e-12)
    rng = np.random.default_rng(0)
    rough = update.swept(update.candidate(update.random_state(0, rng)), [], rng)
    filled = update.swept(rough.at_bond(16), [], rng)
    h, vector = update.hamiltonian, dense(filled.state)
    image = (np.asarray(H.to_dense()) @ vector - h.offset * vector) / h.unit
    assert filled.variance == pytest.approx(np.linalg.norm(image - filled.energy * vector) ** 2)
    assert max(bonds) == 12 < filled.state.bond
