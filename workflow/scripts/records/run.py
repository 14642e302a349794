"""One solver run, with its errors against the exact levels."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from records import protocol

ROUNDING = 1e-16
"""Relative errors are clipped here, so that an exact hit has a logarithm."""
DEGENERATE = 1e-9
"""Exact energies that are closer belong to one level."""
AS_ACCURATE = 3
"""The factor that claims.yaml allows between two errors that count as equal."""


class Run:
    """Arrays of the history are indexed by step, or by step and state."""

    def __init__(self, name: str, record: dict[str, Any], history: Path, reference: dict[str, Any]):
        self.name, self.record, self.reference = name, record, reference
        self.settings: dict[str, Any] = record["settings"]
        self.solver: dict[str, Any] = self.settings["solver"]
        with history.open(newline="", encoding="utf-8") as file:
            self._rows = list(csv.DictReader(file))
        self.k = len(record["energies"])
        self.phases = np.array([row["phase"] for row in self._rows[:: self.k]])
        self.iterations, self.products, self.seconds, self.bonds = (
            self.column(name)[:, 0] for name in ("iteration", "products", "seconds", "bond")
        )
        self.energies, self.variances = self.column("energy"), self.column("variance")
        self.locked = self.column("locked").astype(bool)
        self.levels = self._wanted_levels()
        self.exact = np.array(reference["energies"])[self.levels]
        self.errors = self._relative(self.energies)
        # Truncation can reorder the states, but the nth Ritz value bounds the nth level.
        self.ritz_errors = self._relative(np.sort(self.column("ritz_value")))
        self.final_energies = np.array(record["energies"], dtype=float)
        self.final_variances = np.array(record["variances"], dtype=float)
        self.final_errors = self._relative(self.final_energies)

    @property
    def followed_variances(self) -> np.ndarray:
        """Each final state's, since it came within half a gap of its final energy; NaN before.

        A run with charges first solves other sectors, whose states hold its places meanwhile.
        """
        gaps = np.diff(self.exact)
        reach = gaps[gaps > DEGENERATE].min(initial=np.inf) / 2
        distances = abs(self.energies[:, None, :] - self.energies[-1, :, None])
        variances = np.take_along_axis(self.variances, distances.argmin(axis=2), axis=1)
        return np.where(_from_then_on(distances.min(axis=2) < reach), variances, np.nan)

    def column(self, name: str) -> np.ndarray:
        return np.array([float(row[name] or "nan") for row in self._rows]).reshape(-1, self.k)

    def optimum(self, end: str) -> np.ndarray:
        """The "low" or "high" end of each state's optimal relative error, over its level."""
        return np.maximum(np.array(self.reference["optimal"][end])[self.levels], ROUNDING)

    @property
    def departures(self) -> list[str]:
        """Where the run leaves the paper's protocol."""
        return protocol.departures(self.solver)

    @property
    def filter_share(self) -> float:
        return float(self.record.get("filter_products", 0) / self.record["products"])

    @property
    def dmrg_errors(self) -> np.ndarray:
        """Of DMRG at the same bond."""
        return self._relative(np.array(self.record["dmrg_energies"]))

    def first_at_goal(self) -> int | None:
        """The step from which `tol` is met; without one, the first as accurate as DMRG."""
        if "tol" in self.solver:
            reached = _from_then_on(self.variances <= self.solver["tol"])
        else:
            reached = self.errors <= AS_ACCURATE * self.dmrg_errors.max()
        return next(iter(np.flatnonzero(reached.all(axis=1)).tolist()), None)

    def _wanted_levels(self) -> np.ndarray:
        energies = np.array(self.reference["energies"])
        sigma = self.solver.get("sigma")
        distance = energies - (energies[0] if sigma is None else sigma)
        side = {"above": distance >= 0, "below": distance <= 0}.get(self.solver.get("which", ""))
        order = np.argsort(abs(distance), kind="stable")
        levels = np.sort((order if side is None else order[side[order]])[: self.k])
        if len(levels) < self.k:
            raise ValueError(
                f"{self.name} needs more exact levels: raise "
                f"systems.{self.settings['system']}.reference.levels"
            )
        return levels

    def _relative(self, energies: np.ndarray) -> np.ndarray:
        return np.maximum(abs(energies - self.exact) / abs(self.exact), ROUNDING)


def _from_then_on(holds: np.ndarray) -> np.ndarray:
    """Whether it holds at a step and at all later ones."""
    return np.logical_and.accumulate(holds[::-1])[::-1]


def geometric_mean(errors: np.ndarray) -> np.ndarray:
    """Over the states."""
    return np.exp(np.mean(np.log(errors), axis=-1))


def parallelism(run: Run) -> float:
    """The paper's rho: the root mean square of the off-diagonal overlaps of the residuals."""
    overlaps = np.array(run.record["residual_overlaps"])
    return float(np.sqrt(np.mean(overlaps[~np.eye(run.k, dtype=bool)] ** 2)))
