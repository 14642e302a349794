"""Which data files there are, and where each is read from."""

REPEATED = [job for job, entry in jobs_of(config).items() if entry["repeat"]]
STORED_JOBS = stored.jobs(config)
RECOMPUTED = stored.recomputed(config)


def result_files(job):
    """Of a job such as solver/ferro_plm. A stored result that nobody has computed is left out."""
    if job not in STORED_JOBS:
        return stored.files(DATA, job)
    files = stored.files(STORED, job)
    return files if job in RECOMPUTED or all(map(os.path.exists, files)) else []


def run_files(names):
    """The histories and records of these runs, and their systems' exact levels."""
    systems = dict.fromkeys(config["runs"][name]["system"] for name in names)
    return [
        *(f"{DATA}/references/{system}.json" for system in systems),
        *(file for name in names for file in result_files(f"solver/{name}")),
    ]


def study_files(names):
    return [file for name in names for file in result_files(f"studies/{name}")]


DATA_FILES = [
    *run_files(config["runs"]),
    *study_files(config["studies"]),
    *(f"{DATA}/findings/{name}.json" for name in FINDINGS),
]
OPTIONAL = {
    "seeds": [
        f"seeds/{Path(job).name}.{repeat}{Path(file).suffix}"
        for job in REPEATED
        for repeat in range(1, config["seeds"])
        for file in stored.files(DATA, job)
    ],
    "literal_cost": [f"literal/{name}.json" for name in config["literal_cost"]],
}
# A clone's file times say nothing, so every committed result hangs on an ignored file.
STAMP = f"{RUNS}/started"
README_STAMP = f"{RUNS}/readme_checked"

FIGURE_FILES = expand(f"{OUT}figures/{{name}}.{{ending}}", name=FIGURES, ending=["pdf", "png"])
RESULTS = [
    *FIGURE_FILES,
    *multiext(f"{OUT}figures/table1", ".csv", ".md", ".tex"),
    f"{OUT}figures/residual_overlaps.csv",
    f"{OUT}data/claims.csv",
    f"{OUT}docs/results.md",
    README_STAMP,
    STAMP,
]


def asked_for(target):
    """Known only once the rules are read, so only input and parameter functions may ask."""
    return target in workflow.dag_settings.targets


def optional_inputs(wildcards):
    """An optional target's data is an input only when asked for: nothing else starts its jobs."""
    asked = [target for target in OPTIONAL if asked_for(target)]
    return [f"{DATA}/{file}" for target in asked for file in OPTIONAL[target]]


def optional_found(wildcards):
    """Otherwise it is read where it lies: among the runs if complete, or in the snapshot."""
    found = []
    for target, files in OPTIONAL.items():
        if not asked_for(target):
            complete = all(os.path.exists(f"{DATA}/{file}") for file in files)
            found += [f"{DATA if complete else SNAPSHOT}/{file}" for file in files]
    return [file for file in found if os.path.exists(file) and not is_outdated_timing(Path(file))]


def is_outdated_timing(file):
    """Repeats are held to the run that they repeat as they are read; a timing has no such run."""
    return file.parent.name == "literal" and not schedule.is_current(
        file, literal_settings(config, file.stem), None
    )


def optional_digest(wildcards):
    return files_digest(map(Path, optional_found(wildcards)))


@cache
def announce_cost():
    for job in STORED_JOBS:
        if not result_files(job):
            logger.warning(f"{STORED} has no {job}: `make full` computes it.")
    repeats = config["seeds"] - 1 if asked_for("seeds") else 0
    logger.info(schedule.cost_summary(config, Path(RUNS), SOLVER_CODE, repeats, CORES))


def all_data(wildcards):
    """The input of the named targets. It tells their cost here, as a dry run calls no hook."""
    if FROM_SNAPSHOT:
        if missing := [file for file in DATA_FILES if not os.path.exists(file)]:
            sys.exit(f"source=snapshot, but there is no {missing[0]}: run the `snapshot` target.")
        if computing := list(filter(asked_for, ["snapshot", *OPTIONAL])):
            sys.exit(f"The target {computing[0]} computes: leave out source=snapshot.")
    elif workflow.is_main_process:
        announce_cost()
    return DATA_FILES + optional_inputs(wildcards)


def recomputed(wildcards):
    """Ask for the fresh copies, since a clone's stored ones look up to date."""
    return [f"{RUNS}/{job}.json" for job in RECOMPUTED]
