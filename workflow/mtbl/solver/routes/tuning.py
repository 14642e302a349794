"""Which route a request takes, and how far each goes. Energies are in units of the local terms."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RouteTuning:
    tiny: int = 5000
    """So few states are diagonalised sooner than a ground state is found."""
    few_below: int = 24
    """Up to here, computing all levels below the request is the quickest way."""
    most_below: int = 400
    """Beyond, that takes hours."""
    many: int = 50
    """From so many of the lowest levels on, a search in tangent spaces costs more than all else."""
    followed: int = 150
    """From so many on, the penalties on all lower levels cost more than following each does."""
    basis_rounds: int = 4
    """If the basis still offers starts after so many rounds of sweeps from it, it is no guide."""
    most_levels: int = 300
    """The levels that a window may hold, unless k is larger."""
    clear_excess: float = 10
    """A window is refused at once if the estimate exceeds its limit by this factor."""
    survey_bond: int = 12
    survey_tol: float = 1e-4
    """Enough to count levels."""
    first_rank: int = 8
    """The levels of the first survey; each further one has twice as many."""
    steepest: float = 3
    """The number of levels is extrapolated as at most this power of the energy."""
    batch: int = 4
    """The states that one step follows, side by side."""
    resolvable: float = 1e-6
    """Shift-and-invert cannot part levels of a smaller spacing: its pole lies further off."""
    on_the_shift: float = 1e-8
    """Levels that span no more than this are at the shift itself, so none can be nearer."""


@dataclass(frozen=True)
class BasisTuning:
    """The route through a truncated basis."""

    least_share: float = 0.9
    """Of H's variance that its diagonal must hold, unless all sites are oscillators or bosons."""
    least_weight: float = 0.5
    """That the ground state must have on one basis state."""
    most_below: int = 3000
    per_level: int = 8
    """The basis states for each one below the request: they reach about a third higher."""
    sizes: tuple[int, int] = (3000, 24_000)
    least_reach: float = 1.2
    """The least excitation of the last of those, over the kth's, if the k lowest are wanted."""
    start_bond: int = 32
    start_cut: float = 1e-4
    """A start is cut so finely that its variance tells of the basis alone."""
    apart: int = 12
    """Of many waiting starts, a step follows one in so many."""
    rival: float = 0.1
    """A state found is avoided if a start has this weight in it. Rayleigh-Ritz mends less."""
    band: int = 10
    """A level is checked for mixing with so many below it."""
    leeway: float = 2.5
    """The factor by which a level may lie further below its start than any has so far."""
    most_astray: int = 16
    """If more starts than this, beyond half of all, lose their way, the basis is a poor guide."""
    explained: float = 0.8
    """The mean weight that the wanted states must have in as many starts."""
    covered: float = 0.5
    """With more of its weight in the states found, a start has nothing new to lead to."""


@dataclass(frozen=True)
class SampleTuning:
    draws: int = 256
    """The basis states that are drawn, of which the nearest in energy are taken."""
    beam: int = 256
    choices: int = 4
    """So many are followed to a small bond, and the nearest of those to the end."""
    rough_bond: int = 6
    rough_tol: float = 1e-3
    tries: int = 4
    """The starts for each wanted state, after which the run ends."""


ROUTES, BASIS, SAMPLE = RouteTuning(), BasisTuning(), SampleTuning()
