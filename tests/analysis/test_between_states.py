"""Measurements on mixed chains, against dense matrices that owe nothing to mtbl.sites."""

from dataclasses import replace
from functools import reduce
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from mtbl import sites
from mtbl.errors import InputError

plt.switch_backend("agg")

LOWER, SIGN = np.diag([1.0], 1), np.diag([1.0, -1.0])
KINDS = ["electron", "spin:1", "fermion", "boson:2", "tj"]
MODES = {"electron": ["_up", "_dn"], "tj": ["_up", "_dn"], "fermion": [""]}
# Two modes' occupations 00, 01, 10, 11 are empty, down, up, both.
BASES = {"electron": np.eye(4)[:, [0, 2, 1, 3]], "tj": np.eye(4)[:, [0, 2, 1]]}


def dense_operators(kinds):
    """Each fermion mode is a qubit of its own, with a string over the modes before it."""
    slots = [(i, mode) for i, kind in enumerate(kinds) for mode in MODES.get(kind, [None])]

    def on_slot(slot, matrix):
        odd, sites_matrices = slots[slot][1] is not None, [np.eye(1)] * len(kinds)
        for other, (i, mode) in enumerate(slots):
            idle = np.eye(3) if mode is None else SIGN if odd and other < slot else np.eye(2)
            sites_matrices[i] = np.kron(sites_matrices[i], matrix if other == slot else idle)
        bases = [BASES.get(k, np.eye(len(m))) for k, m in zip(kinds, sites_matrices, strict=True)]
        return reduce(np.kron, [b.T @ m @ b for b, m in zip(bases, sites_matrices, strict=True)])

    ops = {}
    for slot, (i, mode) in enumerate(slots):
        if mode is not None:
            c = ops[f"c{mode}", i] = on_slot(slot, LOWER)
            ops[f"c+{mode}", i] = c.T
            ops["n", i] = ops.get(("n", i), 0) + c.T @ c
        if mode == "_dn":
            ops["S+", i] = ops["c+_up", i] @ ops["c_dn", i]
        elif kinds[i] == "spin:1":
            ops["S+", i] = on_slot(slot, np.diag([2**0.5] * 2, 1))
        elif kinds[i] == "boson:2":
            b = ops["b", i] = on_slot(slot, np.diag([1, 2**0.5], 1))
            ops["b+", i], ops["n", i] = b.T, b.T @ b
        if (up := ops.get(("S+", i))) is not None:
            ops["S-", i], ops["Sz", i] = up.T, (up @ up.T - up.T @ up) / 2
    return ops


def random_result(chain, k, seed):
    """Complex states in no sector and no canonical form, with their vectors as columns."""
    chain, rng = list(sites.as_sites(chain)), np.random.default_rng(seed)
    bonds = [1, *[3] * (len(chain) - 1), 1]
    states = []
    for _ in range(k):
        shapes = zip(bonds, bonds[1:], [site.dimension for site in chain], strict=False)
        arrays = [rng.normal(size=shape) + 1j * rng.normal(size=shape) for shape in shapes]
        states.append(qtn.MatrixProductState([arrays[0][0], *arrays[1:-1], arrays[-1][:, 0]]))
    vectors = np.hstack([np.asarray(state.to_dense()) for state in states])
    energies = np.sort(rng.normal(size=k))
    fields = (energies, states, 0 * energies, True, "tolerance", [{}] * k, 0, [], {}, {}, [])
    return mtbl.Result(*fields, "mixed", chain), vectors / np.linalg.norm(vectors, axis=0)


def random_operator(ops, rng):
    """Terms of either parity, in any order, with repeated sites; and their matrix."""
    terms, matrix, names = [], 0, list(ops)
    for _ in range(8):
        factors = [names[n] for n in rng.integers(len(names), size=rng.integers(1, 5))]
        coefficient, conjugate = complex(*rng.normal(size=2)), rng.random() < 0.3
        terms.append((coefficient, factors, "h.c.") if conjugate else (coefficient, factors))
        term = coefficient * reduce(
            np.matmul, [ops[f] for f in factors], np.eye(len(ops[names[0]]))
        )
        matrix = matrix + term + conjugate * term.conj().T
    return terms, matrix


@pytest.fixture(scope="module")
def mixed():
    return *random_result(KINDS, 3, seed=0), dense_operators(KINDS)


