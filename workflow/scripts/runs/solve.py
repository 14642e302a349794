"""One call of mtbl.eigsh, kept as a history and a record."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import mtbl
from records.job import Job, read_job
from records.write import write_history, write_record
from runs import probes
from runs.starts import given_states
from settings.sources import digest


class BudgetSpent(Exception):
    pass


class Observer:
    """Logs each step, applies the probes, and ends a run that has spent its budget."""

    def __init__(self, H: Any, settings: dict[str, Any]) -> None:
        self.H, self.settings = H, settings
        self.steps: list[mtbl.Step] = []

    def __call__(self, step: mtbl.Step, states: Callable[[], list[Any]]) -> dict[str, np.ndarray]:
        self.steps.append(step)
        print(
            f"{step.phase} iteration {step.iteration}, {step.products} products, "
            f"{step.seconds:.1f} s, bond {step.bond}, variances",
            *(f"{variance:.1e}" for variance in step.variances),
            flush=True,
        )
        if self.settings["budget"] and step.seconds > self.settings["budget"]:
            raise BudgetSpent
        bond = self.settings["solver"]["max_bond"]
        return {
            name: np.array([probe(self.H, state, bond) for state in states()])
            for name, probe in probes.OF_EACH_STATE.items()
            if name in self.settings["probes"]
        }


def solve(
    settings: dict[str, Any], checkpoint: Path | None, **limits: Any
) -> tuple[list[Any], dict[str, Any]]:
    """The history, and the results for the record."""
    H = mtbl.models.MODELS[settings["model"]](**settings["parameters"])
    observer = Observer(H, settings)
    with contextlib.suppress(BudgetSpent):
        v0 = given_states(settings)
        result = mtbl.eigsh(
            H, **settings["solver"], v0=v0, observer=observer, checkpoint=checkpoint, **limits
        )
        summary = {
            "energies": result.energies,
            "variances": result.variances,
            "stop_reason": result.stop_reason,
            "products": result.products,
            "filter_products": result.filter_products,
            "search": result.search,
            "spins": result.spins,
            "charges": result.charges,
            "bonds": [state.max_bond() for state in result.states],
            "largest_overlap": probes.largest_overlap(result.states),
            "warnings": result.warnings,
        }
        for name, probe in probes.OF_THE_RESULT.items():
            if name in settings["probes"]:
                summary[name] = probe(settings, result)
        return result.history, summary
    last = observer.steps[-1]
    return observer.steps, {
        "energies": last.energies,
        "variances": last.variances,
        "stop_reason": "budget",
        "products": last.products,
    }


def checkpoint_path(job: Job) -> Path | None:
    """Keyed by settings and code, so that no other job resumes it. A timed run never resumes."""
    if job.checkpoints is None or job.settings["budget"]:
        return None
    job.checkpoints.mkdir(parents=True, exist_ok=True)
    return job.checkpoints / f"{job.record.stem}-{digest([job.settings, job.code])}.h5"


def main(job: Job) -> None:
    checkpoint = checkpoint_path(job)
    history, summary = solve(
        job.settings, checkpoint, max_memory=job.max_memory, threads=job.threads
    )
    write_history(job.record.with_suffix(".csv"), history)
    write_record(job.record, job.settings, job.code, **summary)
    if checkpoint:
        for file in checkpoint.parent.glob(f"{job.record.stem}-*.h5"):  # outdated ones too
            file.unlink()


if __name__ == "__main__":
    main(read_job())
