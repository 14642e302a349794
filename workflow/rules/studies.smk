"""Tests of what the paper promises without showing it: one job each."""

STUDY_CODE = code_digest(
    ["studies", "studies/glasses.json", "census", "peers", "records/write.py"],
    [*SOLVER_PARTS, "exact"],
)


rule study:
    input:
        f"{RUNS}/compiled",
    output:
        f"{RUNS}/studies/{{study}}.json",
    log:
        f"{LOGS}/studies/{{study}}.log",
    benchmark:
        f"{RUNS}/benchmarks/studies/{{study}}.tsv"
    priority: run_priority
    threads: 1
    resources:
        mem_mb=run_memory,
        runtime=run_time,
    params:
        module=lambda wildcards: config["studies"][wildcards.study]["study"],
        settings=settings_of_job,
        code=STUDY_CODE,
    shell:
        '"$MTBL_PYTHON" -m launch studies.{params.module} {params.settings:q} {params.code}'
        " {output:q} >{log:q} 2>&1"


use rule study as study_again with:
    output:
        f"{RUNS}/seeds/{{study}}.{{repeat}}.json",
    log:
        f"{LOGS}/seeds/{{study}}.{{repeat}}.log",
    benchmark:
        f"{RUNS}/benchmarks/seeds/{{study}}.{{repeat}}.tsv"
    priority: 0
