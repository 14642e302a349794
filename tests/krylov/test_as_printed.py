"""truncation="paper" against the paper's boxes, written out again on dense vectors."""

import numpy as np
import pytest
import quimb.tensor as qtn
import scipy.linalg

import mtbl
from mtbl.krylov.basis import Basis
from mtbl.krylov.dense import DenseSpace
from mtbl.krylov.ritz import rayleigh_ritz
from mtbl.krylov.shift_invert import OrdinaryShiftInvert
from mtbl.mps.compress import by_svd, exact_norm
from mtbl.mps.gram import by_gram
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.state_space import weighted
from mtbl.mps.sweeper import Term

L, BOND = 8, 3
CHAIN = {"L": L, "delta": 0.7, "h": 0.2}
MATRIX = mtbl.exact.xxz(**CHAIN).matrix
PAPER = {"max_bond": BOND, "truncation": "paper", "symmetry": False}
pytestmark = pytest.mark.filterwarnings("ignore::mtbl.ConvergenceWarning")


def cut(vector, bond=BOND):
    """Truncated from right to left, and as long as before."""
    mirrored = mtbl.exact.truncate(vector.reshape([2] * L).T.ravel(), 2, bond)
    return np.linalg.norm(vector) * mirrored.reshape([2] * L).T.ravel()


def orthogonalised(vector, others):
    for other in others:
        vector = cut(vector - (other @ vector) * other)
    return vector / np.linalg.norm(vector)


def ritz_pairs(basis, count):
    q = np.array(basis)
    values, weights = scipy.linalg.eigh(q @ MATRIX @ q.T, q @ q.T, subset_by_index=(0, count - 1))
    vectors = []
    for column in weights.T:
        total = column[0] * q[0]
        for weight, vector in zip(column[1:], q[1:], strict=True):
            total = cut(total + weight * vector)
        vectors.append(total / np.linalg.norm(total))
    return values, vectors


def lanczos(first, steps):
    basis = [first]
    for _ in range(steps):
        basis.append(orthogonalised(cut(MATRIX @ basis[-1]), basis[:-3:-1]))
    return basis


def start():
    state = qtn.MPS_rand_state(L, BOND, seed=1)
    return state, state.to_dense().ravel()


