"""Gather the timings into CSV files and a page: python -m benchmarks.page FOLDER PAGE RECORD..."""

import csv
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from string import Template
from typing import Any

from benchmarks import plots, targets
from benchmarks.entries import STUDIES
from benchmarks.problems import PROBLEMS
from benchmarks.tables import Row, Tables, gathered, read

STORED_DIGITS = 6


def main(folder: str, page: str, *paths: str) -> None:
    records = read(paths)
    tables = gathered(records) | {"provenance": [provenance(record) for record in records]}
    write(folder, page, tables, records[0]["settings"]["size"])


def stored(folder: str) -> Tables:
    """The tables of an earlier `write`. One that has not been measured is empty."""
    return {
        name: _read_csv(Path(folder, f"{name}.csv")) for name in ("races", *STUDIES, "provenance")
    }


def write(folder: str, page: str, tables: Tables, size: str) -> None:
    tables["block2"] = list(targets.against_block2(tables, PROBLEMS[size]))
    tables["spins"] = list(targets.with_spins(tables, PROBLEMS[size]))
    tables["targets"] = list(targets.others(tables))
    for name, rows in tables.items():
        _write_csv(Path(folder, f"{name}.csv"), rows)
    pictures = Path(page).with_name("figures")
    pictures.mkdir(exist_ok=True)
    plots.time_against_error(pictures / "races.png", tables["races"], PROBLEMS[size])
    plots.cost(pictures / "cost.png", tables["cost"])

    fields = {name: _markdown(rows) if rows else "Not measured." for name, rows in tables.items()}
    fields["machine"] = _machine(tables["provenance"])
    fields["numerics"] = _best_savings(tables["numerics"]) or "not measured"
    fields["notice"] = (
        "" if size == "full" else "**Shrunken systems: the verdicts mean nothing.**\n\n"
    )
    template = Template(Path(__file__).with_name("page.md").read_text(encoding="utf-8"))
    Path(page).write_text(template.substitute(fields), encoding="utf-8")


def provenance(record: dict[str, Any]) -> Row:
    origin = record["provenance"]
    versions = origin["versions"] | {name: v for name, v in record["peers"].items() if v}
    return {
        "benchmark": record["settings"]["name"],
        **{key: origin[key] for key in ("commit", "finished", "hardware")},
        "cpu_seconds": round(origin["cpu_seconds"] + record.get("subprocess_seconds", 0), 1),
        "versions": ", ".join(f"{name} {version}" for name, version in versions.items()),
    }


def _machine(provenance: list[Row]) -> str:
    """A sentence for each machine and release. All but the first name their benchmarks."""
    groups = dict[tuple[str, str], list[str]]()
    for row in provenance:
        [release] = [name for name in row["versions"].split(", ") if name.startswith("mtbl ")]
        processor = row["hardware"].split(", ")[0]
        groups.setdefault((release, processor), []).append(f"`{row['benchmark']}`")
    parts = [
        f"{', '.join(names) if index else 'Measured'} with {release} on {processor}"
        for index, ((release, processor), names) in enumerate(groups.items())
    ]
    return "; ".join(parts) + "."


def _best_savings(rows: list[Row]) -> str:
    """Each tuned routine's largest share saved, over the problems."""
    routines = [name for name in _columns(rows) if name not in ("problem", "seconds")]
    shares = {name: [int(row[name][:-1]) for row in rows if row.get(name)] for name in routines}
    return ", ".join(f"`{name}` {max(its)}%" for name, its in shares.items() if its)


def _columns(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))


def _cell(value: Any, digits: int = 3) -> str:
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):g}"
    return "" if value is None else str(value)


def _markdown(given: Iterable[Row]) -> str:
    rows = list(given)
    columns = _columns(rows)
    lines = [[column.replace("_", " ") for column in columns], ["---"] * len(columns)]
    lines += [[_cell(row.get(column)) for column in columns] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _value(cell: str) -> Any:
    """The inverse of `_cell`. A number that was formatted on purpose stays text."""
    for kind in (int, float):
        with suppress(ValueError):
            if _cell(kind(cell), STORED_DIGITS) == cell:
                return kind(cell)
    return {"": None, "True": True, "False": False}.get(cell, cell)


def _read_csv(path: Path) -> list[Row]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [{key: _value(cell) for key, cell in row.items()} for row in csv.DictReader(lines)]


def _write_csv(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, _columns(rows), lineterminator="\n")
        writer.writeheader()
        writer.writerows(
            {key: _cell(value, STORED_DIGITS) for key, value in row.items()} for row in rows
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
