import pytest

from mtbl import InputError
from settings import schedule
from settings.catalogue import WORKFLOW
from settings.load import literal_settings, load_config, run_settings


def solver(**options):
    return {"runs": {"hubbard_mtbl": {"solver": options}}}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"scale": "smok"}, "'smok'.*'smoke'"),
        ({"sorce": "runs"}, "'sorce'.*'source'"),
        (solver(max_bnd=8), "'max_bnd'.*'max_bond'"),
        (solver(method="mtlb"), "'mtlb'.*'mtbl'"),
        (solver(tol="0,5"), "tol is ambiguous"),
        (solver(block=3), "runs.hubbard_mtbl: block=3"),
        (solver(k=8, block=8), "k=8 is more than the 7 levels"),
        ({"runs": {"ferro_plm": {"system": "fero"}}}, "'fero'.*'ferro'"),
        ({"runs": {"hubard_mtbl": {"seed": 1}}}, "'hubard_mtbl'.*'hubbard_mtbl'"),
        ({"systems": {"ferro": {"parameters": {"u": 1}}}}, "systems.ferro: unknown parameter 'u'"),
    ],
)
def test_a_mistake_is_named(overrides, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides)


def test_the_file_is_read_as_windows_saves_it(tmp_path):
    text = (WORKFLOW / "config.yaml").read_text().replace("1.0e-6", "1e-6")
    saved = tmp_path / "my config.yaml"
    saved.write_bytes(text.replace("scale: paper", "Scale: PAPER").encode("utf-16"))
    assert load_config({}, path=saved) == load_config({})


def test_an_override_beats_the_scale():
    config = load_config({"scale": "smoke", **solver(max_bond=6)})
    settings = run_settings(config, "hubbard_mtbl", repeat=2)
    assert (settings["solver"]["max_bond"], settings["solver"]["seed"]) == (6, 2)
    assert settings["parameters"]["L"] < 8
    assert "residuals_m256" not in config["runs"]


@pytest.mark.parametrize("name", ["hubbard_long", "ferro_long", "antiferro_long"])
def test_the_literal_scale_is_the_papers_protocol(name):
    options = run_settings(load_config({"scale": "literal"}), name)["solver"]
    assert (options["method"], options["truncation"], options["symmetry"]) == (
        "mtbl",
        "paper",
        False,
    )
    assert literal_settings(load_config({}), name)["solver"] == options


def test_the_longest_job_starts_first():
    runs = {name: {"minutes": minutes} for name, minutes in {"c": 9, "a": 1, "d": 30}.items()}
    config = {"runs": runs, "studies": {"b": {"minutes": 2}}}
    order = ["solver/d", "solver/c", "studies/b", "solver/a"]
    assert sorted(sorted(order), key=lambda job: -schedule.priority(config, job)) == order
