"""One entry in the history of a run."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Step:
    """The k best states after one step of a solver, in ascending energy.

    Each array has k entries, NaN where there is no state or no such quantity yet.
    """

    phase: str
    """What the step was: "sweep", "plm", "trl", "mtbl", "bundled-dmrg" or "mtu"; inside the
    spectrum also "survey", "exact" or "follow"."""
    iteration: int
    """Iterations so far: Krylov vectors (PLM, TRL), block steps (MTBL) and rounds of sweeps."""
    products: int
    """MPO-MPS products so far, residuals included; with a shift, linear solves."""
    seconds: float
    bond: int
    energies: np.ndarray
    """<H> of the truncated states."""
    variances: np.ndarray
    ritz_values: np.ndarray
    """The energies of the untruncated sums of Krylov vectors, which the solver never holds."""
    locked: np.ndarray
    extras: dict[str, np.ndarray] = field(default_factory=dict)
    """What the observer returned for this step."""
