"""What ties a checkpoint to its problem."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from mtbl.errors import InputError
from mtbl.mps.convert import from_arrays, mpo_arrays, mps_arrays
from mtbl.mps.measure import elements
from mtbl.record import Record
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.report import symmetries
from mtbl.symmetry.naming import USUAL

if TYPE_CHECKING:
    import quimb.tensor as qtn

ALWAYS_HASHED = frozenset(
    {"k", "max_bond", "method", "sigma", "which", "sector", "tol", "seed", "symmetry"}
    | {"truncation", "compression", "block", "steps", "start_steps", "max_iter", "sweep_bond"}
    | {"stop_on_stagnation", "lock", "orthogonalise", "restart_from", "purify", "bundle_site"}
)
"""The options of release 1.0.0. Others count only off their default, so older checkpoints fit."""
REBUILT_ABOVE = 32
"""Release 1.0.0 built MPOs of a larger bond by another factorisation, which lost digits."""
OLD_ACCURACY = 1e-7
"""Of that factorisation, for each site."""


def fingerprint(
    mpo: qtn.MatrixProductOperator, starts: Sequence[qtn.MatrixProductState], options: Options
) -> str:
    defaults = asdict(type(options)())
    settings = {
        name: value
        for name, value in asdict(options).items()
        if name in ALWAYS_HASHED or value != defaults[name]
    }
    digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode())
    for array in [*mpo_arrays(mpo), *(a for state in starts for a in mps_arrays(state))]:
        digest.update(str(array.shape).encode() + array.astype(complex).tobytes())
    return digest.hexdigest()


def fits_rebuilt(mpo: qtn.MatrixProductOperator, problem: Problem, saved: Record) -> bool:
    """Whether a checkpoint of 1.0.0 is of this problem, though its MPO had other tensors then.

    It is if the options are the same, and its states have the energies that it recorded.
    """
    h, options = problem.hamiltonian.without_charges, asdict(problem.options)
    if saved.versions.get("mtbl") != "1.0.0" or mpo.max_bond() <= REBUILT_ABOVE:
        return False
    if any(saved.parameters.get(name) != options[name] for name in ALWAYS_HASHED):
        return False
    for energy, mps in zip(saved.energies, saved.states, strict=True):
        arrays = mps_arrays(mps)
        if [array.shape[1] for array in arrays] != h.dims or not np.can_cast(mps.dtype, h.dtype):
            return False
        state = from_arrays([array.astype(h.dtype) for array in arrays])
        mean = h.offset + h.unit * elements([state], h.operator, state)[0, 0].real
        if abs(mean - energy) > OLD_ACCURACY * h.unit * len(arrays):
            return False
    return True


def charges_in_use(saved: Record, problem: Problem, path: str) -> set[str]:
    """Those that label the checkpoint's states, and that the run must therefore go on with."""
    now = symmetries(problem.hamiltonian)
    if saved.symmetries:
        used = {name: charge for name, charge in saved.symmetries.items() if charge.get("used")}
        is_same = all(
            name in now and all(charge.get(key) == now[name][key] for key in ("values", "modulus"))
            for name, charge in used.items()
        )
    else:  # release 1.0.0 lists none, and knew only these
        used = {name: charge for name, charge in now.items() if name in USUAL and charge["used"]}
        is_same = not now or saved.site_kind == problem.hamiltonian.naming.kind
    if not is_same:
        raise InputError(
            f"{path} is the checkpoint of another problem (the sites differ); "
            "delete it, or name another checkpoint"
        )
    return set(used)
