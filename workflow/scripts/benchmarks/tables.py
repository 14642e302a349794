"""The records of the timings, as one table for the races and one for each study."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.entries import ENTRIES, STUDIES

Row = dict[str, Any]
Tables = dict[str, list[Row]]


def read(paths: Iterable[str]) -> list[dict[str, Any]]:
    return [json.loads(Path(path).read_text(encoding="utf-8")) for path in paths]


def gathered(records: list[dict[str, Any]]) -> Tables:
    tables: Tables = {name: [] for name in ("races", *STUDIES)}
    for record in records:
        name = record["settings"]["name"]
        if name == "building":  # it has one row, so the job's peak is that row's
            record["rows"][0]["megabytes"] = record["provenance"]["peak_mb"]
        tables[name if name in STUDIES else "races"] += record["rows"]
    return tables | {"races": list(_with_errors(tables["races"], tables["levels"]))}


def _with_errors(races: list[Row], levels: list[Row]) -> Iterator[Row]:
    """A setting's error is the median, over its seeds, of the largest among the levels."""
    for row in races:
        problem = ENTRIES[row["entry"]].problem
        if exact := [float(level["energy"]) for level in levels if level["problem"] == problem]:
            errors = np.abs(np.array(row["energies"]) - exact).max(axis=1)
            yield {key: row[key] for key in row if key != "energies"} | {"error": np.median(errors)}
