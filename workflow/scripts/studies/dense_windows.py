"""Shift-and-invert from random starts, at shifts from the edge of a spectrum to its middle."""

import warnings
from typing import Any

import numpy as np

import mtbl
from records.job import read_job
from records.write import write_record
from studies.chains import Chain


def solved(chain: Chain, shift: float, solver: dict[str, Any], seed: int) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):
        result = mtbl.eigsh(chain.mpo, **solver, sigma=shift, which="above", seed=seed)
    return {
        "energies": result.energies,
        "variances": result.variances,
        "solves": result.products,
        "stop_reason": result.stop_reason,
    }


def study(settings: dict[str, Any]) -> dict[str, Any]:
    chain, shifts, solver = Chain(**settings["chain"]), settings["shifts"], settings["solver"]
    runs = {
        bond: [solved(chain, shift, solver | changes, settings["seed"]) for shift in shifts]
        for bond, changes in (("full", {}), ("cut", settings["cut"]))
    }
    spectrum = np.linalg.eigvalsh(chain.matrix.toarray())
    ranks = np.searchsorted(spectrum, shifts)
    levels = np.array([spectrum[rank : rank + solver["k"]] for rank in ranks])
    for windows in runs.values():
        for run, exact in zip(windows, levels, strict=True):
            # In order, so that a skipped level shows; absolute, since the middle lies near 0.
            run["errors"] = abs(run["energies"] - exact)
    densities = (solver["k"] - 1) / np.ptp(levels, axis=1)
    return {"ranks": ranks, "levels": levels, "densities": densities, "runs": runs}


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
