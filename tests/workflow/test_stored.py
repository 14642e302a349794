import json

import pytest

from mtbl import InputError
from settings import stored
from settings.catalogue import WORKFLOW
from settings.load import load_config, run_settings

MARKED = {"runs": {"ferro_mtbl": {"stored": True}}}


def test_a_stored_result_with_other_settings_is_refused(tmp_path):
    config = load_config(MARKED)
    record = tmp_path / "solver" / "ferro_mtbl.json"
    record.parent.mkdir()
    record.write_text(json.dumps({"settings": run_settings(config, "ferro_mtbl")}))
    config["runs"]["ferro_mtbl"]["minutes"] = 99
    stored.check(config, tmp_path)
    config["runs"]["ferro_mtbl"]["solver"]["max_bond"] = 3
    with pytest.raises(InputError, match=r"solver.max_bond is 2 there and 3.*ONLY=ferro_mtbl"):
        stored.check(config, tmp_path)
    record.write_text("{")
    with pytest.raises(InputError, match="damaged"):
        stored.check(config, tmp_path)


def test_the_smoke_scale_computes_everything():
    assert stored.jobs(load_config(MARKED | {"scale": "smoke"})) == []


def test_the_quimb_backend_recomputes_the_twins_which_differ_in_nothing_else():
    config = load_config({"backend": "quimb"})
    twins = [job.removeprefix("solver/") for job in stored.recomputed(config)]
    assert "quimb_hubbard_mtbl" in twins and not stored.recomputed(load_config({}))
    for twin in twins:
        ours, its = (run_settings(config, name) for name in (twin.removeprefix("quimb_"), twin))
        assert its == ours | {"solver": ours["solver"] | {"backend": "quimb"}}


def test_the_committed_results_fit_the_config():
    config, folder = load_config({}), WORKFLOW.parent / "data" / "stored"
    stored.check(config, folder)
    found = {path.relative_to(folder).with_suffix("").as_posix() for path in folder.glob("*/*")}
    assert found <= set(stored.jobs(config))
