"""All that the solver knows of the checkpoints of releases 1.0.0 and 1.1.0, which have layout 1.

Such a run goes on from its states. What the old schedulers had noted about them is left behind.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.mps.convert import from_arrays, mps_arrays
from mtbl.mps.measure import elements
from mtbl.record import Record
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.solver.methods import scheduler_for
from mtbl.solver.problem import Problem
from mtbl.symmetry.naming import USUAL

if TYPE_CHECKING:
    import quimb.tensor as qtn

FIRST_OPTIONS = frozenset(
    {"k", "max_bond", "method", "sigma", "which", "sector", "tol", "seed", "symmetry"}
    | {"truncation", "compression", "block", "steps", "start_steps", "max_iter", "sweep_bond"}
    | {"stop_on_stagnation", "lock", "orthogonalise", "restart_from", "purify", "bundle_site"}
)
"""The options of release 1.0.0."""
OLD_RECORDS = {"Basis": Basis} | dict.fromkeys(
    ("Progress", "Level", "Candidate", "Block", "Track", "Verification"), dict
)
REBUILT_ABOVE = 32
"""Release 1.0.0 built MPOs of a larger bond by another factorisation, which lost digits."""
REBUILT_ACCURACY = 1e-7
"""The error in the energy that that factorisation left, for each site."""


def migrated(old: dict[str, Any], problem: Problem) -> Progress:
    """A candidate for each of the old run's states. A run that had ended stays as it ended."""
    is_past_sweeps = bool(problem.options.sweep_bond and old["blocks"])
    update = scheduler_for(problem).updates[is_past_sweeps]
    least_bond = old["bond"] if update.holds_block else 0
    levels, pool = [], dict[int, list[Candidate]]()
    for level in old["levels"]:
        bond = min(update.max_bond, max(update.first_bond, least_bond, level["state"].bond))
        levels.append(Candidate(**level, bond=bond, is_estimate=old["phase"] == "sweep"))
        pool.setdefault(level["state"].charge, []).append(levels[-1])
    has_ended = old["stop_reason"] != RUNNING
    search = old.get("verification", {}) | {"levels": []} if has_ended else {}
    kept = {key: old[key] for key in ("phase", "iteration", "products", "stop_reason", "lanczos")}
    return Progress(pool, levels, stage=int(is_past_sweeps), search=SearchRecord(**search), **kept)


def first_symmetries(saved: Record, now: dict[str, Any], kind: str) -> dict[str, Any] | None:
    """`Result.symmetries` for release 1.0.0, which lists none and knew only N and Sz. None if its
    sites were of another `kind` than those that have the symmetries of `now`."""
    if now and saved.site_kind != kind:
        return None
    if saved.parameters["sigma"] is not None and not saved.parameters["sector"]:
        return {}  # such a run used no charges
    return {name: charge for name, charge in now.items() if name in USUAL}


def fits_rebuilt(mpo: qtn.MatrixProductOperator, problem: Problem, saved: Record) -> bool:
    """Whether a checkpoint of 1.0.0 is of this problem, though its MPO had other tensors then.

    It is if the options are the same, and its states have the energies that it recorded.
    """
    h, options = problem.hamiltonian.without_charges, asdict(problem.options)
    if saved.versions.get("mtbl") != "1.0.0" or mpo.max_bond() <= REBUILT_ABOVE:
        return False
    if any(saved.parameters.get(name) != options[name] for name in FIRST_OPTIONS):
        return False
    for energy, mps in zip(saved.energies, saved.states, strict=True):
        arrays = mps_arrays(mps)
        if [array.shape[1] for array in arrays] != h.dims or not np.can_cast(mps.dtype, h.dtype):
            return False
        state = from_arrays([array.astype(h.dtype) for array in arrays])
        mean = h.offset + h.unit * elements([state], h.operator, state)[0, 0].real
        if abs(mean - energy) > REBUILT_ACCURACY * h.unit * len(arrays):
            return False
    return True
