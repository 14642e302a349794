"""The water files hold STO-3G's CAS(4, 4), as PySCF 2.15 and block2 0.5 wrote it.

In the unrestricted one two of the down orbitals are rotated, which leaves the spectrum as it is.
"""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mtbl
from mtbl import sites
from mtbl.errors import InputError
from mtbl.models import from_fcidump

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
WATER = (DATA / "water_pyscf.FCIDUMP").read_text()
HEADER, BODY = WATER.split("&END\n")
# PySCF's FCI at Sz = 0: in all irreps, and in B1.
FCI = [-74.970454385459, -74.568175719055, -74.49011650571, -74.469713294677, -74.454312931677]
FCI_B1 = FCI[1:3]


def levels(H):
    """In the default sector."""
    charges, keep = sites.chain_charges(sites.sites_of(H)), True
    for name, value in sites.default_sector(H).items():
        total = sum(np.ix_(*(charge.values for charge in charges[name]))).ravel()
        modulus = charges[name][0].modulus
        keep = keep & ((total % modulus if modulus else total) == value)
    return np.linalg.eigvalsh(np.asarray(H.to_dense())[keep][:, keep])


@pytest.fixture
def written(tmp_path):
    def write(text):
        (path := tmp_path / "FCIDUMP").write_text(text)
        return path

    return write


@pytest.mark.parametrize("name", ["pyscf", "block2", "block2_uhf"])
def test_water_against_fci(name):
    path = DATA / f"water_{name}.FCIDUMP"
    assert_allclose(levels(from_fcidump(path))[:5], FCI, rtol=1e-12)
    assert_allclose(levels(from_fcidump(path, irrep=2))[:2], FCI_B1, rtol=1e-12)


def test_the_solver_keeps_to_the_file_s_electrons():
    result = mtbl.eigsh(from_fcidump(DATA / "water_pyscf.FCIDUMP"), k=4)
    assert_allclose(result.energies, FCI[:4], rtol=1e-10)


def fortran(body):
    return re.sub(r"-?\d+\.\d+", lambda m: f"{float(m[0]):.16E}".replace("E", "D"), body)


def with_pairs_swapped(body):
    return body + re.sub(r"(?m)^.* 0\n", "", re.sub(r"(?m)( +\d +\d)( +\d +[1-9])$", r"\2\1", body))