def test_mtbl_is_algorithm_1():
    state, vector = start()
    values, ritz = ritz_pairs(lanczos(vector, 6), 2)
    for _ in range(2):
        residuals = [cut(cut(MATRIX @ v) - x * v) for x, v in zip(values, ritz, strict=True)]
        basis = []
        for vector in (*ritz, *residuals):
            basis.append(orthogonalised(vector, basis))
        for source in range(2, 6):
            recent = [basis[i] for i in range(source // 2 * 2 - 2, len(basis)) if i != source]
            basis.append(orthogonalised(cut(MATRIX @ basis[source]), [basis[source], *recent]))
        values, ritz = ritz_pairs(basis, 2)
    with pytest.MonkeyPatch.context() as patch:
        first = mtbl.mps.convert.from_arrays(mtbl.mps.convert.mps_arrays(state))
        patch.setattr(PaperSpace, "random", lambda _: mtbl.mps.compress.canonical(first))
        options = {"method": "mtbl", "block": 2, "steps": 2, "start_steps": 6, "max_iter": 4}
        result = mtbl.eigsh(mtbl.models.xxz(**CHAIN), 2, **options, **PAPER)
    assert np.allclose(result.history[-1].ritz_values, values, atol=1e-9, rtol=0)
    assert np.allclose(result.energies, [v @ MATRIX @ v for v in ritz], atol=1e-9, rtol=0)
    assert result.products == 6 + 2 * 2 * 3


def test_trl_can_leave_its_kept_vectors_out_of_the_recurrence():
    state, vector = start()
    *basis, following = lanczos(vector, 6)
    values, _ = ritz_pairs(ritz_pairs(basis, 2)[1] + lanczos(following, 3), 2)
    options = {"method": "trl", "steps": 4, "max_iter": 10, "orthogonalise": "new", "v0": state}
    result = mtbl.eigsh(mtbl.models.xxz(**CHAIN), 2, **options, **PAPER)
    assert np.allclose(result.history[-1].ritz_values, values, atol=1e-9, rtol=0)


def test_a_sum_at_the_full_bond_is_truncated_once():
    state, vector = start()
    q = np.array(lanczos(vector, 12))
    ground = cut(scipy.linalg.eigh(q @ MATRIX @ q.T, q @ q.T)[1][:, 0] @ q)
    options = {"method": "plm", "steps": 12, "max_iter": 12, "work_bond": 16, "v0": state}
    result = mtbl.eigsh(mtbl.models.xxz(**CHAIN), **options, **PAPER)
    assert result.energies[0] == pytest.approx(ground @ MATRIX @ ground, abs=1e-9)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(
    "mpo", [mtbl.models.xxz(9), mtbl.models.hubbard(5), mtbl.models.holstein(3), mtbl.models.xxz(2)]
)
def test_gram_matrices_give_the_svds_truncation_or_nothing(mpo, dtype):
    h = Hamiltonian.from_mpo(mpo).without_charges
    h.dtype = np.dtype(dtype)
    space = PaperSpace(h, 0, 6, np.random.default_rng(0))
    a, b = space.random(), space.random()
    three = weighted(np.array([2, 1j if dtype is complex else -1, 0.1]), [a, b, space.random()])
    for terms in ([Term(1, h.operator, a)], weighted(np.array([0.5, -1e-3]), [a, b]), three):
        ours, svd = by_gram(terms, 6), by_svd(terms, 6)
        assert ours.norm == pytest.approx(svd.norm, rel=1e-12)
        phase = space.elements([svd.state], ours.state, 0)[0, 0]
        assert exact_norm(weighted(np.array([1, -phase]), [ours.state, svd.state])) < 1e-11
    assert by_gram(weighted(np.array([1, -1, 1e-9]), [a, a, b]), 6) is None


@pytest.mark.parametrize("symmetry", [True, False])
def test_a_product_start_is_a_random_product_state(symmetry):
    h = Hamiltonian.from_mpo(mtbl.models.xxz(10))
    sector = h.symmetry.matching({"Sz": 1})[0] if symmetry else 0
    space = PaperSpace(h if symmetry else h.without_charges, sector, 8, np.random.default_rng(0))
    starts = [space.random_product() for _ in range(3)]
    assert {(state.bond, state.charge) for state in starts} == {(1, sector)}
    assert abs(space.elements(starts[1:], starts[0], 0)).max() < 0.9


@pytest.mark.parametrize(
    "options",
    [
        {"linear_solve": "galerkin", "work_bond": 10},
        {"ritz_values": "ordinary", "purify": False, "start": "product"},
    ],
)
def test_each_way_to_shift_and_invert_finds_the_levels(options):
    levels = np.linalg.eigvalsh(mtbl.exact.xxz(6, 1, 0.7, 0.2).matrix.toarray())
    options = PAPER | options | {"max_bond": 8, "sigma": -1.3, "which": "above", "tol": 1e-14}
    result = mtbl.eigsh(mtbl.models.xxz(6, 1, 0.7, 0.2), 2, method="mtbl", **options)
    assert np.allclose(result.energies, levels[levels > -1.3][:2], atol=1e-10, rtol=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "dmrg", "start": "product"}, "start needs"),
        ({"method": "mtbl", "orthogonalise": "new"}, "needs method='trl'"),
        ({"linear_solve": "galerkin"}, "needs sigma"),
        ({"truncation": "paper", "work_bond": 3}, "below max_bond"),
        ({"work_bond": 99}, "work_bond needs"),
    ],
)
def test_options_that_cannot_apply_are_refused(options, message):
    with pytest.raises(mtbl.InputError, match=message):
        mtbl.eigsh(mtbl.models.xxz(4), **options)


def test_a_spurious_ritz_value_does_not_displace_a_level():
    matrix, target = np.diag([-3.0, 1.0, 3.2]), OrdinaryShiftInvert(0, "above")
    space, mixture = DenseSpace(matrix), np.array([1, 0, 1]) / np.sqrt(2)  # of energy 0.1
    basis = Basis.of(space, target.power, mixture, np.array([0.0, 1, 0]))
    assert rayleigh_ritz(space, target, basis, 1).energies == pytest.approx([1])
