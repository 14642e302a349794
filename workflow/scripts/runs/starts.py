"""Given start states for a short chain, which are the same on every backend."""

from typing import Any

import numpy as np
from quimb.tensor import MatrixProductState

from mtbl import exact


def given_states(settings: dict[str, Any]) -> list[MatrixProductState] | None:
    """Gaussian vectors with the charges of `v0.sector`, cut to the bond by SVD.

    Their tensors are dense, so nothing holds a run in that sector.
    """
    if not (start := settings.get("v0")):
        return None
    H, solver = getattr(exact, settings["model"])(**settings["parameters"]), settings["solver"]
    vectors = np.random.default_rng(solver["seed"]).normal(size=(start["states"], H.d**H.L))
    for name, value in start.get("sector", {}).items():
        vectors *= H.charges[name] == value
    cut = {"max_bond": solver["max_bond"], "cutoff": 0.0}
    return [MatrixProductState.from_dense(vector, H.d, **cut) for vector in vectors]
