"""What a solver returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mtbl.analysis import entanglement, observables, table
from mtbl.record import Record
from mtbl.storage import results

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False)
class Result(Record):
    """Eigenstates in ascending energy, with how they were found."""

    def local(self, operator: observables.Operator) -> np.ndarray:
        """<operator_i>, of shape (k, L). Give a name such as "Sz", "n" or "n_up", or a matrix."""
        return np.array([observables.local(s, self.site_kind, operator) for s in self.states])

    def correlations(
        self, a: observables.Operator, b: observables.Operator, site: int | None = None
    ) -> np.ndarray:
        """<a_i b_j>, of shape (k, L, L), or (k, L) for i = `site` alone, which is L times faster.

        Named fermion operators get their Jordan-Wigner strings. <a_i><b_j> is not subtracted.
        """
        kind = self.site_kind
        return np.array([observables.correlations(s, kind, a, b, site) for s in self.states])

    def entanglement(self) -> np.ndarray:
        """The von Neumann entropy in nats across each cut, of shape (k, L - 1)."""
        return np.array([entanglement.entropies(state) for state in self.states])

    def table(self) -> str:
        """Energies, gaps, variances, charges and bonds, then how the run ended."""
        return table.as_text(self)

    def plot(
        self,
        local: str | None = None,
        correlation: Sequence[str] | None = None,
        site: int | None = None,
        states: Sequence[int] | None = None,
    ) -> Figure:
        """Convergence, a local observable, the correlation of a pair from `site`, and entanglement.

        The defaults are operators that suit the sites, the middle site and the first eight states.
        """
        from matplotlib import pyplot

        from mtbl.analysis.plot import draw

        figure = pyplot.figure()
        try:
            draw(figure, self, local, correlation, site, states)
        except BaseException:
            pyplot.close(figure)
            raise
        return figure

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Write to an HDF5 file, atomically; `mtbl.load` reads it back."""
        results.save(self, path, overwrite=overwrite)

    def __repr__(self) -> str:
        return self.table()

    def _repr_html_(self) -> str:
        return table.as_html(self)


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result, or the states so far from a checkpoint. Nothing in the file is run."""
    return Result(**vars(results.load_record(path)))
