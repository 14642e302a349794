import json
from dataclasses import replace
from functools import reduce

import matplotlib.pyplot as plt
import numpy as np
import pytest
import quimb
import quimb.tensor as qtn

from mtbl.analysis.table import summary
from mtbl.errors import InputError
from mtbl.history import Step
from mtbl.result import Result, load

plt.switch_backend("agg")


def result_of(states, kind="spin"):
    k = len(states)
    energies = np.arange(k) - 1.5
    step = Step("mtbl", 1, 7, 0.5, 4, energies + 0.1, np.full(k, 1e-3), energies, np.zeros(k, bool))
    charges = [{"Sz": 0.5 * n} for n in range(k)]
    variances = np.full(k, 1e-9)
    return Result(
        energies, states, variances, True, "tolerance", charges, 7, [step], {}, {}, [], kind
    )


def random_state(dims, seed=0):
    """Complex, unnormalised and in no canonical form, with its normalised dense vector."""
    rng = np.random.default_rng(seed)
    bonds = [1, *[3] * (len(dims) - 1), 1]
    shapes = zip(bonds, bonds[1:], dims, strict=False)
    arrays = [rng.normal(size=shape) + 1j * rng.normal(size=shape) for shape in shapes]
    arrays[0], arrays[-1] = arrays[0][0], arrays[-1][:, 0]
    state = qtn.MatrixProductState(arrays)
    vector = np.asarray(state.to_dense()).ravel()
    return state, vector / np.linalg.norm(vector)


def on_site(matrix, i, dims):
    return reduce(np.kron, [matrix if j == i else np.eye(d) for j, d in enumerate(dims)])


def annihilators(modes):
    z, c = np.diag([1, -1]), np.diag([1], 1)
    return [reduce(np.kron, [z] * m + [c] + [np.eye(2)] * (modes - m - 1)) for m in range(modes)]


def dense_pairs(vector, first, second):
    return np.array([[vector.conj() @ a @ b @ vector for b in second] for a in first])


def test_spins_of_mixed_size_match_the_dense_vector():
    dims = [2, 3, 2, 4, 2]
    state, vector = random_state(dims)
    result = result_of([state])
    dense = {
        axis: [
            on_site(np.asarray(quimb.spin_operator(axis, S=(d - 1) / 2)), i, dims)
            for i, d in enumerate(dims)
        ]
        for axis in "yz+"
    }
    assert np.allclose(result.local("sy")[0], [vector.conj() @ m @ vector for m in dense["y"]])
    assert np.isrealobj(result.local("Sy"))
    for a, b in ("zz", "+y", "y+"):
        expected = dense_pairs(vector, dense[a], dense[b])
        assert np.allclose(result.correlations(f"S{a}", f"S{b}")[0], expected)
        assert np.allclose(result.correlations(f"S{a}", f"S{b}", site=3)[0], expected[3])


@pytest.mark.parametrize(("a", "b"), [("c+", "c"), ("c", "c+"), ("c", "c"), ("n", "n")])
def test_spinless_correlations_carry_the_string(a, b):
    state, vector = random_state([2] * 5)
    c = annihilators(5)
    dense = {"c": c, "c+": [m.T for m in c], "n": [m.T @ m for m in c]}
    found = result_of([state], "fermion").correlations(a, b)[0]
    assert np.allclose(found, dense_pairs(vector, dense[a], dense[b]))


@pytest.mark.parametrize(("a", "b"), [("c+_up", "c_up"), ("c+_dn", "c_dn"), ("c_up", "c_dn")])
def test_hubbard_correlations_carry_the_string(a, b):
    state, vector = random_state([4] * 3)
    # Modes in the order up, down: a site's occupations 00, 01, 10, 11 are empty, down, up, both.
    order = [0, 2, 1, 3]
    vector = vector.reshape(4, 4, 4)[np.ix_(order, order, order)].ravel()
    c = annihilators(6)
    dense = {"c_up": c[::2], "c_dn": c[1::2]}
    dense |= {name.replace("c", "c+"): [m.T for m in ms] for name, ms in dense.items()}
    found = result_of([state], "hubbard").correlations(a, b)[0]
    assert np.allclose(found, dense_pairs(vector, dense[a], dense[b]))


@pytest.mark.parametrize("dims", [[2, 2], [3, 2, 2, 4, 2]])
def test_entanglement_matches_schmidt_values(dims):
    state, vector = random_state(dims)
    expected = []
    for cut in range(1, len(dims)):
        weights = np.linalg.svdvals(vector.reshape(np.prod(dims[:cut]), -1)) ** 2
        expected.append(-weights @ np.log(weights + 1e-300))
    assert np.allclose(result_of([state]).entanglement()[0], expected)


