"""The charges found in an MPO, and the sectors that they make, against its dense matrix."""

from collections import Counter
from itertools import product
from math import comb

import numpy as np
import pytest
import quimb.tensor as qtn
from scipy.sparse.csgraph import connected_components

import mtbl
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.random import random_state
from mtbl.symmetry.charges import ChainCharge, Symmetry
from mtbl.symmetry.neighbours import neighbours
from mtbl.tensors import mpo_norms


def scrambled(mpo, rng):
    """The same operator, with no zero left in any tensor."""
    for site in range(mpo.L - 1):
        gauge = np.linalg.qr(rng.normal(size=(mpo.bond_size(site, site + 1),) * 2))[0]
        for tensor in (mpo[site], mpo[site + 1]):
            tensor.gate_(gauge, mpo.bond(site, site + 1))
    return mpo


def random_operator(rng):
    """A few products of matrix units and their adjoints; the transition that each makes."""
    dims = rng.integers(2, 4, rng.integers(2, 5)).tolist()
    matrix, transitions = 0, []
    for _ in range(rng.integers(1, 7)):
        term, transition = rng.normal(), []
        for d in dims:
            a, b = np.eye(d, dtype=int)[rng.integers(d, size=2)]
            acts = rng.random() < 0.6
            term = np.kron(term, np.outer(a, b) if acts else np.eye(d))
            transition += list(acts * (a - b))
        matrix, transitions = matrix + term + term.T, [*transitions, transition]
    return dims, matrix, np.array(transitions)


@pytest.mark.parametrize("seed", range(40))
def test_all_charges_are_found_and_no_others(seed):
    rng = np.random.default_rng(seed)
    dims, matrix, transitions = random_operator(rng)
    mpo = qtn.MatrixProductOperator.from_dense(matrix, dims, cutoff=1e-26)
    charges = Hamiltonian.from_mpo(scrambled(mpo, rng)).naming.charges.values()
    states = list(product(*map(range, dims)))
    labels = [
        [q.value(sum(local[s] for local, s in zip(q.local, state, strict=True))) for q in charges]
        for state in states
    ]
    is_together = np.array([[a == b for a in labels] for b in labels])
    owners = connected_components(matrix != 0)[1]
    assert is_together[owners[:, None] == owners].all()

    # States share all charges if some sum of transitions, allowed in that order or not, joins them.
    sums = {(0,) * sum(dims)}
    for transition in transitions:
        reached = np.array(list(sums))[:, None] + np.arange(-3, 4)[:, None] * transition
        sums = set(map(tuple, reached.reshape(-1, sum(dims)).tolist()))
    rows = np.array(
        [np.eye(sum(dims), dtype=int)[np.cumsum([0, *dims[:-1]]) + s].sum(0) for s in states]
    )
    assert np.array_equal(is_together, [[tuple(a - b) in sums for a in rows.copy()] for b in rows])


@pytest.mark.parametrize(("size", "names"), [(1e-9, ["Q1"]), (1e-15, ["Sz"])])
def test_a_weak_term_breaks_a_charge_and_rounding_does_not(size, names):
    terms = [[1, [[o, i], [o, i + 1]]] for i in range(29) for o in ("Sx", "Sy", "Sz")]
    H = mtbl.models.from_terms([*terms, [size, [["S+", 3], ["S+", 20]], "h.c."]], 30)
    found = Hamiltonian.from_mpo(scrambled(H, np.random.default_rng(0))).naming.charges
    assert list(found) == names


def test_large_tensors_are_factorised_in_blocks(monkeypatch):
    H = mtbl.models.hubbard(4, u=3, mu=0.4, periodic=True)
    monkeypatch.setattr(mpo_norms, "LARGE_TENSOR", 0)
    monkeypatch.setattr(mpo_norms, "SPARSE_SHARE", 1)
    h = Hamiltonian.from_mpo(H)
    matrix = np.ones((1, 1, 1))
    for array in h.form.traceless:
        matrix = np.einsum("abw,wstv->asbtv", matrix, array).reshape(*[4 * len(matrix)] * 2, -1)
    assert np.allclose(h.offset * np.eye(256) + h.unit * matrix[..., 0], H.to_dense())
    assert list(h.symmetry.charges) == ["N", "Sz"]


@pytest.mark.parametrize("seed", range(8))
def test_sectors_and_their_dimensions(seed):
    rng = np.random.default_rng(seed)
    dims = rng.integers(1, 4, 6).tolist()
    charges = {
        name: ChainCharge([rng.integers(-2, 3, d) for d in dims], modulus)
        for name, modulus in zip("abc", rng.choice([0, 0, 2, 3, 4], 3).tolist(), strict=True)
    }
    counts = Counter(
        tuple(q.value(sum(map(np.take, q.local, state))) for q in charges.values())
        for state in product(*map(range, dims))
    )
    one = next(iter(counts))
    for fixed in range(4):
        symmetry = Symmetry(dims, charges, [dict(zip("abc"[:fixed], one, strict=False))])
        listed = {
            tuple(symmetry.values(q).values()): symmetry.dimension(q) for q in symmetry.sectors
        }
        assert listed == {q: n for q, n in counts.items() if q[:fixed] == one[:fixed]}


def test_product_states_of_a_sector_are_equally_likely():
    h, rng = Hamiltonian.from_mpo(mtbl.models.xxz(5)), np.random.default_rng(0)
    (sector,) = h.symmetry.matching({"Sz": 0.5})
    states = [random_state(h.symmetry, sector, 1, h.dtype, rng) for _ in range(300)]
    counts = Counter(tuple(np.abs(a).argmax() for a in state.arrays()) for state in states)
    assert len(counts) == comb(5, 2)
    assert 15 < min(counts.values()) <= max(counts.values()) < 50


def test_neighbours_do_not_depend_on_which_charges_are_named():
    legs = [np.array([0, i % 2]) for i in range(20)]
    charges = {"N": ChainCharge([np.arange(2)] * 20), "odd": ChainCharge(legs)}
    symmetry = Symmetry([2] * 20, charges)
    (middle,) = symmetry.matching({"N": 10, "odd": 5})
    near = {tuple(symmetry.values(q).values()) for q in neighbours(symmetry, middle)}
    assert near == {(a + b, b) for a in (4, 5, 6) for b in (4, 5, 6)}
