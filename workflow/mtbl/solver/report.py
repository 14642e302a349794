"""A run's steps and result, in the user's units and types."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.errors import ConvergenceWarning
from mtbl.history import Step
from mtbl.mps.charge_values import definite_values
from mtbl.mps.convert import to_quimb
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.result import Result
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.sites.plain import PlainMPS
from mtbl.solver.accuracy import ACCURACY, errors, mixing, total_spins
from mtbl.solver.halved import halved
from mtbl.solver.problem import Problem
from mtbl.solver.verdict import completeness
from mtbl.storage import versions
from mtbl.symmetry.naming import PARITY, TOTAL_SPIN

if TYPE_CHECKING:
    import quimb.tensor as qtn


def step(problem: Problem, progress: Progress, seconds: float) -> Step:
    levels, h = _wanted(problem, progress), problem.hamiltonian
    table = np.full((problem.counted(progress).options.k, 3), np.nan)
    for row, level in zip(table, levels, strict=False):
        row[:] = level.energy, level.variance, level.ritz_value
    energies, variances, ritz_values = table.T
    return Step(
        phase=progress.phase,
        iteration=progress.iteration,
        products=progress.products,
        seconds=seconds,
        bond=max((problem.bond_of(level.state) for level in levels), default=1),
        energies=problem.in_user_units(energies),
        variances=h.unit**2 * variances,
        ritz_values=problem.in_user_units(ritz_values),
        locked=variances <= problem.tol,
    )


def states(problem: Problem, progress: Progress) -> list[qtn.MatrixProductState]:
    return [to_quimb(problem.with_state(x).state.arrays()) for x in _wanted(problem, progress)]


def result(
    problem: Problem,
    progress: Progress,
    history: Sequence[Step],
    complaints: Sequence[Warning] = (),
) -> Result:
    levels, h = [problem.with_state(x) for x in _wanted(problem, progress)], problem.hamiltonian
    conserved, shown = symmetries(h), asked_for(problem)
    values = [_values(h, conserved, level.state) for level in levels]
    guards = [level for level in progress.levels[len(levels) :] if not level.stands_for]
    if progress.spin.lift:  # a lifted energy says nothing of mixing
        guards = [c for c in guards if h.ladder.excess(c.state) < ACCURACY.resolved]
    mixed = mixing(h, levels + guards, len(levels))
    spins = total_spins(h, levels)
    charges = [{n: q for n in shown if (q := own[n]) is not None} for own in values]
    if problem.multiplets:
        pairs = zip(charges, spins.tolist(), strict=True)
        charges = [own if np.isnan(spin) else own | {TOTAL_SPIN: spin} for own, spin in pairs]
    falls_short = any(isinstance(complaint, ConvergenceWarning) for complaint in complaints)
    return Result(
        energies=history[-1].energies[: len(levels)].copy(),
        states=[PlainMPS(level.state.arrays()) for level in levels],
        variances=history[-1].variances[: len(levels)].copy(),
        converged=progress.stop_reason != RUNNING and not falls_short,
        stop_reason=progress.stop_reason,
        charges=charges,
        spins=spins,
        products=progress.products,
        filter_products=progress.filter_products,
        history=_padded(history),
        parameters=asdict(problem.options),
        versions=versions(),
        warnings=[str(complaint) for complaint in complaints],
        site_kind=h.naming.kind,
        errors=h.unit * (errors(h, levels) + mixed),
        halved=halved(problem, progress, levels),
        search=_search(progress.search),
        completeness=completeness(problem.counted(progress), progress),
        sites=list(h.naming.sites),
        sites_guessed=h.naming.is_guessed,
        symmetries={n: s | {"states": [own[n] for own in values]} for n, s in conserved.items()},
    )


def _padded(history: Sequence[Step]) -> list[Step]:
    """The steps with vectors of one length, as a window's levels turn up one by one."""
    most = max(len(step.energies) for step in history)
    fills = {"energies": np.nan, "variances": np.nan, "ritz_values": np.nan, "locked": False}

    def padded(step: Step) -> Step:
        lacking = most - len(step.energies)
        vectors = {n: np.append(getattr(step, n), np.full(lacking, x)) for n, x in fills.items()}
        return replace(step, **vectors) if lacking else step  # type: ignore[arg-type]

    return list(map(padded, history))


def _search(record: SearchRecord) -> dict[str, int]:
    if not (record.rounds or record.landscape.starts):
        return {}
    own = {name: getattr(record, name) for name in ("rounds", "spaces", "bond", "found")}
    return own | {name: getattr(record.landscape, name) for name in ("starts", "minima")}


def _wanted(problem: Problem, progress: Progress) -> list[Candidate]:
    count = problem.counted(progress).options.k
    return sorted(progress.levels[:count], key=lambda level: problem.sign * level.energy)


def symmetries(hamiltonian: Hamiltonian) -> dict[str, dict[str, Any]]:
    """`Result.symmetries`, but for the values in the states."""
    used, conserved = hamiltonian.symmetry.charges, hamiltonian.naming.charges
    return {
        name: {
            "modulus": charge.modulus or None,
            "values": [(q / charge.unit if charge.unit > 1 else q).tolist() for q in charge.local],
            "origin": charge.origin,
            "used": name in used,
        }
        for name, charge in conserved.items()
        if name in used or charge.origin != "sites" or name != PARITY or "N" not in conserved
    }


def _values(h: Hamiltonian, names: Collection[str], state: State) -> dict[str, float | None]:
    labelled = h.symmetry.values(state.charge)
    others = [name for name in names if name not in labelled]
    measured = definite_values(state, [h.naming.charges[name] for name in others])
    return {**labelled, **dict(zip(others, measured, strict=True))}


def asked_for(problem: Problem) -> list[str]:
    """The charges of `Result.charges`: parity and those found in H only if the call names them."""
    h, symmetry = problem.hamiltonian, problem.options.symmetry
    named = set[str]().union(*h.symmetry.wanted, h.symmetry.charges if symmetry is not True else ())
    return [
        name
        for name, charge in h.naming.charges.items()
        if name in named
        or charge.origin == "declared"
        or (charge.origin == "sites" and name != PARITY)
    ]
