"""Compare fresh data with the snapshot, name what moved, and fail if anything did.

With the same machine, code and versions, every number but a time must be the same. Otherwise
rounding differs, truncation amplifies that, and a run takes another path to the same plateau.
"""

import argparse
import csv
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from claims.judge import judge_all
from records.dataset import Dataset
from records.describe import number
from records.run import Run, geometric_mean, parallelism
from tables.formats import Table

EXACT = 1e-9
"""Between exact energies, and between the relative errors of truncated exact states."""
SETTLED, UNSETTLED = 3, 10
"""Factors for a run's errors and variances. Between seeds those of a settled run differ by
less than the first. PLM, TRL and a run stopped while its errors fall have no common plateau."""
PRODUCTS, RHO = 2, 0.2
"""A factor for a run's products, and a difference in rho."""
ERROR_FLOOR, VARIANCE_FLOOR = 1e-12, 1e-14
"""Values below these, or variances below the run's `tol`, count as equal."""
IDENTICAL, CLOSE, MOVED, SKIPPED = "identical", "within tolerance", "MOVED", "not compared"


class Item(NamedTuple):
    name: str
    quantity: str
    snapshot: str
    fresh: str
    outcome: str


def compare(fresh: Dataset, snapshot: Dataset) -> Iterator[Item]:
    for kind, name in fresh.paths:
        label = f"{kind}/{name}"
        if fresh.is_stored(name, kind):
            continue
        if name not in snapshot.names(kind):
            yield Item(label, "not in the snapshot", "", "", SKIPPED)
            continue
        new, old = fresh.record(kind, name), snapshot.record(kind, name)
        if new["settings"] != old["settings"]:
            yield Item(label, "other settings", "", "", SKIPPED)
        elif "machine" not in old["provenance"]:
            yield Item(label, "from release 1.0.0, which names no machine", "", "", SKIPPED)
        elif _repeats_exactly(new, old):
            yield _identical(label, fresh.paths[kind, name], snapshot.paths[kind, name])
        elif kind == "solver":
            yield from _runs(label, fresh.run(name), snapshot.run(name))
        elif kind == "studies":
            continue  # random starts end elsewhere on another machine; the verdicts are compared
        else:
            yield from _exact(label, new, old)


def changed_verdicts(fresh: Dataset, snapshot: Dataset, scale: str) -> Iterator[Item]:
    """Named but no failure: a claim near its bound can flip within the tolerances."""
    pairs = zip(*(judge_all("claims", data, scale) for data in (fresh, snapshot)), strict=True)
    for new, old in pairs:
        if new.verdict != old.verdict:
            yield Item(f"claim {new.claim['id']}", "verdict", old.verdict, new.verdict, "changed")


def _repeats_exactly(new: dict[str, Any], old: dict[str, Any]) -> bool:
    keys = ("machine", "code", "versions")
    same = all(new["provenance"][key] == old["provenance"][key] for key in keys)
    return same and not new["settings"].get("budget")


def _identical(label: str, new: Path, old: Path) -> Item:
    ours, theirs = (dict(_numbers(_contents(path))) for path in (new, old))
    for key in ours | theirs:
        if ours.get(key) != theirs.get(key):
            return Item(label, key, str(theirs.get(key)), str(ours.get(key)), MOVED)
    return Item(label, "", "", "", IDENTICAL)


def _contents(record: Path) -> dict[str, Any]:
    history = record.with_suffix(".csv")
    lines = history.read_text(encoding="utf-8").splitlines() if history.exists() else []
    return json.loads(record.read_bytes()) | {"history": list(csv.DictReader(lines))}


def _numbers(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every value with its path, but for the times."""
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if key != "provenance" and "seconds" not in str(key):
            yield from _numbers(item, f"{path} {key}".strip())


def _exact(label: str, new: dict[str, Any], old: dict[str, Any]) -> Iterator[Item]:
    for key in sorted(new.keys() & old.keys() - {"settings", "provenance", "charges"}):
        # The range over a level is sampled, so only the members of definite charge are fixed.
        a, b = (np.ravel(r[key]["member"] if key == "optimal" else r[key]) for r in (new, old))
        if a.shape != b.shape:
            yield Item(label, f"number of {key}", str(b.size), str(a.size), MOVED)
            continue
        worst = np.argmax(abs(a - b))
        outcome = CLOSE if abs(a - b)[worst] <= EXACT else MOVED
        yield Item(label, key, f"{b[worst]:.12g}", f"{a[worst]:.12g}", outcome)


def _runs(label: str, new: Run, old: Run) -> Iterator[Item]:
    if new.settings["budget"]:  # it ends where the clock says, so compare at a common step
        step = min(len(new.errors), len(old.errors)) - 1
        a, b = (float(geometric_mean(run.errors[step])) for run in (new, old))
        yield _ratio(label, f"mean error at step {step}", a, b, ERROR_FLOOR, UNSETTLED)
        return
    factor, tol = SETTLED if _is_settled(old) else UNSETTLED, new.solver.get("tol") or 0
    floor = max(ERROR_FLOOR, tol)
    a, b = (run.final_errors.max() for run in (new, old))
    yield _ratio(label, "largest error", a, b, floor, factor)
    a, b = (float(geometric_mean(run.final_errors.clip(floor))) for run in (new, old))
    yield _ratio(label, "geometric-mean error", a, b, floor, factor)
    a, b = (run.final_variances.max() for run in (new, old))
    yield _ratio(label, "largest variance", a, b, max(VARIANCE_FLOOR, tol), factor)
    yield _ratio(label, "products", new.record["products"], old.record["products"], 1, PRODUCTS)
    if "residual_overlaps" in new.record:
        a, b = parallelism(new), parallelism(old)
        yield Item(label, "rho", number(b), number(a), CLOSE if abs(a - b) <= RHO else MOVED)


def _is_settled(run: Run) -> bool:
    """Whether it converged, or its largest error stayed level over its last quarter."""
    if run.solver["method"] in ("plm", "trl"):
        return False
    last = run.errors[-2 - len(run.errors) // 4 :].max(axis=1).clip(ERROR_FLOOR)
    return run.record["stop_reason"] != "max_iter" or bool(last.max() <= 2 * last.min())


def _ratio(label: str, quantity: str, new: float, old: float, floor: float, factor: float) -> Item:
    ratio = np.maximum(new, floor) / np.maximum(old, floor)
    outcome = CLOSE if 1 / factor <= ratio <= factor else MOVED
    return Item(label, quantity, number(old), number(new), outcome)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description="Compare fresh data with the snapshot.")
    parser.add_argument("snapshot", type=Path)
    parser.add_argument("--data", nargs="+", type=Path, required=True)
    parser.add_argument("--scale", default="paper")
    args = parser.parse_args(arguments)
    fresh, snapshot = Dataset(args.data), Dataset.from_folder(args.snapshot)
    if not snapshot.paths:
        print(f"There is no snapshot in {args.snapshot} to compare with.")
        return 0
    items = list(compare(fresh, snapshot))
    if not any(item.outcome == SKIPPED for item in items):
        items += changed_verdicts(fresh, snapshot, args.scale)
    counts = Counter(item.outcome for item in items)
    print(
        f"Against {args.snapshot}: {counts[IDENTICAL]} results identical, {counts[CLOSE]} "
        f"quantities within tolerance, {counts[MOVED]} moved. See docs/reproduction.md."
    )
    if others := [list(item) for item in items if item.outcome not in (IDENTICAL, CLOSE)]:
        print("\n" + Table(list(Item._fields), others).markdown())
    return 1 if counts[MOVED] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
