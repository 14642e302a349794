"""Charges that users declare, that sites bring, and that the solver finds."""

import json
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
import quimb.tensor as qtn

import mtbl
from mtbl.models import from_terms, hubbard, spinless_fermions, xxz
from mtbl.sites import Charge, custom, fermion, spin

MIXED = json.loads((Path(__file__).parents[1] / "data" / "mixed_sites.json").read_text())


def hand_made(H):
    bare = H.copy()
    bare.drop_tags(set(H.tags) - set(H.site_tags))
    return bare


def levels_where(H, values, total, modulus=None):
    """Of the dense block in which these values of the sites' states add up to `total`."""
    sums = reduce(np.add.outer, values).ravel()
    inside = np.flatnonzero((sums % modulus if modulus else sums) == total)
    return np.linalg.eigvalsh(H.to_dense()[np.ix_(inside, inside)])


def kitaev(L):
    terms = [[0.4, [["n", i]]] for i in range(L)]
    for i in range(L - 1):
        terms += [[-1, [["c+", i], ["c", i + 1]], "h.c."], [0.7, [["c", i], ["c", i + 1]], "h.c."]]
    return from_terms(terms, L)


def clock(L, **charges):
    shift = np.roll(np.eye(3), 1, axis=0)
    site = custom({"s": shift, "s+": shift.T, "t": np.diag([2, -1, -1])}, charges=charges)
    terms = [[-1, [["s+", i], ["s", i + 1]], "h.c."] for i in range(L - 1)]
    return from_terms(terms + [[-0.8, [["t", i]]] for i in range(L)], sites=[site] * L)


