"""Figures and tables, from the plain files of data/runs or data/snapshot."""


rule figure:
    input:
        STAMP,
        data=figure_data,
    output:
        report(
            f"{OUT}figures/{{figure}}.png",
            caption="../report/caption.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        f"{OUT}figures/{{figure}}.pdf",
    log:
        f"{LOGS}/figures/{{figure}}.log",
    localrule: True
    priority: schedule.FIRST
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=figure_code,
        optional=figure_repeats,
        options=PRESENT,
    shell:
        '"$MTBL_PYTHON" -m launch figures.draw {params.options} --data {input.data:q}'
        " {params.optional:q} --outputs {output:q} >{log:q} 2>&1"


rule table1:
    input:
        STAMP,
        data=table_runs,
    output:
        report(
            f"{OUT}figures/table1.csv",
            caption="../report/caption.rst",
            category="Tables",
            labels={"table": "Table I"},
        ),
        f"{OUT}figures/table1.md",
        f"{OUT}figures/table1.tex",
    log:
        f"{LOGS}/table1.log",
    localrule: True
    priority: schedule.FIRST
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=presenting_code(["tables"], ["paper"]),
        contents=optional_digest,
        optional=optional_found,
        options=PRESENT,
    shell:
        '"$MTBL_PYTHON" -m tables.table1 {params.options} --data {input.data:q}'
        " {params.optional:q} --outputs {output:q} >{log:q} 2>&1"


rule overlap_matrix:
    input:
        STAMP,
        data=run_files(matching(FIGURES["residual_overlaps"]["runs"], config["runs"])),
    output:
        report(
            f"{OUT}figures/residual_overlaps.csv",
            category="Tables",
            labels={"table": "Overlaps of the residuals"},
        ),
    log:
        f"{LOGS}/overlap_matrix.log",
    localrule: True
    priority: schedule.FIRST
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=presenting_code(["tables"], ["paper"]),
    shell:
        '"$MTBL_PYTHON" -m tables.overlaps --data {input.data:q} --outputs {output:q}'
        " >{log:q} 2>&1"
