"""Any form of MPO goes in unchanged; what cannot be solved is refused with its cause."""

import numpy as np
import pytest
import quimb as qu
import quimb.tensor as qtn

import mtbl
from mtbl.models import hubbard, ising, xxz
from mtbl.mps.convert import mps_arrays, to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.tensors.mpo_norms import adjoint, distance, rms


def scrambled():
    H = qtn.MPO_ham_heis(6, bz=0.3) + qtn.MPO_ham_XY(6, j=0.2)
    H.compress(cutoff=1e-14, cutoff_mode="rel")
    return H


def rearranged():
    H = qtn.MPO_ham_heis(5, bz=0.3, upper_ind_id="out{}", lower_ind_id="in{}", site_tag_id="s{}")
    for tensor in H:
        tensor.transpose_(*tensor.inds[::-1])
    H.equalize_norms_(1.0)
    assert H.exponent != 0
    return H


def mixed_dimensions():
    dims = [2, 3, 4, 2]
    matrix = qu.rand_herm(48, seed=1)
    return qtn.MatrixProductOperator.from_dense(matrix, dims, cutoff=0)


def single_precision():
    return qtn.MPO_ham_ising(5, bx=0.75).astype("float32")


FORMS = {
    "cyclic": lambda: qtn.MPO_ham_heis(7, cyclic=True),
    "two sites": lambda: qtn.MPO_ham_heis(2),
    "cyclic and complex": lambda: qtn.MPO_rand_herm(5, 3, cyclic=True, dtype=complex, seed=2),
    "three couplings": lambda: qtn.MPO_ham_heis(6, j=(1, 0.6, 0.2)),
    "spin 3/2": lambda: qtn.MPO_ham_heis(4, S=1.5),
    **{f.__name__: f for f in (scrambled, rearranged, mixed_dimensions, single_precision)},
}


@pytest.mark.parametrize("form", FORMS)
def test_any_mpo(solve, form):
    H = FORMS[form]()
    before = [(t.inds, t.data.copy()) for t in H]
    solve(H, 3, matrix=H.to_dense().astype(complex))
    assert all(
        t.inds == i and np.array_equal(t.data, a) for t, (i, a) in zip(H, before, strict=True)
    )


def test_charges_are_found_in_any_gauge():
    result = mtbl.eigsh(scrambled(), 2)
    total = sum(qu.ikron(qu.spin_operator("z"), [2] * 6, i) for i in range(6))
    measured = [qu.expec(total, state.to_dense()) for state in result.states]
    assert np.allclose([charges["Sz"] for charges in result.charges], measured)


@pytest.mark.parametrize("dtype", [float, complex])
def test_states_of_quimbs_dmrg_are_refined(solve, dtype):
    H = qtn.MPO_rand_herm(7, 2, dtype=dtype, seed=3)
    dmrg = qtn.DMRG2(H, bond_dims=4, p0=qtn.MPS_rand_state(7, 4, dtype=dtype, seed=0))
    dmrg.solve(max_sweeps=3)
    result = solve(H, 1, v0=dmrg.state, method="mtbl", block=1)
    assert result.history[0].energies[0] == pytest.approx(dmrg.energy.real, rel=1e-2)


def test_a_shift_refines_an_excited_state_without_lower_ones(solve):
    H = xxz(8, h=list(np.linspace(-1, 2, 8) ** 2))
    levels, vectors = np.linalg.eigh(H.to_dense())
    start = qtn.MatrixProductState.from_dense(vectors[:, 9], max_bond=3)
    solve(H, 1, levels[9:10], v0=start, sigma=levels[9] + 1e-3)


@pytest.mark.parametrize("dtype", ["float32", "complex64"])
@pytest.mark.parametrize("H", [xxz(6, h=0.3), hubbard(3, u=8, mu=2), xxz(30, J=-1, delta=-1, h=1)])
def test_single_precision_after_compression(H, dtype):
    rough = (H + H).astype(dtype)
    rough.compress()
    rough.drop_tags(set(H.tags) - set(H.site_tags))
    exact, found = (Hamiltonian.from_mpo(mpo) for mpo in (H, rough))
    assert found.naming.charges.keys() == exact.naming.charges.keys()
    assert found.dtype == float
    assert rms(found.form.traceless) * found.unit == pytest.approx(
        2 * rms(exact.form.traceless) * exact.unit, rel=1e-4
    )
    assert distance(found.form.traceless, adjoint(found.form.traceless)) < 1e-12


def test_levels_in_single_precision():
    H = qtn.MPO_ham_heis(6, bz=0.3).astype("float32")
    H.compress()
    result = mtbl.eigsh(H, 2, sector={"Sz": 0}, sites="spin")
    levels = mtbl.exact.diagonalise(mtbl.exact.xxz(6), 2, {"Sz": 0}).energies[:2]
    assert np.allclose(result.energies, levels, atol=1e-5, rtol=0)
    assert result.converged


