"""Complex orbitals and spin orbitals: a change of orbitals must leave the spectrum as it is."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mtbl
from mtbl.errors import InputError
from mtbl.models import from_fcidump

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FOUR = [(0, 1, 2, 3), (1, 0, 3, 2), (2, 3, 0, 1), (3, 2, 1, 0)]
EIGHT = FOUR + [(b, a, c, d) for a, b, c, d in FOUR]
ROUNDING = 1e-12


def two_electron_levels(h, g):
    """Of one up and one down electron, in first quantisation."""
    one = np.eye(len(h))
    pair = g.transpose(0, 2, 1, 3).reshape(h.size, h.size)
    return np.linalg.eigvalsh(np.kron(h, one) + np.kron(one, h) + pair)


def levels(H, **sector):
    charges, keep = mtbl.sites.chain_charges(mtbl.sites.sites_of(H)), True
    for name, value in ({"N": 2, "Sz": 0} | sector).items():
        total = sum(np.ix_(*(charge.values for charge in charges[name]))).ravel()
        modulus = charges[name][0].modulus
        keep = keep & ((total % modulus if modulus else total) == value)
    return np.linalg.eigvalsh(np.asarray(H.to_dense())[keep][:, keep])


def rotated(h, g, u, v=None):
    """The second electron is in the orbitals v."""
    v = u if v is None else v
    g = np.einsum("abcd,ai,bj,ck,dl->ijkl", g, u.conj(), u, v.conj(), v, optimize=True)
    return np.real_if_close(u.conj().T @ h @ u, 1e4), np.real_if_close(g, 1e4)


@pytest.fixture
def dumped(tmp_path):
    def dump(keys, h, g, orders=FOUR[:1], norb=None):
        """Of the non-zero integrals that `orders` relates, the first is listed."""
        lines, seen = [f"&FCI NORB={norb or len(h)},NELEC=2,MS2=0,{keys} /"], set()
        for at in np.argwhere(abs(g) > ROUNDING):
            if tuple(at) not in seen:
                seen |= {tuple(at[list(order)]) for order in orders}
                lines.append(f"{g[tuple(at)]:.17g} {' '.join(map(str, at + 1))}")
        lines += [f"{h[i, j]:.17g} {i + 1} {j + 1} 0 0" for i, j in np.argwhere(np.tril(h))]
        (path := tmp_path / "FCIDUMP").write_text("\n".join([*lines, "0.0 0 0 0 0"]))
        return path

    return dump


def ring(length):
    """Hubbard's, and its plane waves."""
    h, g = -np.roll(np.eye(length), 1, 0), np.zeros((length,) * 4)
    np.fill_diagonal(g, 4.0)
    waves = np.exp(2j * np.pi * np.outer(range(length), range(length)) / length) / length**0.5
    return h + h.T, g, waves


def atom():
    """Two sigma orbitals and a pi pair under a contact force, and the orbitals of definite Lz."""
    radial = np.random.default_rng(0).normal(size=(3, 5, 1))
    angle = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    shapes = (
        radial[[0, 1, 2, 2]] * np.array([angle**0] * 2 + [np.cos(angle), np.sin(angle)])[:, None]
    )
    g = np.einsum("ira,jra,kra,lra->ijkl", *[shapes] * 4) / angle.size
    h, u = np.diag([-2.0, -1.0, 0.5, 0.5]), np.eye(4, dtype=complex)
    h[0, 1] = h[1, 0] = 0.3
    u[2:, 2:] = np.array([[1, 1], [1j, -1j]]) / 2**0.5
    return h, g, u


@pytest.mark.parametrize("orders", [FOUR[:1], FOUR, EIGHT], ids=["all", "1 of 4", "1 of 8"])
def test_orbitals_of_definite_lz(orders, dumped):
    h, g, u = atom()
    H = from_fcidump(dumped("SYML=0,0,1,1 SYMLZ=0,0,1,-1", *rotated(h, g, u), orders))
    assert_allclose(levels(H), two_electron_levels(h, g), atol=1e-10)
    both_in_plus = 2 * h[2, 2] + rotated(h, g, u)[1][2, 2, 2, 2]
    assert_allclose(mtbl.eigsh(H, sector={"Sz": 0, "Lz": 2}).energies, [both_in_plus])


