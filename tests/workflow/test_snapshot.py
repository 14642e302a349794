import json

import pytest

from records.dataset import Dataset
from snapshot import compare
from snapshot.refresh import refresh, unnamed, without_outdated_repeats


def compared(fresh, snapshot, capsys):
    status = compare.main([str(snapshot), "--data", *map(str, fresh.data.paths.values())])
    return status, capsys.readouterr().out


def edit_provenance(folder, **changes):
    for path in folder.data.paths.values():
        record = json.loads(path.read_text())
        record["provenance"] |= changes
        path.write_text(json.dumps(record))


def test_on_the_same_machine_and_code_all_but_the_times_must_be_equal(fresh, kept, capsys):
    kept.run("a", [1e-2, 1e-6])
    fresh.run("a", [1e-2, 1e-6])
    history = fresh.file("solver", "a").with_suffix(".csv")
    history.write_text(history.read_text().replace(",1.00,", ",7.00,"))
    assert fresh.data.run("a").seconds[-1] == 7
    status, text = compared(fresh, kept.path, capsys)
    assert status == 0 and "2 results identical" in text
    fresh.run("a", [1e-2 + 1e-14, 1e-6])
    status, text = compared(fresh, kept.path, capsys)
    assert status == 1 and "solver/a | history 0 energy" in text


@pytest.mark.parametrize("other", ["machine", "code"])
@pytest.mark.parametrize(("before", "status"), [(1e-6, 1), (1e-2, 0)])
def test_elsewhere_a_plateau_is_held_more_tightly_than_a_falling_error(
    fresh, kept, capsys, other, before, status
):
    kept.run("a", [before, 1e-6])
    edit_provenance(kept, **{other: "another"})
    fresh.run("a", [before, 5e-6])
    assert compared(fresh, kept.path, capsys)[0] == status


def test_a_run_within_tolerance_passes(fresh, kept, capsys):
    kept.run("a", [1e-2, 1e-6])
    edit_provenance(kept, machine="another")
    fresh.run("a", [1e-2, 3e-6])
    status, text = compared(fresh, kept.path, capsys)
    assert status == 0 and "6 quantities within tolerance, 0 moved" in text


def test_a_run_that_moved_fails_and_is_named(fresh, kept, capsys):
    for name, error in (("steady", 1e-6), ("worse", 1e-4)):
        kept.run(name, [1e-6])
        fresh.run(name, [error])
    edit_provenance(kept, machine="another")
    status, text = compared(fresh, kept.path, capsys)
    assert status == 1 and "solver/steady" not in text
    assert "| solver/worse | largest error | 3e-6 | 3e-4 | MOVED |" in text


def test_a_run_that_broke_down_fails(fresh, kept, capsys):
    kept.run("a", [1e-6])
    edit_provenance(kept, machine="another")
    fresh.run("a", [float("nan")])
    assert compared(fresh, kept.path, capsys)[0] == 1


def test_a_reference_that_moved_fails(fresh, kept, capsys):
    edit_provenance(kept, machine="another")
    fresh.reference([-10.0, -9.0 + 1e-7, -8.0])
    status, text = compared(fresh, kept.path, capsys)
    assert status == 1 and "references/chain | energies" in text


def test_other_settings_are_named_but_not_compared(fresh, kept, capsys):
    kept.run("a", [1e-6])
    fresh.run("a", [1e-2], max_bond=2)
    status, text = compared(fresh, kept.path, capsys)
    assert status == 0 and "solver/a | other settings" in text


def test_a_missing_snapshot_is_said_to_be_missing(fresh, tmp_path, capsys):
    status, text = compared(fresh, tmp_path / "none", capsys)
    assert status == 0 and "no snapshot" in text


def test_a_refresh_keeps_the_seeds_and_drops_outdated_runs(fresh, kept):
    kept.run("outdated", [1e-3])
    kept.run("a", [1e-5], repeat=1)
    fresh.run("a", [1e-6])
    data = Dataset([*fresh.data.paths.values(), kept.file("seeds", "a.1")])
    assert "snapshot" in data.origin("seeds")
    refresh(data, kept.path)
    assert (kept.data.names("solver"), kept.data.names("seeds")) == (["a"], ["a.1"])
    assert (kept.data.run("a").energies == fresh.data.run("a").energies).all()
    [origin] = json.loads((kept.path / "provenance.json").read_text())["origins"]
    assert origin["jobs"]["seeds/a.1"]["seed"] == 1 and "numpy" in origin["versions"]


def test_repeats_with_other_settings_are_dropped(fresh, kept):
    kept.run("a", [1e-5], repeat=1)
    fresh.run("a", [1e-6])
    files = [*fresh.data.paths.values(), kept.file("seeds", "a.1")]
    assert without_outdated_repeats(Dataset(files)).names("seeds") == ["a.1"]
    fresh.run("a", [1e-6], max_bond=8)
    assert without_outdated_repeats(Dataset(files)).names("seeds") == []


@pytest.mark.parametrize(("commit", "refused"), [("1a2b", 0), ("1a2b+changes", 1), (None, 1)])
def test_only_a_clean_commit_is_taken(fresh, commit, refused):
    edit_provenance(fresh, commit=commit)
    assert len(unnamed(fresh.data)) == refused


def test_stored_results_are_read_with_the_snapshot_and_not_copied_into_it(fresh, kept, stored):
    stored.run("long", [1e-6])
    fresh.run("a", [1e-6])
    refresh(Dataset([*fresh.data.paths.values(), stored.file("solver", "long")]), kept.path)
    assert not kept.file("solver", "long").exists()
    assert kept.data.is_stored("long") and not kept.data.is_stored("a")
