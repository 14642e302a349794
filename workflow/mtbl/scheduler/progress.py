"""All that a run carries from one step to the next."""

from dataclasses import dataclass, field, replace

from mtbl.krylov.basis import Basis
from mtbl.mps.state import State
from mtbl.scheduler.candidate import Candidate, Pool

RUNNING = "running"
"""The `stop_reason` of a run that has not ended."""


@dataclass(frozen=True)
class LandscapeRecord:
    """What the global stage has done."""

    levels: list[Candidate] = field(default_factory=list)
    """The k wanted states before the latest rivals joined, unless those were the first."""
    starts: int = 0
    needed: int = 0
    """The starts after which it may end."""
    minima: int = 0
    """The starts that ended away from every known state."""
    is_rugged: bool = False
    """Whether the levels may lie in different valleys, each with excitations of its own."""
    is_glass: bool = False
    """Whether H is nearly classical, and searches for its lowest basis states disagree."""
    exact: list[float] = field(default_factory=list)
    """The lowest levels, if H is classical and they have been proved."""


@dataclass(frozen=True)
class SearchRecord:
    """What the search for missing levels has done."""

    levels: list[Candidate] = field(default_factory=list)
    """The k wanted states at its latest round."""
    rounds: int = 0
    spaces: int = 0
    bond: int = 0
    found: int = 0
    is_undecided: bool = False
    is_missing: bool = False
    """Whether it has proof of a level that the run has not made one of the k."""
    landscape: LandscapeRecord = field(default_factory=LandscapeRecord)
    is_proved: bool = False
    """Whether the levels at a shift are known exactly, and the run has them."""
    expected: float = 0.0
    """If nothing could be searched, about how many levels lie among those returned."""

    @property
    def outdated(self) -> "SearchRecord":
        """The record once other levels are wanted than were searched."""
        return replace(self, levels=[], rounds=0)


@dataclass(frozen=True)
class RouteRecord:
    """How a run makes its way to levels inside the spectrum."""

    name: str = ""
    sign: int = 1
    """-1 if the pool holds states of -H, since the levels lie nearer the top of the spectrum."""
    rank: int = 0
    """The lowest levels that are computed, or that are thought to lie below the request."""
    density: list[float] = field(default_factory=list)
    """The fields of an `interior.Density`."""
    wanted: int | None = None
    """How many levels a window holds so far."""
    tried: list[list[float]] = field(default_factory=list)
    """For each start that has been followed, what its route needs to remember."""


@dataclass(frozen=True)
class SpinRecord:
    """How far a run has come that solves for whole spin multiplets."""

    is_used: bool = False
    lift: float = 0.0
    """The weight of S- S+ in the pool's energies."""
    guards: list[Candidate] | None = None
    """The levels beyond the wanted, once the pool holds the members and no more multiplets."""


@dataclass(frozen=True)
class Progress:
    """A step makes a new one from the last, so that one can be saved while the next is computed."""

    pool: Pool = field(default_factory=dict)
    """The candidates that the next step works on."""
    levels: list[Candidate] = field(default_factory=list)
    """The candidates as the latest step left them: the k wanted first, and then the guards."""
    phase: str = ""
    """The kind of the latest step, as in `Step.phase`."""
    stage: int = 0
    """Which of the run's updates has the turn."""
    iteration: int = 0
    products: int = 0
    filter_products: int = 0
    stop_reason: str = RUNNING
    lanczos: dict[int, Basis[State]] = field(default_factory=dict)
    """For PLM and TRL, the Krylov vectors from which each sector's recurrence goes on."""
    search: SearchRecord = field(default_factory=SearchRecord)
    route: RouteRecord = field(default_factory=RouteRecord)
    spin: SpinRecord = field(default_factory=SpinRecord)

    def within(self, max_iter: int) -> "Progress":
        """The progress, ended if it has used up its iterations."""
        is_too_long = self.stop_reason == RUNNING and self.iteration >= max_iter
        return replace(self, stop_reason="max_iter") if is_too_long else self
