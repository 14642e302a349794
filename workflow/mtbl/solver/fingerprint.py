"""What ties a checkpoint to its problem."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict

import quimb.tensor as qtn

from mtbl.mps.convert import mpo_arrays, mps_arrays
from mtbl.solver.options import Options

ALWAYS_HASHED = frozenset(
    {"k", "max_bond", "method", "sigma", "which", "sector", "tol", "seed", "symmetry"}
    | {"truncation", "compression", "block", "steps", "start_steps", "max_iter", "sweep_bond"}
    | {"stop_on_stagnation", "lock", "orthogonalise", "restart_from", "purify", "bundle_site"}
)
"""The options of release 1.0.0. Others count only off their default, so older checkpoints fit."""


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
