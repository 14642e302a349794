"""What figures, tables and pages depend on."""

TABLE_RUNS = ["hubbard_mtbl", "hubbard_bundled*", "hubbard_mtu*", "hubbard_dmrg"]
PRESENT = f"--scale {SCALE} --source {config['source']}"


def presenting_code(scripts, catalogues):
    """A digest of what a figure, table or page depends on besides its data."""
    files = [WORKFLOW / f"{name}.yaml" for name in catalogues]
    return code_digest(["records", *scripts]) + files_digest(files)


def figure_runs(wildcards):
    return run_files(matching(FIGURES[wildcards.figure]["runs"], config["runs"]))


def table_runs(wildcards):
    return run_files(matching(TABLE_RUNS, config["runs"])) + optional_inputs(wildcards)


def figure_code(wildcards):
    entry = FIGURES[wildcards.figure]
    modules = ["draw", "style", entry["draw"].split(".")[0]]
    scripts = ["tables/overlaps.py", *(f"figures/{module}.py" for module in modules)]
    return [presenting_code(scripts, ["paper"]), entry.get("note"), entry["draw"]]
