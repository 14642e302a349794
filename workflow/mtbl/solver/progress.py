"""All that a run carries from one step to the next, and its form in a checkpoint."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block
from mtbl.krylov.target import Lowest
from mtbl.mps.state import State
from mtbl.solver.track import Track
from mtbl.sweeps.candidate import Candidate
from mtbl.sweeps.refine import Pool
from mtbl.tensors.chain import Packed


@dataclass(frozen=True)
class Level:
    state: State
    energy: float
    variance: float
    ritz_value: float = np.nan


@dataclass(frozen=True)
class Verification:
    """What the search for missing levels has done."""

    levels: list[Level] = field(default_factory=list)
    """The k lowest at its latest round."""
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

    phase: str = ""
    """Of the step that made it."""
    levels: list[Level] = field(default_factory=list)
    """The most wanted first; guards follow the first k."""
    iteration: int = 0
    products: int = 0
    stop_reason: str = "running"
    pool: Pool = field(default_factory=dict)
    """The candidates of the sweeps."""
    blocks: dict[int, Block[State]] = field(default_factory=dict)
    """The Ritz vectors of each sector; empty while sweeps have the turn."""
    lanczos: dict[int, Basis[State]] = field(default_factory=dict)
    """Where the recurrence of PLM or TRL goes on from."""
    bond: int = 0
    """The cap on Krylov vectors."""
    trail: list[np.ndarray] = field(default_factory=list)
    """The k energies and variances after each Krylov step at this bond."""
    tracks: dict[int, Track] = field(default_factory=dict)
    """The sectors of adaptive MTBL."""
    verification: Verification = field(default_factory=Verification)


def block_levels(block: Block[State]) -> list[Level]:
    columns = (block.basis.vectors, block.energies, block.variances, block.ritz_values)
    return [Level(*row) for row in zip(*columns, strict=True)]


def ranked(levels: list[Level], target: Lowest) -> list[Level]:
    energies, variances = np.array([(level.energy, level.variance) for level in levels]).T
    return [levels[i] for i in np.argsort(target.rank(energies, variances), kind="stable")]


_RECORDS = {
    kind.__name__: kind for kind in (Progress, Level, Candidate, Block, Basis, Track, Verification)
}


def to_tree(progress: Progress) -> dict[str, Any]:
    """Plain containers and arrays, with each state stored once."""
    states: dict[State, int] = {}

    def encode(value: Any) -> Any:
        if isinstance(value, State):
            return {"record": "State", "index": states.setdefault(value, len(states))}
        if type(value) in _RECORDS.values():
            content = {f.name: encode(getattr(value, f.name)) for f in fields(value)}
            return {"record": type(value).__name__, **content}
        if isinstance(value, dict):
            return {"record": "dict", "items": [[key, encode(v)] for key, v in value.items()]}
        if isinstance(value, list):
            return [encode(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    return {"progress": encode(progress), "states": [list(state.packed) for state in states]}


def from_tree(tree: dict[str, Any]) -> Progress:
    states = [State.from_packed(Packed(*arrays)) for arrays in tree["states"]]

    def decode(value: Any) -> Any:
        if isinstance(value, list):
            return [decode(item) for item in value]
        if not isinstance(value, dict):
            return value
        if value["record"] == "State":
            return states[value["index"]]
        if value["record"] == "dict":
            return {key: decode(item) for key, item in value["items"]}
        content = {name: decode(item) for name, item in value.items() if name != "record"}
        return _RECORDS[value["record"]](**content)

    return decode(tree["progress"])
