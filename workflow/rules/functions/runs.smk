"""The settings, order and resources of the computing jobs."""

SOLVER_CODE = code_digest(
    ["runs/solve.py", "runs/probes.py", "runs/starts.py", "records/write.py"],
    [*SOLVER_PARTS, "exact/hamiltonians.py", "exact/truncation.py"],
)
# A rule's own number would otherwise override a larger --retries.
RETRIES = max(3, getattr(workflow.execution_settings, "retries", 0))


def settings_of_job(wildcards):
    return json.dumps(job_settings(config, job_of(wildcards), int(wildcards.get("repeat", 0))))


def job_of(wildcards):
    return f"studies/{wildcards.study}" if wildcards.get("study") else f"solver/{wildcards.run}"


def run_priority(wildcards):
    return schedule.priority(config, job_of(wildcards))


def run_memory(wildcards, attempt):
    """A job may have been killed for its memory, so each retry asks for more."""
    return attempt * jobs_of(config)[job_of(wildcards)]["mem_mb"]


def run_threads(wildcards):
    return schedule.threads(jobs_of(config)[job_of(wildcards)])


def run_time(wildcards):
    return schedule.runtime(jobs_of(config)[job_of(wildcards)]["minutes"])
