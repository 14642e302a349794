"""From the solver's units and states to the user's."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import quimb.tensor as qtn

from mtbl.errors import ConvergenceWarning
from mtbl.history import Step
from mtbl.mps.convert import from_arrays, to_quimb
from mtbl.mps.measure import charge_moments
from mtbl.mps.state import State
from mtbl.result import Result
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Level, Progress
from mtbl.storage import versions

DEFINITE = 1e-3
"""The largest variance of an integer charge that still has one value."""


def step(problem: Problem, progress: Progress, seconds: float) -> Step:
    levels, h = _wanted(problem, progress), problem.hamiltonian
    table = np.full((problem.options.k, 3), np.nan)
    table[: len(levels)] = [(level.energy, level.variance, level.ritz_value) for level in levels]
    energies, variances, ritz_values = table.T
    return Step(
        phase=progress.phase,
        iteration=progress.iteration,
        products=progress.products,
        seconds=seconds,
        bond=max(level.state.bond for level in levels),
        energies=h.offset + h.unit * energies,
        variances=h.unit**2 * variances,
        ritz_values=h.offset + h.unit * ritz_values,
        locked=variances <= problem.tol,
    )


def states(problem: Problem, progress: Progress) -> list[qtn.MatrixProductState]:
    return [to_quimb(level.state.arrays()) for level in _wanted(problem, progress)]


def result(
    problem: Problem,
    progress: Progress,
    history: Sequence[Step],
    complaints: Sequence[Warning] = (),
) -> Result:
    levels = _wanted(problem, progress)
    falls_short = any(isinstance(complaint, ConvergenceWarning) for complaint in complaints)
    return Result(
        energies=history[-1].energies[: len(levels)].copy(),
        states=states(problem, progress),
        variances=history[-1].variances[: len(levels)].copy(),
        converged=progress.stop_reason != "running" and not falls_short,
        stop_reason=progress.stop_reason,
        charges=[_charges(problem, level.state) for level in levels],
        products=progress.products,
        history=list(history),
        parameters=asdict(problem.options),
        versions=versions(),
        warnings=[str(complaint) for complaint in complaints],
        site_kind=problem.hamiltonian.kind,
    )


def _wanted(problem: Problem, progress: Progress) -> list[Level]:
    return sorted(progress.levels[: problem.options.k], key=lambda level: level.energy)


def _charges(problem: Problem, state: State) -> dict[str, float]:
    values = problem.hamiltonian.symmetry.values(state.charge)
    dense = from_arrays(state.arrays())
    for name, charge in problem.symmetry.charges.items():
        if name not in values:
            mean, spread = charge_moments(dense, charge.local)
            values |= {name: charge.value(round(mean))} if spread < DEFINITE else {}
    return values
