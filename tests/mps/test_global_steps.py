"""The polynomial filter and the space of single excitations, against dense algebra."""

import numpy as np
import pytest

from mtbl.models import from_terms, xxz
from mtbl.mps.chebyshev import filtered
from mtbl.mps.compress import canonical
from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.random import random_state
from mtbl.mps.tangent import TangentSpace
from mtbl.mps.tangent_bases import TangentBases

L = 6
PAIRING = [
    [1 + i / 7, [["c+", i], [op, i + 1]], "h.c."] for i in range(L - 1) for op in ("c", "c+")
]


def dense(state):
    return to_quimb(state.arrays()).to_dense().ravel()


def prepared(mpo):
    h = Hamiltonian.from_mpo(mpo)
    return h, (np.asarray(mpo.to_dense()) - h.offset * np.eye(2**L)) / h.unit


@pytest.mark.parametrize("deflated", [False, True])
def test_the_filter_is_the_chebyshev_polynomial_at_full_bond(deflated):
    mpo = xxz(L, delta=0.7)
    h, matrix = prepared(mpo)
    state = random_state(h.symmetry, 0, 64, h.dtype, np.random.default_rng(0))
    levels, vectors = np.linalg.eigh(matrix)
    low, high, degree = levels[3], levels[-1], 20
    weights = np.polynomial.Chebyshev.basis(degree, [high, low])(levels) * (dense(state) @ vectors)
    lower = []
    if deflated:
        ground = state
        for _ in range(4):
            ground = filtered(h.one_and_h, ground, levels[0], (levels[1], high), 40)
        lower, weights[0] = [(levels[0], ground)], 0
    result = dense(filtered(h.one_and_h, state, levels[2], (low, high), degree, lower)) @ vectors
    if deflated:
        assert abs(result[0]) < 1e-8
    assert np.allclose(result, weights / np.linalg.norm(weights), atol=1e-8)


@pytest.mark.parametrize(("mpo", "changes"), [(xxz(L), [0, 2, -2]), (from_terms(PAIRING, L), None)])
def test_excitations_are_an_orthonormal_subspace_with_the_right_h(mpo, changes):
    (h, matrix), rng = prepared(mpo), np.random.default_rng(1)
    state = random_state(h.symmetry, 0, 3, h.dtype, rng)
    for change in changes or h.symmetry.sectors:
        space = TangentSpace(TangentBases.of(state).expanded(h.operator, 5), change, h.operator)
        a, b = (space.gauged(rng.normal(size=len(space))) for _ in "ab")
        first, second = dense(space.state(a)), dense(space.state(b))
        assert space.state(a).charge == change
        assert first @ second == pytest.approx(a @ b)
        assert first @ matrix @ second == pytest.approx(a @ space.apply(b))
        other = random_state(h.symmetry, change, 4, h.dtype, rng)
        assert first @ dense(other) == pytest.approx(a @ space.part(other))


def test_matrix_elements_with_bras_of_like_and_unlike_bonds():
    (h, matrix), rng = prepared(xxz(L)), np.random.default_rng(4)
    *bras, ket = (random_state(h.symmetry, 0, bond, h.dtype, rng) for bond in (3, 99, 99, 2, 99, 5))
    rows = np.array([dense(bra) for bra in bras])
    assert np.allclose(
        elements(bras, h.one_and_h, ket), [rows @ dense(ket), rows @ matrix @ dense(ket)]
    )


def test_a_state_lies_among_its_own_excitations():
    h, _ = prepared(xxz(L))
    state = canonical(random_state(h.symmetry, 2, 3, h.dtype, np.random.default_rng(2)))
    space = TangentSpace(TangentBases.of(state).expanded(h.operator, 8), 0, h.operator)
    assert np.linalg.norm(space.part(state)) == pytest.approx(1)


def test_expanded_bases_reach_flips_on_both_sides_of_a_product_state():
    """One tensor of the polarised state makes one flip. H couples its neighbours to it."""
    h, _ = prepared(xxz(L))
    polarised, *_ = sectors = sorted(h.symmetry.sectors)
    rng = np.random.default_rng(3)
    state = random_state(h.symmetry, polarised, 1, h.dtype, rng)
    change = sectors[2] - polarised
    sizes = [
        len(TangentSpace(TangentBases.of(state).expanded(h.operator, bond), change, h.operator))
        for bond in (1, 8)
    ]
    assert sizes[0] == 0 and sizes[1] >= L - 1
