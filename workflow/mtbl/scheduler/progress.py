"""All that a run carries from one step to the next."""

from dataclasses import dataclass, field

from mtbl.krylov.basis import Basis
from mtbl.mps.state import State
from mtbl.scheduler.candidate import Candidate, Pool

RUNNING = "running"
"""The `stop_reason` of a run that has not ended."""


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
    stop_reason: str = RUNNING
    lanczos: dict[int, Basis[State]] = field(default_factory=dict)
    """For PLM and TRL, the Krylov vectors from which each sector's recurrence goes on."""
    search: SearchRecord = field(default_factory=SearchRecord)
