"""Exact results. They judge the solver's runs and never feed them."""

REFERENCE_CODE = code_digest(["references", "records/write.py"], ["exact"])


rule reference:
    """Exact levels and, for a small system, the optimal truncation of its states."""
    output:
        f"{RUNS}/references/{{system}}.json",
    log:
        f"{LOGS}/references/{{system}}.log",
    benchmark:
        f"{RUNS}/benchmarks/references/{{system}}.tsv"
    priority: schedule.FIRST
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=lambda wildcards: json.dumps(config["systems"][wildcards.system]),
        code=REFERENCE_CODE,
    shell:
        '"$MTBL_PYTHON" -m launch references.spectrum {params.settings:q} {params.code} {output:q}'
        " >{log:q} 2>&1"


rule finding:
    """An exact check of one reading of the paper's text."""
    output:
        f"{RUNS}/findings/{{finding}}.json",
    log:
        f"{LOGS}/findings/{{finding}}.log",
    benchmark:
        f"{RUNS}/benchmarks/findings/{{finding}}.tsv"
    priority: schedule.FIRST
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=lambda wildcards: json.dumps(config["systems"][FINDINGS[wildcards.finding]]),
        code=REFERENCE_CODE,
    shell:
        '"$MTBL_PYTHON" -m launch references.{wildcards.finding} {params.settings:q} {params.code}'
        " {output:q} >{log:q} 2>&1"
