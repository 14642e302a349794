from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mtbl import models, sites
from mtbl.errors import InputError
from mtbl.models import lattices


def levels(H, N=None):
    matrix = np.asarray(H.to_dense())
    if N is not None:
        local = [charge.values for charge in sites.chain_charges(sites.sites_of(H))["N"]]
        keep = sum(np.ix_(*local)).ravel() == N
        matrix = matrix[keep][:, keep]
    return np.linalg.eigvalsh(matrix)


def unordered(bonds):
    return sorted(tuple(sorted(bond[:2])) for bond in bonds)


ROOT3 = np.sqrt(3)
PLANES = {  # two lattice vectors, and the sites of a cell
    "square": ([1, 0], [0, 1], [[0, 0]]),
    "triangular": ([ROOT3 / 2, -0.5], [0, 1], [[0, 0]]),
    "honeycomb": ([1.5, -ROOT3 / 2], [1.5, ROOT3 / 2], [[0, 0], [1, 0]]),
}


@pytest.mark.parametrize("cylinder", [False, True])
@pytest.mark.parametrize("name", PLANES)
def test_bonds_join_the_nearest_sites(name, cylinder):
    ax, ay, cell = map(np.array, PLANES[name])
    points = [x * ax + y * ay + site for x in range(3) for y in range(5) for site in cell]
    images = [-5 * ay, 0, 5 * ay] if cylinder else [0]
    distances = {
        (i, j): round(min(np.linalg.norm(points[i] - points[j] + shift) for shift in images), 9)
        for i, j in combinations(range(len(points)), 2)
    }
    lattice = getattr(lattices, name)(3, 5, cylinder)
    shells = lattice.neighbours, lattice.second_neighbours
    for bonds, length in zip(shells, sorted(set(distances.values())), strict=False):
        assert unordered(bonds) == [pair for pair, d in distances.items() if d == length]


@pytest.mark.parametrize("name", models.MODELS)
def test_every_model_takes_a_lattice(name):
    build = models.MODELS[name]
    small = {"n_max": 1} if name in ("holstein", "oscillators") else {}
    ring = build(3, periodic=True, **small, **({"J2": 0} if name == "j1j2" else {}))
    bonds = [[0, 1], [1, 2], [2, 0]]
    for H in (build(lattice=bonds, **small), build(lattices.from_bonds(bonds), **small)):
        assert_allclose(H.to_dense(), ring.to_dense(), atol=1e-14)


def test_couplings_by_direction():
    rungs = {"leg": 0, "rung": 2}
    assert_allclose(levels(models.xxz(lattice="ladder:3", J=rungs, delta=rungs))[:2], [-4.5, -2.5])
    # Free fermions on a cylinder: the open chain's modes plus the ring's.
    H = models.spinless_fermions(lattice="square:2x3:cylinder", t={"x": 1, "y": 0.3})
    modes = np.add.outer([-1, 1], -0.6 * np.cos(2 * np.pi * np.arange(3) / 3))
    assert_allclose(levels(H, N=1), np.sort(modes.ravel()))


def test_second_neighbours_of_a_list_of_bonds():
    listed = models.j1j2(lattice=lattices.chain(6, periodic=True).bonds)
    assert_allclose(listed.to_dense(), models.j1j2(6, periodic=True).to_dense(), atol=1e-14)


def test_dimers_in_closed_form():
    u, t = 3, 0.7
    bosons = models.bose_hubbard(2, t, u, mu=0.2, n_max=2)
    assert_allclose(levels(bosons, N=2)[0], u / 2 - np.hypot(u / 2, 2 * t) - 0.4)
    assert_allclose(levels(models.tj(2, t, J=0.4), N=2), [-0.4, 0, 0, 0], atol=1e-14)
    assert_allclose(levels(models.tj(2, t), N=1), [-t, -t, t, t])
    assert_allclose(levels(models.kondo(2, t=0, J=2, spin=1))[0], -4)
    assert_allclose(levels(models.kondo(2, t, J=0), N=2)[0], -2 * t)
    polaron = models.holstein(2, t=0, omega=2, g=0.5, n_max=7)
    assert_allclose(levels(polaron, N=1)[:3], [-0.125, -0.125, 1.875], atol=1e-8)
    free = models.holstein(2, t, g=0, mu=0.1, n_max=1, spinful=True)
    assert_allclose(levels(free)[0], -2 * t - 0.2)


def test_kitaev_against_bogoliubov():
    L, t, delta, mu = 6, 1, 0.6, 0.4
    step = np.eye(L, k=1)
    modes = np.linalg.svd(-t * (step + step.T) - mu * np.eye(L) + delta * (step - step.T))[1]
    expected = -modes.sum() / 2 + np.array([0, modes[-1]])
    assert_allclose(levels(models.kitaev(L, t, delta, mu))[:2], expected)


def test_oscillators_against_normal_modes():
    omega = np.sqrt(np.arange(1, 4) / 2)
    stiffness = np.diag(omega) + 0.1 * (1 - np.eye(3))
    modes = np.sqrt(np.linalg.eigvalsh(np.sqrt(np.outer(omega, omega)) * stiffness))
    H = models.oscillators(3, omega, 0.1, n_max=6, lattice="complete")
    assert_allclose(levels(H)[:4], modes.sum() / 2 + np.array([0, *modes]), atol=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "L is missing"),
        ({"lattice": "kagome:2x2"}, "is unknown"),
        ({"lattice": "square:4"}, "is unknown"),
        ({"lattice": "square:4x2:cylinder"}, "at least 3"),
        ({"lattice": "square:99999x99999"}, "2 to 100000 sites"),
        ({"lattice": "ladder:4", "L": 4}, "the lattice has 8 sites"),
        ({"lattice": "ladder:4", "periodic": True}, "ladder:8:periodic"),
        ({"lattice": [[0, 1], [2, 2]]}, "bond 2 must be two different"),
        ({"lattice": [[0, 4]], "L": 4}, "from 0 to 3"),
        ({"lattice": "ladder:4", "J": {"leg": 1}}, r"each direction of this lattice \(rung, leg\)"),
    ],
)
def test_bad_lattices(arguments, message):
    with pytest.raises(InputError, match=message):
        models.xxz(**arguments)
