"""The committed data. No rule has it as an output, so no run can delete or remake it unasked."""


rule stamp:
    output:
        touch(STAMP),
    priority: 2 * schedule.FIRST
    localrule: True


rule compare_with_snapshot:
    """Last of all, so that a failure leaves every figure and verdict in place."""
    input:
        RESULTS,
        data=DATA_FILES,
    output:
        report(COMPARISON, category="Tables", labels={"table": "Comparison with the snapshot"}),
    log:
        f"{LOGS}/compare_with_snapshot.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=presenting_code(["snapshot/compare.py", "claims"], ["claims"]),
        contents=files_digest(sorted(Path(SNAPSHOT).glob("*/*"))),
        snapshot=lambda _: SNAPSHOT,
        scale=SCALE,
    shell:
        '"$MTBL_PYTHON" -m snapshot.compare {params.snapshot:q} --scale {params.scale}'
        " --data {input.data:q} 2>&1 | tee {log:q} {output:q} >&2"


rule snapshot:
    """Replace the snapshot by the fresh runs. Optional data that was not rerun stays."""
    input:
        RESULTS,
        data=all_data,
    log:
        f"{LOGS}/snapshot.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        optional=optional_found,
        options=PRESENT,
        snapshot=lambda _: SNAPSHOT,
    shell:
        '"$MTBL_PYTHON" -m snapshot.refresh {params.options} --data {input.data:q} {params.optional:q}'
        " --outputs {params.snapshot:q} 2>&1 | tee {log:q} >&2"
