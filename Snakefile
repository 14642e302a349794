"""Reproduce the MTBL paper: `snakemake --cores N`. See docs/reproduction.md."""

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/overview.rst"


include: "workflow/rules/setup.smk"
include: "workflow/rules/functions/runs.smk"
include: "workflow/rules/functions/data.smk"
include: "workflow/rules/functions/presentation.smk"
include: "workflow/rules/functions/benchmarks.smk"
include: "workflow/rules/references.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/stored.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/snapshot.smk"
include: "workflow/rules/notebooks.smk"
include: "workflow/rules/archive.smk"
include: "workflow/rules/benchmarks.smk"
include: "workflow/rules/census.smk"


rule all:
    """Every figure, table and verdict, then the comparison with the snapshot."""
    default_target: True
    localrule: True
    input:
        all_data,
        recomputed,
        RESULTS,
        [] if FROM_SNAPSHOT else COMPARISON,


onsuccess:
    if FROM_SNAPSHOT and not asked_for("notebooks"):
        logger.info(f"Drawn from {SNAPSHOT}. No solver was run.")
        Path(STAMP).unlink(missing_ok=True)  # so that the next redraw is a whole one too
