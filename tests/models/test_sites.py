import json
import pickle
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
import quimb.tensor as qtn
from numpy.testing import assert_allclose

from mtbl import models, sites
from mtbl.errors import InputError
from mtbl.models import automaton, elimination
from mtbl.models.automaton import operator_arrays
from mtbl.sites import Charge

MAJORANAS = sites.custom({"g1": [[0, 1], [1, 0]], "g2": [[0, -1j], [1j, 0]]}, parity=[1, -1])
LABELLED = sites.electron().with_charges(P=Charge([0, 1, 1, 2], 2), Q=[0, 0.5, 0.5, 1])
ALL = [sites.tj(), sites.spin(), MAJORANAS, sites.boson(2), LABELLED, sites.fermion()]


def contracted(arrays):
    total = np.ones((1, 1, 1))
    for array in arrays:
        total = np.einsum("ija,aklb->ikjlb", total, array, optimize=True)
        total = total.reshape(total.shape[0] * total.shape[1], -1, total.shape[-1])
    return total[..., 0]


def embedded(chain, name, place):
    """The textbook Jordan-Wigner form, with the odd operators told by their names."""
    odd = name[0] in "cg"
    matrices = [s.parity if odd and i < place else np.eye(s.dimension) for i, s in enumerate(chain)]
    matrices[place] = chain[place].operators[name]
    return reduce(np.kron, matrices)


@pytest.fixture(params=["small", "large"])
def path(request, monkeypatch):
    """Sends small problems down the path that large ones take."""
    if request.param == "large":
        for name, value in {"DENSE_ELIMINATION": 0, "DENSE_PRODUCT": 0, "MAX_PIVOTS": 2}.items():
            monkeypatch.setattr(elimination, name, value)
        monkeypatch.setattr(automaton, "MAX_MIXED", 8)


@pytest.mark.parametrize("seed", range(6))
def test_any_terms_on_any_mixture(seed, path):
    rng = np.random.default_rng(seed)
    chain = [ALL[i] for i in rng.permutation(len(ALL))[:4]]
    terms, expected = [], 0
    eye = np.eye(np.prod([site.dimension for site in chain]))
    for number in range(60):
        places = rng.integers(4, size=rng.integers(5))
        factors = [(rng.choice(list(chain[i].operators)), i) for i in places]
        coefficient = complex(*rng.normal(size=2))
        matrix = coefficient * reduce(np.matmul, [embedded(chain, *f) for f in factors], eye)
        terms.append((coefficient, factors, "h.c.") if number % 2 else (coefficient, factors))
        expected += matrix + number % 2 * matrix.conj().T
    assert_allclose(contracted(operator_arrays(terms, chain)), expected, atol=1e-11)


def test_long_range_terms_stay_real_sparse_and_exact(path):
    def heisenberg(strength):
        pairs = combinations(range(7), 2)
        return [(strength(i, j), [(a, i), (a, j)]) for i, j in pairs for a in "XYZ"]

    assert models.from_terms(heisenberg(lambda i, j: 0.7 ** (j - i)), 7).max_bond() == 5
    H = models.from_terms(heisenberg(lambda i, j: 1e-12 ** (j == 6) * np.sin(i * j + 1)), 7)
    assert H.dtype == "float64"
    assert_allclose(H.to_dense()[1, 64], 2e-12 * np.sin(1), rtol=1e-12)


def test_a_sum_that_vanishes(path):
    for terms in ([(0, [("c", 1)])], [(1, [("c", 1), ("c", 1)]), (1, [("c", 0), ("c^2", 2)])]):
        assert not contracted(operator_arrays(terms, [sites.fermion()] * 3)).any()


def test_oscillators_multiply_before_they_truncate():
    site, n = sites.oscillator(5), np.arange(6)
    assert_allclose(site.operator("q^2") + site.operator("p^2"), np.diag(2 * n + 1), atol=1e-14)
    assert_allclose(site.operator("q^4").diagonal(), 0.75 * (2 * n**2 + 2 * n + 1))
    assert_allclose(site.product("qp") - site.product("pq"), 1j * np.eye(6), atol=1e-14)
    H = models.from_terms([(1, [("q", 0), ("I", 1), ("q", 0)])], 2, sites=site)
    assert_allclose(H.to_dense(), np.kron(site.operator("q^2"), np.eye(6)))


