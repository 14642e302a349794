import errno
import os
from dataclasses import asdict, replace
from pathlib import Path

import h5py
import numpy as np
import pytest
import quimb.tensor as qtn

from mtbl.errors import InputError
from mtbl.storage import container, load
from mtbl.storage.atomic import write_atomically
from mtbl.storage.results import METADATA, pack_result
from mtbl.storage.tree import pack_tree, unpack_tree


@pytest.fixture
def path(result, tmp_path):
    result.save(tmp_path / "a résult.h5")
    return tmp_path / "a résult.h5"


def test_round_trip(result, path):
    loaded = load(path)
    for name in ("energies", "variances", *METADATA):
        np.testing.assert_equal(getattr(loaded, name), getattr(result, name))
    np.testing.assert_equal(list(map(asdict, loaded.history)), list(map(asdict, result.history)))
    for old, new in zip(result.states, loaded.states, strict=True):
        assert new.dtype == old.dtype
        assert np.allclose(new.to_dense(), old.to_dense(), rtol=0, atol=1e-15)
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("length", [2, 4])
def test_a_state_keeps_its_exponent_in_any_axis_order(result, tmp_path, length):
    state = qtn.MPS_rand_state(length, 3, phys_dim=3, site_ind_id="q{}", seed=0)
    state.permute_arrays("prl")
    state.exponent = 2.0
    replace(result, states=[state], history=[]).save(tmp_path / "r.h5")
    assert np.allclose(load(tmp_path / "r.h5").states[0].to_dense(), state.to_dense())


def test_trees_keep_their_types():
    tree = {
        "scalars": [None, True, -(2**127), 0.1, -np.inf, 1 - 2j, "text"],
        "keys": {(0, 1): (), "$array": 3},
        "arrays": [np.zeros((0, 3)), np.eye(3, dtype=np.int8)[::2].T, np.array(True)],
    }
    assert repr(unpack_tree(pack_tree(tree, "t"), "t")) == repr(tree)
    with pytest.raises(TypeError, match="cannot store"):
        pack_tree([np.array([object()])], "t")


def test_no_overwrite_unasked(result, path):
    changed = replace(result, products=99)
    with pytest.raises(InputError, match="exists"):
        changed.save(path)
    assert load(path).products == 6
    path.chmod(0o600)
    changed.save(path, overwrite=True)
    assert load(path).products == 99
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_file_that_appears_during_the_write_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "f").write_text("theirs"))
    with pytest.raises(InputError, match="exists"):
        write_atomically(tmp_path / "f", b"ours", overwrite=False)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["theirs"]


def test_a_file_system_without_hard_links(result, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    result.save(tmp_path / "r.h5")
    assert load(tmp_path / "r.h5").products == 6


def test_unwritable_places(result, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    causes = {"no/r.h5": "no folder", ".": "a folder", "pipe": "regular", "x" * 300: "too long"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            result.save(tmp_path / name, overwrite=True)


def test_damage_is_reported_or_harmless(path):
    whole, expected = path.read_bytes(), container.read_arrays(path)
    rng = np.random.default_rng(0)
    noticed = 0
    for place in rng.integers(len(whole), size=120):
        damaged = bytearray(whole)
        damaged[place] ^= 1 << rng.integers(8)
        path.write_bytes(damaged)
        try:
            np.testing.assert_equal(container.read_arrays(path), expected)  # a bit of padding
        except InputError as error:
            assert "damaged" in str(error)
            noticed += 1
    assert noticed > 60
    for length in (0, 5, 40, len(whole) // 2, len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match="damaged"):
            load(path)


def nest(file):
    file.create_group("/".join("g" * 20))


EDITS = {
    "newer than": lambda file: file.attrs.modify("version", 2),
    "not an mtbl file": lambda file: file.attrs.__delitem__("format"),
    "checksum": lambda file: file["energies"].write_direct(np.zeros(2)),
    "not followed": lambda file: file.__setitem__("x", h5py.ExternalLink("other.h5", "/")),
    "another file": lambda file: file.create_dataset("x", (8,), "u1", external=[("other", 0, 8)]),
    "more data": lambda file: file.create_dataset("x", (2**40,), "f8"),
    "not a plain array": lambda file: file.create_dataset("x", data="variable length"),
    "nest": nest,
}


@pytest.mark.parametrize("cause", EDITS)
def test_files_that_are_not_ours_as_written(path, cause):
    with h5py.File(path, "r+") as file:
        EDITS[cause](file)
    with pytest.raises(InputError, match=cause):
        load(path)


def test_a_sound_container_with_the_wrong_content(result, tmp_path):
    arrays = pack_result(result)
    del arrays["history/bond"]
    container.write_arrays(tmp_path / "r.h5", arrays, overwrite=False)
    with pytest.raises(InputError, match="lacks 'history/bond'"):
        load(tmp_path / "r.h5")


def test_what_is_no_result(tmp_path):
    (tmp_path / "text").write_text("model: xxz")
    for name, cause in {"text": "not HDF5", "missing": "No such file", ".": "folder"}.items():
        with pytest.raises(InputError, match=cause):
            load(tmp_path / name)


def test_the_version_1_fixture_still_loads():
    """Written by `mtbl solve --model xxz -L 6 -k 2 --max-bond 8 --sector Sz=0`."""
    result = load(Path(__file__).parents[1] / "data/result_v1.h5")
    matrix = qtn.MPO_ham_heis(6).to_dense()
    for energy, state in zip(result.energies, result.states, strict=True):
        assert np.allclose(matrix @ state.to_dense(), energy * state.to_dense(), rtol=0, atol=1e-12)
        assert np.isclose(state.norm(), 1)
    assert result.charges == [{"Sz": 0}] * 2
    assert result.parameters["seed"] == 0
    assert [site.name for site in result.sites] == [result.site_kind] * 6 == ["spin"] * 6
    assert np.allclose(result.total_spin(), [0, 1])
    assert list(result.history[-1].energies) == list(result.energies)