@pytest.mark.parametrize("seed", range(4))
def test_matrix_elements_and_spectra_of_any_terms_on_any_order_of_sites(seed):
    rng = np.random.default_rng(seed)
    kinds = rng.permutation(KINDS).tolist()
    (r, bras), (other, kets) = random_result(kinds, 3, seed), random_result(kinds, 2, seed + 10)
    terms, matrix = random_operator(dense_operators(kinds), rng)
    assert np.allclose(r.matrix_elements(terms), bras.conj().T @ matrix @ bras)
    across = bras.conj().T @ matrix @ kets
    assert np.allclose(r.matrix_elements(iter(terms), other), across)
    spectrum = r.spectrum(terms, other, initial=1)
    assert np.allclose(spectrum.weights, abs(across[:, 1]) ** 2)
    assert np.allclose(spectrum.frequencies, r.energies - other.energies[1])
    assert np.isclose(spectrum.total, np.linalg.norm(matrix @ kets[:, 1]) ** 2)


@pytest.mark.parametrize(
    ("a", "b"), [("c+_up", "c_up"), ("c_dn", "c_up"), ("c+", "c_dn"), ("S+", "b"), ("Sz", "Sz")]
)
def test_correlations_cross_other_kinds_of_site(mixed, a, b):
    r, vectors, ops = mixed
    expected = np.full((3, 5, 5), np.nan, complex)
    for i, j in product(range(5), repeat=2):
        if (a, i) in ops and (b, j) in ops:
            expected[:, i, j] = np.diag(vectors.conj().T @ ops[a, i] @ ops[b, j] @ vectors)
    assert np.allclose(r.correlations(a, b), expected, equal_nan=True)
    row = max(i for name, i in ops if name == a)
    assert np.allclose(r.correlations(a, b, row), expected[:, row], equal_nan=True)


def test_local_is_nan_where_a_site_lacks_the_operator(mixed):
    r, vectors, ops = mixed
    v = vectors[:, 0]
    expected = [v.conj() @ ops["Sz", i] @ v if i in (0, 1, 4) else np.nan for i in range(5)]
    assert np.allclose(r.local("sz")[0], expected, equal_nan=True)
    assert np.allclose(r.local(np.eye(3))[0], [np.nan, 1, np.nan, 1, 1], equal_nan=True)


def test_total_spin_sums_spins_and_electrons(mixed):
    r, vectors, ops = mixed
    z, up = (sum(m for (name, _), m in ops.items() if name == part) for part in ("Sz", "S+"))
    spins = r.total_spin()
    assert np.allclose(
        spins * (spins + 1), np.diag(vectors.conj().T @ (up.T @ up + z @ z + z) @ vectors)
    )


def test_majorana_correlations_are_imaginary():
    site = sites.custom({"g": LOWER + LOWER.T}, parity=[1, -1])
    r, vectors = random_result([site] * 3, 1, seed=1)
    ops = dense_operators(["fermion"] * 3)
    first, last = (ops["c", i] + ops["c+", i] for i in (0, 2))
    expected = (vectors.conj().T @ first @ last @ vectors).item()
    assert abs(expected.imag) > 0.01
    assert np.isclose(r.correlations("g", "g")[0, 0, 2], expected)


def test_an_oscillator_s_square_is_not_that_of_the_truncated_matrix():
    r, _ = random_result(["oscillator:1"] * 2, 1, seed=0)
    assert np.allclose(r.correlations("q", "q")[0].diagonal(), r.local("n")[0] + 0.5)


def test_an_mpo_and_a_sum_that_cancels(mixed):
    r, vectors = random_result(["spin"] * 4, 2, seed=0)
    mpo = qtn.MPO_rand(4, 3, dtype=complex, seed=0)
    assert np.allclose(r.matrix_elements(mpo), vectors.conj().T @ mpo.to_dense() @ vectors)
    assert not r.matrix_elements([(1, [("Sz", 1)]), (-1, [("Sz", 1)])]).any()
    with pytest.raises(InputError, match="does not act on"):
        mixed[0].matrix_elements(mpo)


def test_adding_a_particle_to_free_fermions():
    H = mtbl.models.spinless_fermions(5)
    ground, added = mtbl.eigsh(H, sector={"N": 1}), mtbl.eigsh(H, k=10, sector={"N": 2})
    spectrum = added.spectrum([(1, [("c+", 3)])], ground)
    q = np.pi * np.arange(2, 6) / 6  # the empty orbitals
    exact = replace(spectrum, frequencies=-2 * np.cos(q), weights=np.sin(4 * q) ** 2 / 3)
    omega = np.linspace(-2, 2, 41)  # a curve, because degenerate states share their weight
    assert np.allclose(spectrum.broadened(omega, 0.1), exact.broadened(omega, 0.1))
    assert np.isclose(spectrum.weights.sum(), spectrum.total)


@pytest.mark.parametrize("shape", ["lorentzian", "gaussian"])
def test_a_peak_has_its_weight_and_width(mixed, shape):
    peak = replace(mixed[0].spectrum([(1, [])]), frequencies=np.ones(1), weights=np.array([3.0]))
    omega = np.linspace(-200, 200, 40001)
    assert np.isclose(np.trapezoid(peak.broadened(omega, 0.1, shape), omega), 3, rtol=1e-3)
    assert np.isclose(peak.broadened(1.1, 0.1, shape), peak.broadened(1, 0.1, shape) / 2)


