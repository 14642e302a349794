"""Record one benchmark: python -m benchmarks.measure NAME SIZE CODE OUTPUT [RECORD...]."""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks import race
from benchmarks.entries import PACKAGES, STUDIES, installed_version
from records.write import write_record


def main(name: str, size: str, code: str, output: str, *earlier: str) -> None:
    if name in STUDIES:
        rows = import_module(f"benchmarks.{name}").rows(size, *earlier)
    else:
        rows = race.rows(name, size)
    peers = {PACKAGES[solver]: installed_version(solver) for solver in PACKAGES}
    fields: dict[str, Any] = {"rows": list(rows), "peers": peers}
    fields["subprocess_seconds"] = os.times().children_user + os.times().children_system
    write_record(Path(output), {"name": name, "size": size}, code, **fields)


if __name__ == "__main__":
    main(*sys.argv[1:])
