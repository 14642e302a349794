"""What figures, tables and pages depend on."""

TABLE_RUNS = ["hubbard_mtbl", "hubbard_bundled", "hubbard_mtu", "hubbard_dmrg"]
PRESENT = f"--scale {SCALE}"


def presenting_code(scripts, catalogues):
    """A digest of what a figure, table or page depends on besides its data."""
    files = [WORKFLOW / f"{name}.yaml" for name in catalogues]
    return code_digest(["records", *scripts]) + files_digest(files)


def figure_data(wildcards):
    entry = FIGURES[wildcards.figure]
    runs, studies = (matching(entry.get(kind, []), config[kind]) for kind in ("runs", "studies"))
    asked = optional_inputs(wildcards) if entry.get("seeds") else []
    return run_files(runs) + study_files(studies) + asked


def figure_repeats(wildcards):
    return optional_found(wildcards) if FIGURES[wildcards.figure].get("seeds") else []


def table_runs(wildcards):
    return run_files(matching(TABLE_RUNS, config["runs"])) + optional_inputs(wildcards)


def figure_code(wildcards):
    entry = {key: value for key, value in FIGURES[wildcards.figure].items() if key != "caption"}
    return [FIGURE_CODE, json.dumps(entry), files_digest(map(Path, figure_repeats(wildcards)))]


FIGURE_CODE = presenting_code(["figures", "tables/overlaps.py"], ["paper"])
