"""The runs and studies that are too long for the scale paper. See stored.recomputed."""

for stored_job in RECOMPUTED:

    rule:
        """Copy the finished result, so that an interrupted job leaves the stored one whole."""
        name:
            f"store_{Path(stored_job).name}"
        localrule: True
        input:
            stored.files(RUNS, stored_job),
        output:
            stored.files(STORED, stored_job),
        log:
            f"{LOGS}/stored/{stored_job}.log",
        priority: schedule.FIRST
        params:
            folder=lambda wildcards, output: os.path.dirname(output[0]),
        shell:
            "cp {input:q} {params.folder:q} 2>{log:q}"

    rule:
        """Compute and store this one alone."""
        name:
            Path(stored_job).name
        localrule: True
        input:
            stored.files(RUNS, stored_job),
            stored.files(STORED, stored_job),
