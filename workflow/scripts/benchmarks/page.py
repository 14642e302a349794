"""Gather the timings into CSV files and a page: python -m benchmarks.page FOLDER PAGE RECORD..."""

import csv
import json
import math
import sys
from collections.abc import Iterable
from pathlib import Path
from string import Template
from typing import Any

from benchmarks.entries import ENTRIES, STUDIES
from benchmarks.problems import PROBLEMS, Problem
from benchmarks.targets import Row, median_seconds, targets


def main(folder: str, page: str, *paths: str) -> None:
    records = [json.loads(Path(path).read_text(encoding="utf-8")) for path in paths]
    tables: dict[str, list[Row]] = {name: [] for name in ("races", *STUDIES)}
    for record in records:
        name = record["settings"]["name"]
        if name == "building":  # it has one row, so the job's peak is that row's
            record["rows"][0]["megabytes"] = record["provenance"]["peak_mb"]
        tables[name if name in STUDIES else "races"] += record["rows"]
    tables["targets"] = list(targets(tables))
    tables["provenance"] = [_provenance(record) for record in records]
    for name, rows in tables.items():
        _write_csv(Path(folder, f"{name}.csv"), rows)

    size = records[0]["settings"]["size"]
    fields = {name: _markdown(tables[name]) for name in ("targets", *STUDIES)}
    for name, problem in PROBLEMS[size].items():
        fields[name] = f"{_described(problem)}\n\n{_markdown(_race(tables['races'], name))}"
    fields["machine"] = _machine(tables["provenance"])
    fields["notice"] = (
        "" if size == "full" else "**Shrunken systems: the verdicts mean nothing.**\n\n"
    )
    template = Template(Path(__file__).with_name("page.md").read_text(encoding="utf-8"))
    Path(page).write_text(template.substitute(fields), encoding="utf-8")


def _provenance(record: dict[str, Any]) -> Row:
    origin = record["provenance"]
    versions = origin["versions"] | {name: v for name, v in record["peers"].items() if v}
    return {
        "benchmark": record["settings"]["name"],
        **{key: origin[key] for key in ("commit", "finished", "hardware", "cpu_seconds")},
        "versions": ", ".join(f"{name} {version}" for name, version in versions.items()),
    }


def _machine(provenance: list[Row]) -> str:
    def distinct(key: str) -> str:
        return "; ".join(dict.fromkeys(row[key] for row in provenance))

    minutes = sum(row["cpu_seconds"] for row in provenance) / 60
    hardware, versions = distinct("hardware"), distinct("versions")
    return f"Measured in {minutes:.0f} CPU minutes on {hardware}, with {versions}."


def _described(problem: Problem) -> str:
    couplings = ", ".join(f"{name}={value}" for name, value in problem.parameters.items())
    sectors = problem.distinct_sectors
    where = f" with Sz={sectors[0]['Sz']}" if len(sectors) == 1 else ""
    variance = f", variance {problem.variance:g}" if math.isfinite(problem.variance) else ""
    return (
        f"L={problem.L}, {couplings}, M={problem.max_bond}: the {problem.k} lowest states{where}, "
        f"to relative energy error {problem.error:g}{variance}."
    )


def _race(races: list[Row], problem: str) -> Iterable[Row]:
    for name, entry in ENTRIES.items():
        if entry.problem != problem:
            continue
        median = median_seconds(races, name)
        if math.isnan(median):
            yield {"solver": entry.label, "seconds": "not installed"}
            continue
        runs = [row for row in races if row["entry"] == name]
        times = sorted(row["seconds"] for row in runs)
        yield {
            "solver": entry.label,
            "seconds": median if math.isfinite(median) else "not reached",
            "range": " to ".join(dict.fromkeys(map(_cell, (times[0], times[-1])))),
            "reached": f"{sum(row['status'] == 'reached' for row in runs)} of {len(runs)}",
            # A record holds null for infinity.
            **{
                key: max(math.inf if row[key] is None else row[key] for row in runs)
                for key in ("error", "variance", "bond")
            },
        }


def _columns(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))


def _cell(value: Any, digits: int = 3) -> str:
    return (
        "" if value is None else f"{value:.{digits}g}" if isinstance(value, float) else str(value)
    )


def _markdown(given: Iterable[Row]) -> str:
    rows = list(given)
    columns = _columns(rows)
    lines = [[column.replace("_", " ") for column in columns], ["---"] * len(columns)]
    lines += [[_cell(row.get(column)) for column in columns] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _write_csv(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, _columns(rows), lineterminator="\n")
        writer.writeheader()
        writer.writerows({key: _cell(value, 6) for key, value in row.items()} for row in rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
