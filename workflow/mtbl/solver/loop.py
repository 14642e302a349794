"""The loop of a run on either backend: a step, its record, the observer and the checkpoint."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from numpy.random import default_rng

from mtbl.history import Step
from mtbl.progress_bar import ProgressBar
from mtbl.record import Record
from mtbl.scheduler.progress import RUNNING, Progress
from mtbl.solver import report
from mtbl.solver.problem import Problem
from mtbl.storage.checkpoint import Checkpointer

Observer = Callable[[Step, Callable[[], list[Any]]], Mapping[str, Any] | None]
Advance = Callable[[Progress, np.random.Generator], Progress]


@dataclass
class Loop:
    problem: Problem
    states: Callable[[Progress], list[Any]]
    """Those that the observer may ask for."""
    snapshot: Callable[[Progress, list[Step]], tuple[Record, Any]]
    """What a checkpoint holds."""
    observer: Observer | None
    keeper: Checkpointer | None
    bar: ProgressBar

    def run(
        self, advance: Advance, progress: Progress, history: list[Step]
    ) -> tuple[Progress, list[Step]]:
        problem = self.problem
        while progress.stop_reason == RUNNING:
            began = perf_counter() - (history[-1].seconds if history else 0)
            # Each step has its own random numbers, so a resumed run repeats the uninterrupted one.
            rng = default_rng([problem.options.seed, len(history)])
            progress = advance(progress, rng)
            step = report.step(problem, progress, perf_counter() - began)
            self.bar.show(step, goal=problem.tol * problem.hamiltonian.unit**2)
            extras = self.observer and self.observer(step, partial(self.states, progress))
            if isinstance(extras, Mapping):
                step.extras.update({name: np.asarray(value) for name, value in extras.items()})
            history = [*history, step]
            if self.keeper:
                self.keeper.offer(partial(self.snapshot, progress, history))
        return progress, history