def layers(psi):
    for first in (0, 1, 0):
        for i in range(first, 4, 2):
            psi = psi.gate(qu.rand_uni(4, seed=i), (i, i + 1))
    return psi


GATED = {
    "lazy": lambda psi: psi.gate(qu.CNOT(), (1, 2)),
    "contracted": lambda psi: psi.gate(qu.CNOT(), (1, 2), contract=True),
    "split": lambda psi: psi.gate(qu.CNOT(), (1, 2), contract="split-gate"),
    "far and reversed": lambda psi: psi.gate(qu.CNOT(), (4, 0), propagate_tags=False),
    "three sites": lambda psi: psi.gate(qu.rand_uni(8, seed=0), (0, 3, 2)),
    "one site": lambda psi: psi.gate(qu.hadamard(), 2),
    "layers": layers,
}


@pytest.mark.parametrize("kind", GATED)
def test_gates_on_a_state_are_contracted(kind):
    start = GATED[kind](qtn.MPS_rand_state(5, 2, seed=0))
    assert np.allclose(to_quimb(mps_arrays(start)).to_dense(), start.to_dense())


def test_a_start_with_a_gate_on_it(solve):
    solve(xxz(4, h=0.1), 1, v0=GATED["lazy"](qtn.MPS_rand_state(4, 2, seed=0)))


def with_entry(value):
    H = xxz(4).copy(deep=True)
    H[1].data[(0,) * 4] = value
    return H


def lopsided(offset):
    raising = qtn.MPO_product_operator([np.array([[0, 1e-3], [0, 0]]), *[np.eye(2)] * 39])
    return qtn.MPO_ham_heis(40) + raising + offset * qtn.MPO_identity(40)


REFUSED = [
    ({"H": np.eye(4)}, "must be a quimb MatrixProductOperator"),
    ({"H": lopsided(1)}, "not Hermitian"),
    ({"H": lopsided(1e8)}, "not Hermitian"),
    ({"H": (xxz(4) + 1e-3j * xxz(4)).astype("complex64")}, "not Hermitian"),
    ({"H": with_entry(np.nan)}, "NaN or infinity at site 1"),
    ({"H": with_entry(np.inf)}, "NaN or infinity at site 1"),
    ({"k": 17}, "k=17 exceeds the dimension of the Hilbert space, 16"),
    ({"k": 5, "sector": {"Sz": 1}}, "k=5 exceeds the dimension of sector"),
    ({"k": 0}, "k must be an integer"),
    ({"k": 2.5}, "k must be an integer"),
    ({"max_bond": None}, "max_bond must be an integer"),
    ({"maxbond": 4}, "'maxbond': did you mean 'max_bond'"),
    ({"method": "mtlb"}, "did you mean 'mtbl'"),
    ({"tol": -1}, "tol must be a positive"),
    ({"sigma": np.nan}, "sigma must be a finite"),
    ({"which": "above"}, "needs sigma"),
    ({"sigma": 0, "method": "dmrg"}, "sigma needs method"),
    ({"k": 3, "block": 2}, "smaller than k"),
    ({"sector": {"Sz": 0.5}}, "is empty"),
    ({"sector": {"Sz": 7}}, "is empty"),
    ({"sector": {"Sx": 0}}, "names Sx"),
    ({"H": ising(4), "sector": {"Sz": 0}}, "Sz, which is not conserved"),
    ({"H": hubbard(2), "sector": {"N": 1, "Sz": 0}}, "is empty"),
    ({"sector": {"Sz": 0}, "symmetry": False}, "symmetry=False"),
    ({"v0": qtn.MPS_rand_state(5, 2, seed=0)}, "has 5 sites, but H has 4"),
    ({"v0": qtn.MPS_rand_state(4, 2, phys_dim=3, seed=0)}, "dimension 3 at site 0"),
    ({"v0": np.ones(16)}, "must be a quimb MatrixProductState"),
    ({"v0": qtn.MPS_product_state([np.zeros(2)] * 4)}, "zero vector"),
    ({"v0": qtn.MPS_computational_state("0000"), "sector": {"Sz": 0}}, "no weight in sector"),
    ({"H": xxz(200), "max_bond": 10**6}, r"estimated memory is .* GiB.*max_memory"),
    ({"max_memory": 1e-9}, "estimated memory"),
    ({"H": xxz(100), "compression": "src"}, "can lose the state"),
    ({"checkpoint": "no such folder/run.h5"}, "no such folder"),
]


@pytest.mark.parametrize(("arguments", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refused_before_any_step(arguments, cause):
    with pytest.raises(mtbl.InputError, match=cause):
        mtbl.eigsh(**{"H": xxz(4), **arguments}, observer=lambda *_: pytest.fail("a step ran"))