def test_the_plot_adds_up_a_degenerate_level(mixed):
    spectrum = replace(mixed[0].spectrum([(1, [("c", 2)])]), frequencies=np.array([0, 1, 1 + 1e-9]))
    figure = spectrum.plot(width=0.05)
    (sticks,), (curve,) = (axes.lines for axes in figure.axes)
    plt.close(figure)
    assert np.allclose(sticks.get_ydata(), [spectrum.weights[0], spectrum.weights[1:].sum()])
    assert np.allclose(curve.get_ydata(), spectrum.broadened(curve.get_xdata(), 0.05))


@pytest.mark.parametrize(
    ("chain", "label"),
    [
        (KINDS, "⟨Sz(i)⟩"),
        (["boson:2", "fermion"] * 2, "⟨n(i)⟩"),
        (["oscillator:2"] * 2, "⟨q^2(i)⟩"),
        ([{"operators": {"A": [[0, 1], [1, 0]], "$B": [[1, 0], [0, 2]]}}] * 2, "⟨$B(i)⟩"),
    ],
)
def test_the_overview_suits_any_chain(chain, label):
    figure = random_result(chain, 1, seed=0)[0].plot()
    plt.close(figure)
    (local,) = (axes for axes in figure.axes if axes.get_title() == "Local observable")
    assert local.get_ylabel() == label


def test_sites_symmetries_and_measurements_are_stored(tmp_path):
    own = sites.custom({"A": [[0, 1j], [0, 0]]}, [1, -1], {"P": sites.Charge([0, 1], 2)})
    r, _ = random_result([own, "electron", own, "oscillator:2"], 2, seed=0)
    r.symmetries = {"P": {"modulus": 2, "values": [[0, 1]], "origin": "declared"}}
    hop = [(1, [("A", 0), ("c_up", 1)])]
    r.measure(total_spin=True, local="q", correlations=[("A", "A")], matrix_elements={"hop": hop})
    r.save(tmp_path / "r.h5")
    loaded = mtbl.load(tmp_path / "r.h5")
    assert (loaded.sites, loaded.symmetries) == (r.sites, r.symmetries)
    np.testing.assert_equal(loaded.measurements, r.measurements)
    assert np.allclose(loaded.matrix_elements(hop), r.measurements["matrix_elements"]["hop"])
    header, _, row = (line.split() for line in loaded.table().splitlines()[:3])
    cells = dict(zip(header, row, strict=True))
    assert np.isclose(float(cells["S"]), r.total_spin()[1], atol=1e-4)
    assert np.isclose(float(cells["|<n|hop|0>|^2"]), r.spectrum(hop).weights[1])
    assert "P mod 2 (declared)" in loaded.table()
    assert "guessed" in replace(loaded, sites_guessed=True).table()


def test_site_kind_still_decides_for_a_result_without_sites(tmp_path):
    r, _ = random_result(["spin"] * 2, 1, seed=0)
    empty = r.local("n")
    r.site_kind = "fermion"
    assert np.allclose(r.local("n"), 1 - empty)
    r = replace(r, site_kind="spin", states=[qtn.MPS_rand_state(2, 1, phys_dim=120, seed=0)])
    r.save(tmp_path / "r.h5")
    assert mtbl.load(tmp_path / "r.h5").sites[0].name == "spin:59.5"


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda r: r.matrix_elements([(1, [("Sz", 0)]), (1, [("b", 0)])]), "term 2: an electron"),
        (lambda r: r.matrix_elements([(1, [("n", 5)])]), "term 1: a site must be"),
        (lambda r: r.matrix_elements("Sz"), "list of terms"),
        (lambda r: r.matrix_elements([(1, [])], r.states), "other must be a result"),
        (lambda r: r.spectrum([(1, [])], random_result(KINDS[::-1], 1, 0)[0]), "site 0 is"),
        (lambda r: r.spectrum([(1, [])], initial=3), "0 to 2"),
        (lambda r: r.spectrum([(1, [])]).plot(width=0), "width"),
        (lambda r: r.correlations("b+", "b", site=0), "lacks the first"),
        (lambda r: r.local("q"), "sites have no q"),
        (lambda r: r.measure(correlations=["c+", "c"]), "pairs of names"),
        (lambda r: random_result(["fermion"] * 2, 1, 0)[0].total_spin(), "needs sites with"),
    ],
)
def test_bad_requests_name_the_cause(mixed, ask, cause):
    with pytest.raises(InputError, match=cause):
        ask(mixed[0])
    assert not plt.get_fignums()