MOLPRO = " &FCI NORB=  4,NELEC=  4,MS2= 0,\n  ORBSYM=1,2,\n 1,3,\n  ISYM=2,\n /\n"
SPELLINGS = {
    "molpro": MOLPRO + fortran(BODY),
    "one line": "$fci norb = 4 nelec=4, orbsym=4*1, uhf=.false. $end\n" + BODY,
    "repeated integrals": HEADER + "&END\n" + with_pairs_swapped(BODY),
    "orbital energies": WATER + " -0.45 1 0 0 0\n\n",
    "rounding": WATER + " 1.0-100 2 1 1 1\n 3e-12 4 1 0 0\n",
    "linear molecule": WATER.replace("0,2,0,3", "0,12,10,3"),
    "no irrep 0": WATER.replace("0,2,0,3", "4,6,4,7"),
    "brackets": HEADER + "&END\n" + re.sub(r"(?m)^ *(\S+)", r"( \1, -0.0E+00)", BODY),
    "two columns": HEADER + "&END\n" + re.sub(r"(?m)^ *(\S+)", r"\1 1e-17", BODY),
    "harmless keys": WATER.replace("ISYM=1", "OCC=1,1 FOCK=-0.5,0.1 PNTGRP=C2V SYMLZ=4*0 ST=0"),
    "unused labels": WATER.replace("0,2,0,3", "1,2,1,3,996*0"),
    "windows": "\ufeff" + WATER.replace("\n", "\r\n"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings(name, written):
    assert_allclose(levels(from_fcidump(written(SPELLINGS[name])))[:5], FCI, rtol=1e-12)


def test_isym_counts_only_when_asked_for(written):
    assert_allclose(levels(from_fcidump(written(MOLPRO + BODY), "ISYM"))[:2], FCI_B1)
    assert_allclose(levels(from_fcidump(written(WATER), "ISYM"))[0], FCI[0])
    with pytest.raises(InputError, match=r"one of \[1, 2, 3, 4\]; got 0"):
        from_fcidump(written(MOLPRO + BODY), irrep=0)


def molcas(isym):
    return (
        f"  &FCI NORB=  4,NELEC=  4,MS2=  0,\n  ORBSYM= 1, 2, 1, 3,\n  ISYM={isym}\n &END\n{BODY}"
    )


@pytest.mark.parametrize(
    ("text", "irrep", "numbering", "expected"),
    [
        (molcas(1), "ISYM", "molcas", FCI_B1[0]),
        (molcas(1), "ISYM", "molpro", FCI[0]),
        (WATER.replace("0,2,0,3", "5,7,5,6"), 2, "pyscf", FCI_B1[0]),
    ],
    ids=["molcas", "molpro", "no irrep 0"],
)
def test_a_numbering_in_doubt_is_asked_for(text, irrep, numbering, expected, written):
    path = written(text)
    with pytest.raises(InputError, match=f'give .*numbering="{numbering}"'):
        from_fcidump(path, irrep)
    assert_allclose(levels(from_fcidump(path, irrep, numbering))[0], expected)
    assert_allclose(levels(from_fcidump(path))[:5], FCI)


def test_the_numbering_with_a_totally_symmetric_orbital_is_taken_with_a_warning(written):
    with pytest.warns(UserWarning, match='give numbering="molpro" or numbering="pyscf"'):
        H = from_fcidump(written(WATER.replace("0,2,0,3", "1,2,1,3")), irrep=2)
    assert_allclose(levels(H)[0], FCI_B1[0])


@pytest.mark.parametrize(
    ("text", "irrep", "expected"),
    [
        (molcas(0), "ISYM", FCI[0]),
        (molcas(1), 2, FCI_B1[0]),
        (molcas(1).replace("1, 2, 1, 3", "1, 1, 1, 1"), "ISYM", FCI[0]),
        (WATER.replace("0,2,0,3", "1,2,1,3"), "ISYM", FCI[0]),
        (WATER.replace("0,2,0,3", "1,2,1,1"), 2, FCI_B1[0]),
        (WATER.replace("0,2,0,3", "1,1,1,1"), 1, FCI[0]),
        (WATER.replace("0,2,0,3", "4,6,4,7"), 0, FCI[0]),
    ],
    ids=range(7),
)
def test_no_numbering_is_asked_for_if_the_states_are_clear(text, irrep, expected, written):
    assert_allclose(levels(from_fcidump(written(text), irrep))[0], expected)


def test_a_numbering_must_exist_and_fit(written):
    with pytest.raises(InputError, match="numbering must be one of"):
        from_fcidump(written(WATER), numbering="psi4")
    with pytest.raises(InputError, match='numbering="molpro": 1 to 8'):
        from_fcidump(written(WATER), numbering="molpro")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WATER.replace("ISYM=1", "PHYS=1, GAM=2"), "line 3: unknown .* PHYS, GAM"),
        (WATER.replace("ISYM=1", "SYMLZ=0,1,0,-1"), "line 6: .* real orbitals"),
    ],
    ids=["unknown keys", "Lz of real orbitals"],
)
def test_what_is_ignored_is_named(text, message, written):
    with pytest.warns(UserWarning, match=message) as caught:
        assert_allclose(levels(from_fcidump(written(text)))[:5], FCI)
    assert caught[0].filename == __file__


def test_odd_electrons_without_a_spin_are_a_doublet(written):
    with pytest.warns(UserWarning, match="MS2=1 is taken"):
        H = from_fcidump(written(WATER.replace("NELEC= 4", "NELEC=3")))
    assert sites.default_sector(H) == {"N": 3, "Sz": 0.5}


