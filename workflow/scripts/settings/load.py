"""Read config.yaml, apply the scale and the user's overrides, and refuse what is wrong."""

import inspect
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mtbl.errors import InputError
from mtbl.models import MODELS
from mtbl.settings.schema import conform, match_name, read_yaml
from mtbl.settings.yaml_nodes import as_node
from mtbl.solver.options import Options
from settings.catalogue import TWIN, WORKFLOW, read_catalogue

Config = dict[str, Any]
BOOKKEEPING = ("stored", "repeat", "minutes", "mem_mb")
"""The keys that runs and studies share. They change no result."""
STORING = ("paper", "full")
"""The scales that have stored results. The others compute everything."""
SINGULAR = {"runs": "run", "systems": "system", "studies": "study"}
STUDY_KEYS = {
    "wrong_levels": {"chains", "starts"},
    "inherited_error": {"chain", "state", "lower_bonds", "seed"},
    "refinement": {"chain", "state", "dmrg_bond", "seed"},
    "dense_windows": {"chain", "shifts", "seed", "cut"},
    "plm_plateau": {"chain", "starts"},
    "traps": {"problems", "starts"},
    "trees": {"network", "seed"},
}
SLOWER_ON_QUIMB = 10
"""A twin's minutes over those of its run."""


def load_config(
    overrides: Config, override_files: Iterable[Path] = (), path: Path = WORKFLOW / "config.yaml"
) -> Config:
    """`overrides` is what Snakemake read from --config and from the `override_files`."""
    schema = read_catalogue("schema")
    for file in override_files:  # Snakemake's own reading lets a repeated key pass
        conform(read_yaml(file), schema, partial=True)
    given = conform(as_node(overrides, "--config"), schema, partial=True)
    written = conform(read_yaml(path), schema, partial=True)
    for section, needed in (("runs", "system"), ("systems", "model"), ("studies", "study")):
        for name, entry in given.get(section, {}).items():
            if needed not in (entry or {}):  # no new entry, so it must change an old one
                _check_name(name, written.get(section, {}), SINGULAR[section], section)
    written = merge(written, given)
    scales = written.pop("scales", {})
    given.pop("scales", None)
    scaled = merge(merge(written, scales.get(written.get("scale"), {})), given)
    config = conform(as_node(scaled, "config"), schema)
    run_keys = schema["properties"]["runs"]["additionalProperties"]["properties"]
    defaults = {key: spec["default"] for key, spec in run_keys.items() if "default" in spec}
    config["runs"] = {name: defaults | run for name, run in config["runs"].items()}
    if config["scale"] in STORING or config["backend"] == "quimb":
        config["runs"] |= _twins(config["runs"])
    shared = {key: defaults[key] for key in BOOKKEEPING}
    config["studies"] = {name: shared | study for name, study in config.get("studies", {}).items()}
    for entry in jobs_of(config).values():
        entry["minutes"] = min(entry["minutes"], config.get("max_minutes", math.inf))
        entry["stored"] &= config["scale"] in STORING
    _check(config)
    return config | {"scales": scales}


def merge(base: Config, changes: Config) -> Config:
    """Nested update, in which None removes an entry."""
    merged = dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = merge(base[key], value)
        else:
            merged[key] = value
    return merged


def run_settings(config: Config, name: str, repeat: int = 0) -> Config:
    """All that decides a run's result. Repeat n adds n to the run's seed."""
    run = config["runs"][name]
    system = config["systems"][run["system"]]
    solver = merge(config["protocols"][run["protocol"]], run["solver"])
    return {
        "system": run["system"],
        "model": system["model"],
        "parameters": system["parameters"],
        "solver": solver | {"seed": run["seed"] + repeat},
        "probes": run["probes"],
        "budget": run.get("budget"),
    } | {key: run[key] for key in ("v0",) if key in run}


def study_settings(config: Config, name: str, repeat: int = 0) -> Config:
    """All that decides a study's result."""
    study = {key: value for key, value in config["studies"][name].items() if key not in BOOKKEEPING}
    return study | {"seed": study["seed"] + repeat} if repeat else study


def jobs_of(config: Config) -> Config:
    """The runs and studies, by their place in a data folder: solver/NAME and studies/NAME."""
    sections = {"solver": config["runs"], "studies": config["studies"]}
    return {f"{kind}/{name}": job for kind, jobs in sections.items() for name, job in jobs.items()}


def job_settings(config: Config, job: str, repeat: int = 0) -> Config:
    kind, name = job.split("/")
    return (run_settings if kind == "solver" else study_settings)(config, name, repeat)


def literal_settings(config: Config, name: str) -> Config:
    """A run as the literal scale has it, on this scale's system."""
    changes = config["scales"].get("literal", {})
    return run_settings(merge(config, changes), name) | {"timing": config["literal_cost"][name]}


def _twins(runs: Config) -> Config:
    changes = {"solver": {"backend": "quimb"}, "stored": True, "repeat": False, "twin": False}
    return {
        TWIN + name: merge(run, changes | {"minutes": SLOWER_ON_QUIMB * run["minutes"]})
        for name, run in runs.items()
        if run["twin"]
    }


def _check(config: Config) -> None:
    for name, system in config["systems"].items():
        valid = inspect.signature(MODELS[system["model"]]).parameters
        for key in system["parameters"]:
            _check_name(key, valid, "parameter", f"systems.{name}")
    for name in config["literal_cost"]:
        _check_name(name, config["runs"], "run", "literal_cost")
    for name, study in config["studies"].items():
        needed = STUDY_KEYS[study["study"]] | ({"seed"} if study["repeat"] else set())
        if unnamed := needed - study.keys():
            raise InputError(f"config, studies.{name}: give {', '.join(sorted(unnamed))}")
    for name, run in config["runs"].items():
        _check_name(run["system"], config["systems"], "system", f"runs.{name}")
        _check_name(run["protocol"], config["protocols"], "protocol", f"runs.{name}")
        solver = run_settings(config, name)["solver"]
        if unnamed := {"method", "k", "max_bond"} - solver.keys():
            raise InputError(f"config, runs.{name}: give {', '.join(sorted(unnamed))}")
        try:
            options = Options(**solver)
        except InputError as error:
            raise InputError(f"config, runs.{name}: {error}") from None
        if options.k > (levels := config["systems"][run["system"]]["reference"]["levels"]):
            raise InputError(
                f"config, runs.{name}: k={options.k} is more than the {levels} levels of "
                f"systems.{run['system']}.reference"
            )


def _check_name(name: str, valid: Iterable[str], what: str, where: str) -> None:
    node = as_node(name, f"config, {where}")
    if (spelling := match_name(node, valid, what)) != name:
        node.fail(f"write the {what} {name!r} as {spelling!r}")
