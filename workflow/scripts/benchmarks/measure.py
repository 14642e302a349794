"""Record one benchmark: python -m benchmarks.measure NAME SIZE CODE OUTPUT [RECORD...]."""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks import race
from benchmarks.entries import PACKAGES, STUDIES, installed_version
from records.write import write_record


def main(name: str, size: str, code: str, output: str, *earlier: str) -> None:
    if name in STUDIES:
        rows = import_module(f"benchmarks.{name}").rows(size, *earlier)
    else:
        rows = race.rows(name, size)
    peers = {PACKAGES[solver]: installed_version(solver) for solver in PACKAGES}
    write_record(Path(output), {"name": name, "size": size}, code, rows=list(rows), peers=peers)


if __name__ == "__main__":
    main(*sys.argv[1:])
