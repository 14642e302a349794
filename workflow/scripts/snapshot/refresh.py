"""Replace the snapshot by the given records and their histories."""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from records.dataset import KINDS, Dataset
from records.request import read_request
from tables.formats import Table


def provenance(data: Dataset) -> dict[str, Any]:
    """Who made what: each distinct commit, software and hardware, with its jobs."""
    origins: dict[str, dict[str, Any]] = {}
    for kind, name in sorted(data.paths):
        record = data.record(kind, name)
        job = record["provenance"]
        origin = {key: job.pop(key) for key in ("commit", "versions", "hardware")}
        job["seed"] = record["settings"].get("solver", {}).get("seed")
        origins.setdefault(json.dumps(origin), origin | {"jobs": {}})["jobs"][f"{kind}/{name}"] = (
            job
        )
    return {"origins": list(origins.values())}


def summary(data: Dataset) -> str:
    groups = defaultdict(list)
    for kind, name in data.paths:
        job = data.record(kind, name)["provenance"]
        where = f"stored {kind}" if data.is_stored(name, kind) else kind
        groups[where, str(job["commit"]), job["hardware"]].append(job)
    rows = [
        [
            *origin,
            str(len(jobs)),
            f"{sum(job['cpu_seconds'] for job in jobs) / 60:.1f}",
            str(max(job["peak_mb"] for job in jobs)),
        ]
        for origin, jobs in groups.items()
    ]
    header = ["data", "commit", "hardware", "jobs", "CPU minutes", "largest job (MB)"]
    caption = (
        "Written by make snapshot. Each job has one thread; of a resumed job, only the last part's "
        "time is counted. provenance.json has every job, with the versions of its packages."
    )
    return f"# Where the committed data come from\n\n{Table(header, rows, caption).markdown()}\n"


def unnamed(data: Dataset) -> list[Path]:
    """The records whose code is that of no commit."""
    commits = {path: data.record(*key)["provenance"]["commit"] for key, path in data.paths.items()}
    return [path for path, commit in commits.items() if not commit or commit.endswith("+changes")]


def without_outdated_repeats(data: Dataset) -> Dataset:
    return Dataset(
        path for (kind, name), path in data.paths.items() if kind != "seeds" or data.is_repeat(name)
    )


def refresh(data: Dataset, snapshot: Path) -> None:
    # Everything is read first: some of it may be the snapshot's own, and a failure loses nothing.
    contents = {
        snapshot / kind / file.name: file.read_bytes()
        for (kind, name), record in data.paths.items()
        for file in (record, record.with_suffix(".csv"))
        if file.exists() and not data.is_stored(name, kind)
    }
    contents[snapshot / "provenance.json"] = json.dumps(provenance(data), indent=1).encode() + b"\n"
    contents[snapshot / "README.md"] = summary(data).encode()
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    for kind in KINDS:
        for outdated in set((snapshot / kind).glob("*")) - contents.keys():
            outdated.unlink()
    print(f"Wrote {len(contents)} files to {snapshot}.")


if __name__ == "__main__":
    request = read_request()
    current = without_outdated_repeats(request.data)
    if request.scale != "smoke" and (refused := unnamed(current)):
        sys.exit(
            "error: the snapshot takes only results of a clean commit, and these are not. Commit "
            f"your changes, delete these files and make them again: {' '.join(map(str, refused))}"
        )
    refresh(current, request.outputs[0])
