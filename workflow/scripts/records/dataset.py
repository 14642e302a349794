"""The records of data/runs or data/snapshot, and of data/stored, which have the same layout."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from records.run import Run
from settings.catalogue import TWIN, matching

KINDS = ("references", "findings", "solver", "studies", "seeds", "literal")
STORED = "stored"


class NotRun(Exception):
    """The data that was asked for does not exist; the message says which."""


class Dataset:
    def __init__(self, files: Iterable[Path], repeat: int = 0, on_quimb: bool = False) -> None:
        """With `repeat` a result is that repeat of it, and `on_quimb` its twin on that backend."""
        self.paths = {
            (file.parent.name, file.stem): file for file in files if file.suffix == ".json"
        }
        self.repeat, self.on_quimb = repeat, on_quimb
        self._runs: dict[str, Run] = {}

    @classmethod
    def from_folder(cls, folder: Path) -> Dataset:
        """With the stored results that lie beside the folder."""
        folders = [root / kind for root in (folder, folder.parent / STORED) for kind in KINDS]
        return cls(file for path in folders for file in sorted(path.glob("*.json")))

    def is_stored(self, name: str, kind: str = "solver") -> bool:
        """Whether this result is one that only the scale full computes."""
        return (kind, name) in self.paths and self.paths[kind, name].parents[1].name == STORED

    def names(self, kind: str) -> list[str]:
        return [name for its_kind, name in self.paths if its_kind == kind]

    def record(self, kind: str, name: str) -> dict[str, Any]:
        if (kind, name) not in self.paths:
            raise NotRun(f"There is no {kind}/{name}.")
        return dict(json.loads(self.paths[kind, name].read_bytes()))

    def run(self, name: str) -> Run:
        if name not in self._runs:
            key = self._key("solver", name)
            record = self.record(*key)
            reference = self.record("references", record["settings"]["system"])
            self._runs[name] = Run(name, record, self.paths[key].with_suffix(".csv"), reference)
        return self._runs[name]

    def study(self, name: str) -> dict[str, Any]:
        return self.record(*self._key("studies", name))

    def kind_of(self, name: str) -> str:
        return "studies" if name in self.names("studies") else "solver"

    def runs(self, patterns: Iterable[str]) -> list[Run]:
        """Those that exist; * matches any ending."""
        return [self.run(name) for name in matching(patterns, self.names("solver"))]

    def is_repeat(self, name: str) -> bool:
        """Whether seeds/NAME.N differs from the run or study NAME in nothing but its seed."""
        first = name.rpartition(".")[0]
        key = self.kind_of(first), first
        return key in self.paths and (
            _problem(self.record("seeds", name)) == _problem(self.record(*key))
        )

    def twins(self) -> Dataset:
        return Dataset(self.paths.values(), on_quimb=True)

    def repeats(self) -> list[Dataset]:
        """The same data with each further seed."""
        numbers = sorted(
            {int(name.rpartition(".")[2]) for name in filter(self.is_repeat, self.names("seeds"))}
        )
        return [Dataset(self.paths.values(), number) for number in numbers]

    def origin(self, kind: str) -> str:
        """A label for the optional kinds, which may be older than the rest."""
        paths = [path for (its_kind, _), path in self.paths.items() if its_kind == kind]
        kept = any(path.parents[1].name == "snapshot" for path in paths)
        return "from the snapshot, not rerun" if kept else "computed in this folder"

    def _key(self, kind: str, name: str) -> tuple[str, str]:
        if not self.repeat:
            return kind, TWIN * self.on_quimb + name
        key = "seeds", f"{name}.{self.repeat}"
        if key in self.paths and not self.is_repeat(key[1]):
            raise NotRun(f"The repeats of {name} had other settings.")
        return key


def _problem(record: dict[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = record["settings"]
    return settings | {"seed": None, "solver": settings["solver"] | {"seed": None}}