@pytest.mark.parametrize("name", ["pyscf", "block2_uhf"])
def test_only_the_core_energy_may_be_cut_off(name, written):
    *lines, core = (DATA / f"water_{name}.FCIDUMP").read_text().strip().split("\n")
    with pytest.warns(UserWarning, match="without a core energy"):
        H = from_fcidump(written("\n".join(lines)))
    assert_allclose(levels(H)[:5] + float(core.split()[0]), FCI)
    for length in range(len(lines)):
        with pytest.raises(InputError):
            from_fcidump(written("\n".join(lines[:length])))


def test_general_integrals_are_taken_as_written(written):
    """Pair hopping without exchange, which no real orbitals have."""
    text = "&FCI NORB=2,NELEC=2,IGENERAL=1 /\n 0.5 1 2 1 2\n 0.5 2 1 2 1\n 0 0 0 0 0\n"
    assert_allclose(levels(from_fcidump(written(text))), [-0.5, 0, 0, 0.5], atol=1e-15)
    with pytest.raises(InputError, match=r"line 2: .* not Hermitian"):
        from_fcidump(written(text.replace(" 0.5 2 1 2 1\n", "")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: an FCIDUMP file must begin"),
        (HEADER + BODY, "line 1: the header that begins here has no &END"),
        (WATER.replace("NELEC= 4,", ""), "line 1: the header has no NELEC"),
        (WATER.replace("NELEC= 4", "NELEC=9"), "line 1: 4 orbitals cannot hold"),
        (WATER.replace("MS2=0", "MS2=1"), "line 1: .* cannot have MS2=1"),
        (WATER.replace("0,2,0,3", "0,2,0"), "line 2: ORBSYM has 3 labels"),
        (WATER.replace("0,2,0,3", "0,2,0,B2"), "line 2: ORBSYM must hold whole"),
        (WATER.replace("0,2,0,3", "0,2,1,3"), "line 9: this integral must vanish"),
        (WATER.replace("ISYM=1", "UHF=.TRUE."), "line 6: this integral flips a spin"),
        (WATER.replace("ISYM=1", "TREL=.TRUE."), "line 3: relativistic"),
        (WATER.replace("ISYM=1", "ST=1"), "line 3: similarity"),
        (WATER.replace("ISYM=1", "SYMLZ=0,1"), "line 3: SYMLZ has 2 labels"),
        (WATER.replace("ISYM=1", "NPROP=4,1,1"), "line 1: the header has no PROPBITLEN"),
        (WATER.replace("ISYM=1", "NPROP=4 PROPBITLEN=1"), "line 3: PROPBITLEN=1 cannot"),
        (WATER.replace("ISYM=1", "NPROP=5 PROPBITLEN=3"), "line 6: .* by the momenta"),
        (WATER.replace("ISYM=1", "IUHF=1"), "line 32: with IUHF=1"),
        (WATER[:-8], "line 32: expected"),
        (WATER + "nan 1 1 1 1", "line 33: expected"),
        (WATER + "(0.1,0.2) 1 1 1 1", "line 33: .* imaginary part 0.2"),
        (WATER + "0.1 0.2 1 1 1 1", "line 33: .* imaginary part 0.2"),
        (WATER + "0,1 1 1 1 1", "line 33: expected"),
        (WATER + "0.1 8 8 8 8", "line 33: .* lacks the integrals of one spin"),
        (WATER + "1e999 1 1 1 1", "line 33: .* too large"),
        (WATER + "0.1 5 1 1 1", "line 33: there is no orbital 5"),
        (WATER + "0.1 1 0 1 1", "line 33: the indices"),
        (WATER + "0.1 1 2 1 2", "line 33: this integral contradicts line 6"),
        (WATER + "0.0 0 0 0 0", "line 33: the core energy was given on line 32"),
    ],
    ids=lambda value: value[:40] if value.startswith("line") else "",
)
def test_damaged_files(text, message, written):
    with pytest.raises(InputError, match=f"FCIDUMP, {message}"):
        from_fcidump(written(text))
