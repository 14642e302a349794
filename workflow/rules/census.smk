"""Problems with exact levels: `snakemake --cores N census`. Not part of the default target."""

from census.variants import VARIANTS as CENSUS_VARIANTS

CENSUS_CODE = code_digest(["census", "peers", "benchmarks/oscillators.py"], SOLVER_PARTS)
CENSUS_SMOKE = dict.fromkeys(CENSUS_VARIANTS, "--seeds 0 --families trap")
CENSUS_SMOKE["shifts"] = "--seeds 0 --families thermal_xxz"
CENSUS_ROWS = expand(f"{RUNS}/census/{{variant}}.csv", variant=CENSUS_VARIANTS)


rule census_variant:
    """One solver on its seeds. A killed job resumes from the rows of the same code."""
    output:
        f"{RUNS}/census/{{variant}}.csv",
    log:
        f"{LOGS}/census/{{variant}}.log",
    wildcard_constraints:
        variant="|".join(CENSUS_VARIANTS),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 1500 * threads,
        runtime=1440,
    params:
        folder=f"{RUNS}/census/{CENSUS_CODE}",
        subset=lambda wildcards: CENSUS_SMOKE[wildcards.variant] if SCALE == "smoke" else "",
    shell:
        '"$MTBL_PYTHON" -m census run {wildcards.variant} --folder {params.folder:q}'
        " --processes {threads} {params.subset} >{log:q} 2>&1"
        " && cp {params.folder:q}/{wildcards.variant}.csv {output:q}"


rule census_page:
    """Count the right and wrong answers, and write the page."""
    input:
        CENSUS_ROWS,
    output:
        tables=expand(f"{OUT}data/census/{{variant}}.csv", variant=CENSUS_VARIANTS),
        page=f"{OUT}docs/census.md",
    log:
        f"{LOGS}/census/page.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        folder=lambda wildcards, output: os.path.dirname(output.tables[0]),
        code=CENSUS_CODE + files_digest([WORKFLOW / "scripts" / "census" / "page.md"]),
    shell:
        'cp {input:q} {params.folder:q} && "$MTBL_PYTHON" -m census page'
        " --folder {params.folder:q} --page {output.page:q} >{log:q} 2>&1"


rule census:
    """Asks for the rows too, or the page that is checked in would pass for up to date."""
    localrule: True
    input:
        CENSUS_ROWS,
        rules.census_page.output,