def test_a_long_chain_whose_norm_overflows():
    ghz = qtn.MPS_ghz_state(400)
    for tensor in ghz:
        tensor.modify(data=tensor.data * 100)
    result = result_of([ghz])
    assert np.allclose(result.entanglement(), np.log(2))
    assert np.allclose(result.local(np.diag([1, 0])), 0.5)
    assert np.allclose(result.correlations("Sz", "Sz", site=100), 0.25)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda r: r.local("Sz"), "fermion sites have no Sz"),
        (lambda r: r.local("c"), "parity"),
        (lambda r: r.local(np.eye(3)), "does not fit"),
        (lambda r: r.correlations("c", "n"), "two fermion operators"),
        (lambda r: r.correlations("n", "n", site=3), "from 0 to 2"),
        (lambda r: r.plot(states=[1]), "from 0 to 0"),
    ],
)
def test_bad_requests_name_the_cause(ask, cause):
    with pytest.raises(InputError, match=cause):
        ask(result_of([random_state([2] * 3)[0]], "fermion"))


def test_table_has_a_row_for_each_state():
    result = result_of([random_state([2] * 4, seed)[0] for seed in range(2)])
    header, _, second = (line.split() for line in repr(result).splitlines()[:3])
    assert header == ["state", "energy", "gap", "variance", "Sz", "bond"]
    assert list(map(float, second)) == [1, -0.5, 1, 1e-9, 0.5, 3]
    assert "NOT converged" in replace(result, converged=False).table()


def test_table_keeps_the_digits_of_tiny_energies():
    result = replace(result_of([random_state([2, 2])[0]]), energies=np.array([1.23456789e-14]))
    assert float(result.table().splitlines()[1].split()[1]) == 1.23456789e-14


def test_text_from_a_file_stays_text():
    text = "<script>\x1b[2J$\\nosuch$"
    result = result_of([random_state([2] * 3)[0]])
    result = replace(result, warnings=[text], stop_reason=text, charges=[{text: 1}])
    assert "<script>" not in result._repr_html_()
    assert "&lt;script&gt;" in result._repr_html_()
    assert "\x1b" not in result.table()
    figure = result.plot()
    figure.canvas.draw()  # mathtext would raise here
    plt.close(figure)


def test_summary_is_strict_json():
    result = result_of([random_state([2, 2])[0]])
    result = replace(result, variances=np.array([np.nan]), parameters={"max_memory": np.inf})
    assert json.loads(json.dumps(summary(result), allow_nan=False))["variances"] == [None]


def test_plot_draws_the_chosen_states_own_numbers():
    result = result_of([random_state([2] * 5, seed)[0] for seed in range(3)])
    figure = result.plot(local="Sx", site=1, states=[2])
    drawn = {axes.get_title(): axes.lines[0].get_ydata() for axes in figure.axes if axes.lines}
    plt.close(figure)
    assert np.allclose(drawn["Local observable"], result.local("Sx")[2])
    assert np.allclose(drawn["Two-point correlation"], result.correlations("Sz", "Sz")[2, 1])
    assert np.allclose(drawn["Entanglement"], result.entanglement()[2])
    assert np.allclose(drawn["Convergence: energy"], 0.1)
    assert np.allclose(drawn["Convergence: variance"], 1e-3)


def test_of_many_charges_the_table_shows_those_that_tell_states_apart():
    result = result_of([random_state([2] * 3, seed)[0] for seed in range(2)])
    result.symmetries = {
        f"Q{n}": {"modulus": 2, "origin": "found", "used": True, "states": [0, int(n == 19)]}
        for n in range(20)
    }
    header, _, second = (line.split() for line in result.table().splitlines()[:3])
    assert header[4:-1] == ["Sz", "Q0", "Q1", "Q2", "Q3", "Q19"]
    assert second[-2] == "1"
    assert "Q5 mod 2 (found), and 14 more" in result.table()


def test_errors_and_the_search_are_stored_and_put_into_words(tmp_path):
    plain = result_of([random_state([2] * 4, seed)[0] for seed in range(5)])
    assert np.isnan(plain.errors).all()
    assert "error" not in plain.table()
    replace(
        plain,
        energies=np.array([0, 1, 1.001, 1.002, 2]),
        errors=np.array([1e-9, 6e-4, 6e-4, 2e-3, np.nan]),
        stop_reason="stagnation",
        parameters={"max_bond": 3},
        search={"rounds": 2, "spaces": 7, "bond": 16, "found": 1},
    ).save(tmp_path / "r.h5")
    result = load(tmp_path / "r.h5")
    text = result.table()
    column = [line.split()[2] for line in text.splitlines()[:6]]
    assert column == ["error", "1e-09", "6e-04", "6e-04", "2e-03", "-"]
    assert "max_bond=3 limits the energies to about 2e-03" in text
    assert "States 1, 2, 3 are closer" in text
    assert "1 found (excitation spaces: 7" in text
    assert summary(result)["errors"][3:] == [2e-3, None]
    assert "limits" not in replace(result, parameters={"max_bond": 4}).table()
    assert "limits" not in replace(result, errors=np.full(5, 1e-15)).table()
