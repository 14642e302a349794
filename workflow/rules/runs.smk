"""The solver's runs: one job each."""


rule compile_kernels:
    """Its stamp must not be ancient(): Snakemake would then miss changed parameters below it."""
    output:
        touch(f"{RUNS}/compiled"),
    log:
        f"{LOGS}/compile_kernels.log",
    benchmark:
        f"{RUNS}/benchmarks/compile_kernels.tsv"
    priority: 2 * schedule.FIRST
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        code=SOLVER_CODE,
    shell:
        '"$MTBL_PYTHON" -m launch mtbl.warm_up >{log:q} 2>&1'


rule solve:
    """The checkpoint is no output, so that it outlives a failed or pre-empted job."""
    input:
        f"{RUNS}/compiled",
    output:
        record=f"{RUNS}/solver/{{run}}.json",
        history=f"{RUNS}/solver/{{run}}.csv",
    log:
        f"{LOGS}/solver/{{run}}.log",
    benchmark:
        f"{RUNS}/benchmarks/solver/{{run}}.tsv"
    priority: run_priority
    retries: RETRIES
    threads: run_threads
    resources:
        mem_mb=run_memory,
        runtime=run_time,
    params:
        settings=settings_of_job,
        code=SOLVER_CODE,
        checkpoints=lambda _: f"{RUNS}/checkpoints",
    shell:
        '"$MTBL_PYTHON" -m launch runs.solve {params.settings:q} {params.code} {output.record:q}'
        " --checkpoints {params.checkpoints:q} --memory {resources.mem_mb} --threads {threads}"
        " >>{log:q} 2>&1"


use rule solve as solve_again with:
    output:
        record=f"{RUNS}/seeds/{{run}}.{{repeat}}.json",
        history=f"{RUNS}/seeds/{{run}}.{{repeat}}.csv",
    log:
        f"{LOGS}/seeds/{{run}}.{{repeat}}.log",
    benchmark:
        f"{RUNS}/benchmarks/seeds/{{run}}.{{repeat}}.tsv"
    priority: 0


rule time_literal:
    """Time the paper's own protocol on a long chain, and extrapolate."""
    input:
        f"{RUNS}/compiled",
    output:
        f"{RUNS}/literal/{{run}}.json",
    log:
        f"{LOGS}/literal/{{run}}.log",
    benchmark:
        f"{RUNS}/benchmarks/literal/{{run}}.tsv"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=20,
    params:
        settings=lambda wildcards: json.dumps(literal_settings(config, wildcards.run)),
        code=code_digest(["runs/literal_cost.py", "records/write.py"], SOLVER_PARTS),
    shell:
        '"$MTBL_PYTHON" -m runs.literal_cost {params.settings:q} {params.code} {output:q}'
        " >{log:q} 2>&1"


rule seeds:
    """Optional: repeat the small runs, and add the spread to Table I and the claims."""
    localrule: True
    input:
        all_data,
        RESULTS,


rule literal_cost:
    """Optional: measure what scale=literal would cost, and add that to docs/results.md."""
    localrule: True
    input:
        all_data,
        RESULTS,
