"""The verdicts, and the page that gathers everything."""


rule claims:
    input:
        STAMP,
        data=all_data,
    output:
        report(f"{OUT}data/claims.csv", category="Tables", labels={"table": "Claims"}),
    log:
        f"{LOGS}/claims.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=presenting_code(["claims", "tables"], ["claims", "paper"]),
        contents=optional_digest,
        optional=optional_found,
        options=PRESENT,
    shell:
        '"$MTBL_PYTHON" -m claims.write {params.options} --data {input.data:q}'
        " {params.optional:q} --outputs {output:q} >{log:q} 2>&1"


rule readme:
    """README.md is no output, or Snakemake would delete it: only its marked block is rewritten."""
    input:
        f"{OUT}data/claims.csv",
    output:
        touch(README_STAMP),
    log:
        f"{LOGS}/readme.log",
    localrule: True
    params:
        code=presenting_code(["pages"], ["claims", "topics"]),
        readme=f"{OUT}README.md",
    shell:
        '"$MTBL_PYTHON" -m pages.readme {input:q} {params.readme:q} >{log:q} 2>&1'


rule results_page:
    input:
        STAMP,
        data=all_data,
    output:
        f"{OUT}docs/results.md",
        directory(config["report_text"]),
    log:
        f"{LOGS}/results_page.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=presenting_code(
            ["pages", "claims", "tables"], ["claims", "targets", "figures", "topics", "paper"]
        ),
        contents=optional_digest,
        optional=optional_found,
        options=PRESENT,
    shell:
        '"$MTBL_PYTHON" -m pages.results {params.options} --data {input.data:q}'
        " {params.optional:q} --outputs {output:q} >{log:q} 2>&1"
