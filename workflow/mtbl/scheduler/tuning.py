"""What the scheduler assumes about convergence. Energies are in units of the local terms."""

from dataclasses import dataclass

import numpy as np

from mtbl.scheduler.candidate import Stall


@dataclass(frozen=True)
class Convergence:
    """How an energy and a variance fall with more updates and a larger bond."""

    gains_to_come: float = 5
    """What all further updates may gain, over the latest gain: a geometric series of ratio 5/6."""
    worst_error: float = 5
    """A generous bound on the energy error from truncation, over the variance that it causes."""
    rough_bond: int = 16
    """Up to here an excited state of a long chain can stall as far above its level as its spread,
    the root of its variance."""
    rough_variance: float = 1e-3
    """A state with a larger variance is not yet near any one level."""
    below_rounding: Stall = Stall(4, fall=0.7)  # noqa: RUF009, it is frozen
    """The further test for a state whose gains are lost in the rounding of its energy."""
    variance_power: int = 5
    """The variance of a critical chain falls about as this power of the bond."""
    least_growth: float = 1.2
    most_growth: float = 2.0
    """The factors by which a bond may grow at one time. A smaller step is not worth its updates,
    and a larger one may overshoot, at a cost that is cubic in the bond."""
    like_bonds: float = 1.5
    """Bonds within this factor grow together. Latecomers catch up first, as most drop out."""

    def next_bond(self, bond: int, variance: float, tol: float) -> int:
        """One step towards the bond at which the variance should meet `tol`, with 5% to spare."""
        if variance <= tol:
            return bond
        needed = 1.05 * (variance / tol) ** (1 / self.variance_power)
        factor = float(np.clip(needed, self.least_growth, self.most_growth))
        return max(bond + 1, round(bond * factor))


CONVERGENCE = Convergence()
