"""Measure one study and put it among the stored tables: python -m benchmarks.merge NAME."""

import sys
from tempfile import TemporaryDirectory

from benchmarks import measure, page
from benchmarks.entries import NEEDS, STUDIES
from benchmarks.tables import gathered, read

ALONE = [name for name in STUDIES if name not in {*NEEDS, *(n for v in NEEDS.values() for n in v)}]
"""The studies that read no record, and that no other reads."""


def main(name: str = "", folder: str = "data/benchmarks", path: str = "docs/benchmarks.md") -> None:
    if name not in ALONE:
        sys.exit(f"give one of {', '.join(ALONE)}")
    tables = page.stored(folder)
    if not tables["provenance"]:
        sys.exit(f"{folder} has no stored benchmarks; run `make bench`")
    with TemporaryDirectory() as scratch:
        measure.main(name, "full", "", output := f"{scratch}/{name}.json")
        (record,) = read([output])
    tables[name] = gathered([record])[name]
    others = [row for row in tables["provenance"] if row["benchmark"] != name]
    tables["provenance"] = [*others, page.provenance(record)]
    page.write(folder, path, tables, "full")


if __name__ == "__main__":
    main(*sys.argv[1:])