@pytest.mark.parametrize("orders", [FOUR[:1], FOUR], ids=["all", "1 of 4"])
@pytest.mark.parametrize("length", [3, 4])
def test_unmarked_plane_waves(length, orders, dumped):
    h, g, waves = ring(length)
    with pytest.warns(UserWarning, match="4 permutations and not 8"):
        H = from_fcidump(dumped("", *rotated(h, g, waves), orders))
    assert_allclose(levels(H), two_electron_levels(h, g), atol=1e-10)


def test_k_points(dumped):
    h, g, waves = ring(4)
    keys = "ORBSYM=0,32768,65536,98304 NPROP=1 4 1 PROPBITLEN=15"
    path = dumped(keys, *rotated(h, g, waves), FOUR)
    H = from_fcidump(path)
    assert_allclose(levels(H), two_electron_levels(h, g), atol=1e-10)
    band = -2 * np.cos(np.arange(4) * np.pi / 2)
    pairs = np.diag(band + band[1 - np.arange(4)]) + 1  # k and 1 - k, scattered by U / L
    assert_allclose(levels(H, K2=1), np.linalg.eigvalsh(pairs), atol=1e-10)
    with pytest.raises(InputError, match="name K2 in the sector"):
        from_fcidump(path, irrep=1)


@pytest.mark.parametrize("keys", ["", "NPROP=1,1,1 PROPBITLEN=15"])
@pytest.mark.parametrize("orders", [EIGHT[:1], [EIGHT[0], EIGHT[2]], FOUR, EIGHT], ids=len)
def test_real_orbitals_however_listed(keys, orders, dumped):
    h, g, _ = atom()
    assert_allclose(levels(from_fcidump(dumped(keys, h, g, orders))), two_electron_levels(h, g))


def test_an_exchange_listed_twice_keeps_its_pair_hopping(dumped):
    g = np.zeros((2,) * 4)
    g[0, 1, 1, 0] = g[1, 0, 0, 1] = 0.5
    with pytest.warns(UserWarning, match="pair hopping"):
        H = from_fcidump(dumped("", np.zeros((2, 2)), g))
    assert_allclose(levels(H), [-0.5, -0.5, 0.5, 0.5])
    H = from_fcidump(dumped("IGENERAL=1", np.zeros((2, 2)), g))
    assert_allclose(levels(H), [-0.5, 0, 0, 0.5], atol=1e-15)


@pytest.mark.parametrize("is_blocked", [False, True], ids=["Psi4", "Qiskit"])
def test_spin_orbitals(is_blocked, dumped):
    """The down orbitals are mixed and reordered, so a site's two orbitals differ in irrep."""
    h, g, _ = atom()
    down = np.eye(4)[:, [2, 0, 3, 1]]
    down[:2, [1, 3]] = [[0.6, 0.8], [-0.8, 0.6]]
    orbitals = [np.eye(4), down]
    places = np.arange(8).reshape(2, 4) if is_blocked else np.arange(8).reshape(4, 2).T
    one, two = np.zeros((8, 8)), np.zeros((8,) * 4)
    for u, p in zip(orbitals, places, strict=True):
        for v, q in zip(orbitals, places, strict=True):
            one[np.ix_(p, p)], two[np.ix_(p, p, q, q)] = rotated(h, g, u, v)
    keys = "" if is_blocked else "UHF=.TRUE. ORBSYM=1,2,1,1,2,3,3,1"
    H = from_fcidump(dumped(keys, one, two, EIGHT, norb=4 if is_blocked else 8))
    assert_allclose(levels(H), two_electron_levels(h, g), atol=1e-10)
    restricted = from_fcidump(dumped("", h, g))
    assert_allclose(levels(H, N=5, Sz=0.5), levels(restricted, N=5, Sz=0.5), atol=1e-10)
    if not is_blocked:
        alike = from_fcidump(dumped("ORBSYM=1,1,2,3", h, g))
        assert_allclose(levels(H, irrep_1=1), levels(alike, irrep_1=1), atol=1e-10)
