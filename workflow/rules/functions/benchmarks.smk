"""What a timing depends on."""


def benchmark_code(wildcards):
    """Only its own solver's code or version reruns a job, so the peers need not follow ours."""
    entry = entries.ENTRIES.get(wildcards.timing)
    if entry is None:
        modules = [wildcards.timing, "plain_restart", "steps"]
    else:
        modules = [f"with_{entry.solver}", "race", "problems"]
    files = [f"benchmarks/{module}.py" for module in [*modules, "entries", "clock", "measure"]]
    return code_digest(files, SOLVER_PARTS if entry is None or entry.solver == "mtbl" else [])


def benchmark_peer(wildcards):
    entry = entries.ENTRIES.get(wildcards.timing)
    return entries.installed_version(entry.solver if entry else "symmray")
