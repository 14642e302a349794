from functools import partial, reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mtbl import models
from mtbl.errors import InputError
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.sweeps.bundled_dmrg import bundled_dmrg
from mtbl.sweeps.mtu import bond_terms, mtu


def arrays(H):
    sites = [np.asarray(array) for array in H.arrays]
    sites[0], sites[-1] = sites[0][None], sites[-1][:, None]
    return [site.transpose(0, 2, 3, 1) for site in sites]


def chiral_chain(L):
    terms = [(0.1 + 0.2 * i, [("Sx", i)]) for i in range(L)]
    for i in range(L - 1):
        pairs = [(1, "Sz", "Sz"), (0.7, "Sx", "Sy"), (-0.4, "Sy", "Sx")]
        terms += [(weight, [(a, i), (b, i + 1)]) for weight, a, b in pairs]
    return models.from_terms(terms, L)


def solve(method, H, k, max_bond):
    *_, states = method(
        Hamiltonian.from_mpo(H).without_charges, k, max_bond, np.random.default_rng(0)
    )
    states = [state.arrays() for state in states]
    assert max(site.shape[2] for state in states for site in state) <= max_bond
    vectors = np.array([reduce(lambda a, b: np.tensordot(a, b, 1), s).ravel() for s in states])
    assert_allclose(vectors.conj() @ vectors.T, np.eye(k), atol=1e-12)
    matrix = np.asarray(H.to_dense())
    energies = (vectors.conj() @ matrix @ vectors.T).diagonal().real
    return energies - np.linalg.eigvalsh(matrix)[:k]


@pytest.mark.parametrize(("method", "tolerance"), [(bundled_dmrg, 1e-11), (mtu, 1e-6)])
@pytest.mark.parametrize(
    ("build", "k"),
    [
        (lambda: models.xxz(2), 4),
        (lambda: models.xxz(3, spin=1), 3),
        (lambda: models.hubbard(3, u=4), 4),
        (lambda: chiral_chain(6), 3),
    ],
)
def test_exact_when_the_bond_suffices(method, tolerance, build, k):
    assert_allclose(solve(method, build(), k, 16), 0, atol=tolerance)


def test_truncated_states_are_variational_and_dmrg_does_better():
    H = models.xxz(8, h=0.1)
    swept, evolved = (solve(method, H, 2, 8) for method in (bundled_dmrg, mtu))
    assert swept.min() > 1e-7
    assert swept.sum() < evolved.sum() < 5e-3


def test_states_read_out_at_an_end_are_worse():
    H = models.xxz(8, h=0.1)
    middle, *ends = (solve(partial(bundled_dmrg, home=i), H, 2, 6).sum() for i in (None, 0, 7))
    assert ends[0] == pytest.approx(ends[1], rel=1e-3)
    assert middle < ends[0]


@pytest.mark.parametrize("home", [0, 1, 3])
def test_mtu_evolves_every_bond_alike_from_any_home(home):
    assert_allclose(solve(partial(mtu, home=home), models.xxz(4), 2, 8), 0, atol=1e-6)


def test_dmrg_takes_longer_bonds_and_mtu_refuses_them():
    for H in (models.j1j2(6), models.xxz(6, periodic=True)):
        assert_allclose(solve(bundled_dmrg, H, 2, 16), 0, atol=1e-11)
        with pytest.raises(InputError, match="nearest neighbours"):
            solve(mtu, H, 2, 16)


def test_bond_terms_add_up_to_the_mpo_in_any_gauge():
    H, rng = chiral_chain(5), np.random.default_rng(0)
    mpo = arrays(H)
    for i in range(4):
        gauge = rng.normal(size=(len(mpo[i + 1]),) * 2)
        mpo[i], mpo[i + 1] = mpo[i] @ gauge, np.tensordot(np.linalg.inv(gauge), mpo[i + 1], 1)
    terms = enumerate(bond_terms(mpo))
    total = sum(reduce(np.kron, [np.eye(2**i), term, np.eye(2 ** (3 - i))]) for i, term in terms)
    assert_allclose(total, np.asarray(H.to_dense()), atol=1e-10)


@pytest.mark.parametrize("method", [bundled_dmrg, mtu])
def test_too_small_a_bond_is_refused(method):
    with pytest.raises(InputError, match="max_bond is too small"):
        solve(method, models.xxz(6), 5, 1)