def gauge_theory(cells, declare=True):
    """Fermions that flip the Z_2 link that they cross; G_i: the parity of a site and its links."""
    odd = Charge([0, 1], 2)
    sites = [
        (spin() if i % 2 else fermion()).with_charges(
            **{f"G{cell}": odd for cell in {i // 2, (i + 1) // 2} if declare}
        )
        for i in range(2 * cells - 1)
    ]
    terms = [[0.3 * np.cos(2.0 * i), [["n", 2 * i]]] for i in range(cells)]
    for link in range(1, 2 * cells - 1, 2):
        terms += [[-1, [["c+", link - 1], ["X", link], ["c", link + 1]], "h.c."]]
        terms += [[-0.2, [["Z", link]]]]
    return from_terms(terms, sites=sites)


@pytest.mark.parametrize("case", MIXED, ids=lambda case: case["name"])
def test_a_hand_made_mpo_with_and_without_its_sites(recwarn, case):
    H = hand_made(from_terms(case["terms"], sites=case["sites"]))
    options = {"k": case["k"], "tol": 1e-9, **case["options"]}
    result = mtbl.eigsh(H, sites=case["sites"], **options)
    assert np.allclose(result.energies, case["levels"], atol=1e-7, rtol=0)
    assert not result.sites_guessed
    if case["name"] == "bose-hubbard":
        guessed = mtbl.eigsh(H, **options)
        assert np.allclose(guessed.energies, case["levels"], atol=1e-7, rtol=0)
        assert np.allclose(guessed.local("n").sum(axis=1), 7)
    else:
        with pytest.raises(mtbl.InputError, match=r"name the sites, as in eigsh\(H, sites="):
            mtbl.eigsh(H, **options)


@pytest.mark.parametrize(
    ("H", "sector", "kind"),
    [
        (xxz(4, h=0.1), {"Sz": 0}, "spin"),
        (hubbard(3), {"N": 2, "Sz": 0}, "hubbard"),
        (spinless_fermions(4), {"N": 2}, "fermion"),
        (
            from_terms(
                [[1, [[o, 0], [o, 1]]] for o in ("Sx", "Sy", "Sz")], sites=["spin:1.5", "spin"]
            ),
            {"Sz": 1},
            "spin",
        ),
    ],
)
def test_a_guess_from_the_dimensions_is_said(recwarn, H, sector, kind):
    named = mtbl.eigsh(H, sector=sector)
    with pytest.warns(UserWarning, match="they were guessed"):
        guessed = mtbl.eigsh(hand_made(H), sector=sector)
    assert not any("guessed" in text for text in mtbl.eigsh(hand_made(H)).warnings)
    assert guessed.energies == pytest.approx(named.energies)
    assert (guessed.charges, guessed.site_kind) == ([sector], kind)
    assert "guessed" in guessed.table()
    assert "guessed" not in named.table()


@pytest.mark.parametrize(("name", "values"), [("N", [0, 1, 2]), ("Sz", [1, 0, -1])])
@pytest.mark.parametrize("model", ["SU(3)", "t-J"])
def test_like_sites_with_several_charges_are_guessed_with_a_warning(recwarn, model, name, values):
    """As in release 1.0.0, Sz is that of spin 1 and N counts the basis states."""
    if model == "SU(3)":  # the exchange of two spins 1
        swap = np.eye(9).reshape(3, 3, 3, 3).transpose(0, 1, 3, 2).reshape(9, 9)
        matrix = sum(reduce(np.kron, [np.eye(3**i), swap, np.eye(3 ** (2 - i))]) for i in range(3))
        H = qtn.MatrixProductOperator.from_dense(matrix, [3] * 4)
    else:
        hops = [[f"c+_{s}", f"c_{s}", i] for i in range(3) for s in ("up", "dn")]
        terms = [[-1, [[a, i], [b, i + 1]], "h.c."] for a, b, i in hops]
        H = hand_made(from_terms(terms, sites=["tj"] * 4))
    with pytest.warns(UserWarning, match=f"guessed, and sector takes {name} to be"):
        result = mtbl.eigsh(H, sector={name: 1})
    assert result.energies == pytest.approx(levels_where(H, [values] * 4, 1)[:1])
    assert result.converged
    assert "guessed" in result.warnings[0]


@pytest.mark.parametrize("method", ["auto", "mtbl"])
@pytest.mark.parametrize("parity", [0, 1])
def test_fermion_parity(solve, method, parity):
    H = kitaev(6)
    levels = levels_where(H, [[0, 1]] * 6, parity, 2)
    result = solve(H, 2, levels[:2], sector={"Parity": parity}, method=method)
    assert result.charges == [{"parity": parity}] * 2


def test_a_shift_in_a_cyclic_sector(solve):
    H = clock(4, Z=Charge([0, 1, 2], 3))
    levels = levels_where(H, [[0, 1, 2]] * 4, 2, 3)
    solve(H, 1, levels[4:5], sector={"Z": 2}, sigma=levels[4] + 1e-3)


@pytest.mark.parametrize("symmetry", [True, False])
def test_a_clock_charge_is_found_and_reported(solve, tmp_path, symmetry):
    result = solve(hand_made(clock(5)), 3, symmetry=symmetry)
    result.save(tmp_path / "result.h5")
    (found,) = mtbl.load(tmp_path / "result.h5").symmetries.values()
    assert (found["modulus"], found["origin"], found["used"]) == (3, "found", symmetry)
    assert found["values"] == [[0, 1, 2]] * 5
    assert found["states"][0] == 0
    # Without charges the doublet comes in any mixture, so each value is held to the state itself.
    sums = reduce(np.add.outer, found["values"]).ravel() % 3
    for state, value in zip(result.states, found["states"], strict=True):
        weights = np.bincount(sums, np.abs(state.to_dense().ravel()) ** 2)
        assert weights.max() < 1 - 1e-4 if value is None else weights[int(value)] > 1 - 1e-3
    assert set(found["states"][1:]) == {1, 2} or not symmetry
    assert result.charges == [{}] * 3


def test_two_chains_that_exchange_no_particle(solve):
    terms = [[-1, [["c+", i], ["c", i + 2]], "h.c."] for i in range(8)]
    terms += [[1.5, [["n", i], ["n", i + 1]]] for i in range(9)] + [[-1.2, [["n", 3]]]]
    result = solve(from_terms(terms, 10), 4)
    assert result.symmetries["Q1"]["used"]
    assert np.allclose(result.local("n")[:, ::2].sum(axis=1), result.symmetries["Q1"]["states"])


@pytest.mark.parametrize("declare", [True, False])
def test_gauss_laws_that_no_sector_fixes(solve, declare):
    result = solve(gauge_theory(5, declare), 3)
    assert sum(charge["modulus"] == 2 for charge in result.symmetries.values()) == 4 + declare


def test_more_gauss_laws_than_bits():
    """Without a field on the links, any sector has the levels of free fermions."""
    cells, hop = (
        48,
        [[-1, [["c+", i - 1], ["X", i], ["c", i + 1]], "h.c."] for i in range(1, 95, 2)],
    )
    wells = np.cos(2.0 * np.arange(cells))
    terms = hop + [[well, [["n", 2 * i]]] for i, well in enumerate(wells)]
    H = from_terms(terms, sites=mtbl.sites.sites_of(gauge_theory(cells)))
    sector = {"N": 1} | {f"G{i}": int(i == 7) for i in range(cells)}
    result = mtbl.eigsh(H, 1, sector=sector, method="dmrg", tol=1e-10)
    modes = np.linalg.eigvalsh(np.diag(wells) - np.eye(cells, k=1) - np.eye(cells, k=-1))
    assert result.energies == pytest.approx(modes[:1])
    assert (result.charges, result.converged) == ([sector], True)


def test_a_sector_of_gauss_laws(solve):
    H, values = gauge_theory(4), [1, 0, 0, 1]
    states = np.array(list(np.ndindex(*[2] * 7)))
    gauss = np.array([states[:, max(0, 2 * i - 1) : 2 * i + 2].sum(axis=1) % 2 for i in range(4)])
    inside = np.flatnonzero((values == gauss.T).all(axis=1))
    levels = np.linalg.eigvalsh(H.to_dense()[np.ix_(inside, inside)])
    solve(H, 3, levels[:3], sector={f"G{i}": value for i, value in enumerate(values)})


def test_only_the_listed_charges_are_used(solve):
    result = solve(hubbard(4, u=2, mu=0), 1, symmetry=["N"])
    assert {name: q["used"] for name, q in result.symmetries.items()} == {"N": True, "Sz": False}
    assert result.charges == [{"N": 4, "Sz": 0}]


def test_a_molecule_sector_is_the_default():
    H = mtbl.sites.with_sites(xxz(4), "spin", {"Sz": 1})
    assert [mtbl.eigsh(H, sector=s).charges for s in (None, {})] == [[{"Sz": 1}], [{"Sz": 0}]]


def broken():
    terms = [[1, [["S+", i], ["S-", i + 1]], "h.c."] for i in range(7)]
    return from_terms([*terms, [0.1, [["S+", 4], ["S+", 5]], "h.c."]], 8)


REFUSED = [
    (
        broken(),
        {"sector": {"Sz": 0}},
        "Sz, which is not conserved: .* on site 4; H conserves Q1",
    ),
    (broken(), {"sites": spin().with_charges(M=[0, 1])}, "declare the charge M, .* site 4"),
    (kitaev(4), {"sector": {"parity": -1}}, "0 for even"),
    (kitaev(4), {"symmetry": ["N"]}, "symmetry names N, which is not conserved"),
    (hubbard(2), {"symmetry": ["N"], "sector": {"Sz": 0}}, "leaves out"),
    (xxz(4), {"sites": ["spin", "electron"]}, "site 1 is given as electron"),
    (xxz(4), {"sites": ["spin"] * 3}, "3 entries"),
    (gauge_theory(3), {"sector": {"N": 1, "G0": 0, "G1": 0, "G2": 0}}, "is empty"),
    (gauge_theory(9), {"symmetry": [f"G{i}" for i in range(9)]}, "too many sectors"),
]


@pytest.mark.parametrize(("H", "arguments", "cause"), REFUSED, ids=[row[2] for row in REFUSED])
def test_refused(H, arguments, cause):
    with pytest.raises(mtbl.InputError, match=cause):
        mtbl.eigsh(H, **arguments)
