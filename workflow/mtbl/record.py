"""The data of a result. Analysis and storage work on it, and `Result` offers them as methods."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.history import Step

if TYPE_CHECKING:
    from quimb.tensor import MatrixProductState


@dataclass(eq=False)
class Record:
    energies: np.ndarray
    """<H> of each returned state."""
    states: list[MatrixProductState]
    variances: np.ndarray
    converged: bool
    stop_reason: str
    """"tolerance", "stagnation" or "max_iter"; "running" in a checkpoint."""
    charges: list[dict[str, float]]
    """For each state, the conserved charges that it has a definite value of."""
    products: int
    history: list[Step]
    parameters: dict[str, Any]
    """The solver's arguments, seed included, as plain JSON values."""
    versions: dict[str, str]
    warnings: list[str]
    site_kind: str
    """"spin", "fermion" or "hubbard": what the basis states of a site mean."""
    sites: list[Any] = field(default_factory=list)
    """One of `mtbl.sites` for each site; if none are given, those that `site_kind` names."""
    sites_guessed: bool = False
    """Whether the sites' kinds were taken from their dimensions, for want of a name."""
    symmetries: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The charges that H conserves, by name. Each has a `modulus` (n for Z_n, None for U(1)), its
    `values` on each site's basis states, and an `origin`: "sites", "declared" or "found"."""

    @property
    def gaps(self) -> np.ndarray:
        """Each energy above the lowest returned one."""
        return self.energies - self.energies[:1]

    @property
    def bonds(self) -> list[int]:
        """The largest bond dimension of each state."""
        return [int(state.max_bond() or 1) for state in self.states]