def test_names():
    half = sites.spin()
    assert_allclose(half.product(["X", "sigma_y", "z", "Id"]), 1j * np.eye(2))
    assert_allclose(sites.spin(1).operator("sz^2"), np.diag([1, 0, 1]))
    cased = sites.custom({"a": np.eye(2), "A": 2 * np.eye(2)})
    assert (cased.operator("a")[0, 0], cased.operator("A")[0, 0]) == (1, 2)
    assert not sites.spin(1).has("X")


@pytest.mark.parametrize("site", [*ALL, sites.spin(1.5), sites.oscillator(3)], ids=lambda s: s.name)
def test_a_spec_gives_the_site_back(site):
    again = sites.from_spec(json.loads(json.dumps(site.spec)))
    assert (again, again.charges) == (site, site.charges)
    assert_allclose(again.parity, site.parity)
    for name in site.operators:
        assert_allclose(again.operator(f"{name}^2"), site.product([name, name]))


def test_the_charges_of_a_chain():
    def values(*names):
        found = sites.chain_charges(sites.as_sites(names))
        return {name: [charge.values for charge in chain] for name, chain in found.items()}

    assert values("boson:2", "spin") == {"N": [(0, 1, 2), (0, 0)], "Sz": [(0, 0, 0), (0.5, -0.5)]}
    assert values("boson:1", "fermion") == {"N": [(0, 0), (0, 1)], "Nb": [(0, 1), (0, 0)]}
    assert values("tj", "spin:1")["Sz"] == [(0, 0.5, -0.5), (1, 0, -1)]


def test_an_mpo_remembers_its_sites():
    H = models.from_terms([(1, [("c_up", 0), ("g1", 2)], "h.c.")], sites=ALL)
    H = sites.with_sites(H, ALL, {"N": 2, "Sz": 0})
    compressed = H + H
    compressed.compress()
    for derived in (H.copy(), 2 * H, H - H, compressed, pickle.loads(pickle.dumps(H))):
        assert sites.sites_of(derived) == tuple(ALL)
        assert sites.default_sector(derived) == {"N": 2, "Sz": 0}
    asked = [None, {}, {"N": 1}, [{"Sz": 1}]]
    meant = [{"N": 2, "Sz": 0}, {}, {"N": 1}, [{"N": 2, "Sz": 1}]]
    assert [sites.sector_for(H, sector) for sector in asked] == meant


def test_a_hand_made_mpo_has_only_the_sites_that_it_is_given():
    H = qtn.MPO_ham_heis(3, S=1.5)
    assert sites.sites_of(H) is None
    assert sites.sites_of(sites.with_sites(H, "boson:3")) == (sites.boson(3),) * 3
    with pytest.raises(InputError, match="site 0 is given as tj, of dimension 3"):
        sites.with_sites(H, "tj")
    H.add_tag("HUBBARD")
    assert sites.sites_of(H) == (sites.electron(),) * 3


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("boson", "at site 1: unknown site 'boson'"),
        ("boson:0", "n_max must be"),
        ("spin:0.7", "spin must be"),
        (sites.electron, "unknown site"),
        ({"kind": "spin", "parity": [1, 1]}, "no key 'parity'"),
        ({"operators": {"A": [[1, 2]]}}, "A must be a square"),
        ({"operators": {"A": [[np.nan]]}}, "finite"),
        ({"operators": {"A": [[1]], "B": np.eye(2)}}, "one size"),
        ({"operators": {"A": np.eye(2)}, "parity": [0, 1]}, "parity must be"),
        ({"operators": {"A": np.ones((2, 2))}, "parity": [1, -1]}, "keeps and flips"),
        ({"kind": "spin", "charges": {"Q": [0, 1, 2]}}, "charge Q: it needs 2 values"),
        ({"kind": "spin", "charges": {"Q": [0, 0.3]}}, "whole or half"),
        ({"kind": "spin", "charges": {"N": {"values": [0, 1], "modulus": 2}}}, "Z_2 at site 1"),
    ],
)
def test_bad_sites(spec, message):
    with pytest.raises(InputError, match=message):
        models.from_terms([(1, [])], sites=["fermion", spec])


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ((1, [("b", 0)]), "term 2: a fermion site has no operator 'b'"),
        ((0, [("c", 0), ("b", 1)]), "term 2: an odd number"),
        ((1, [("n", 0)], "cc"), "term 2: only 'h.c.' may follow"),
        ((1, [("n^99", 1)]), "term 2: the power"),
    ],
)
def test_bad_terms(term, message):
    with pytest.raises(InputError, match=message):
        models.from_terms([(1, []), term], sites=["fermion", "boson:2"])
