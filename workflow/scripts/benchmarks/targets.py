"""The speed targets, each with a verdict computed from the timings."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

Row = dict[str, Any]
LINEAR = 1.15
"""Above 1 because the sites near the ends, which have small bonds, weigh more in a short chain."""
RACES = [
    # What is compared, our entry, the peer's, and the least allowed ratio of its time to ours.
    ("Hubbard: default call against TeNPy without symmetries", "auto", "tenpy_dense", 10),
    ("Hubbard: given the sectors, against block2", "told", "block2", 0.5),
    ("Antiferro: against TeNPy with U(1)", "auto", "tenpy", 2),
    ("Hubbard: against TeNPy, both without symmetries", "dense", "tenpy_dense", None),
    ("Hubbard: given the sectors, against TeNPy", "told", "tenpy", None),
    ("Antiferro: against block2", "auto", "block2", None),
]


def targets(tables: dict[str, list[Row]]) -> Iterator[Row]:
    restart = {row["path"]: row["seconds"] for row in tables["restart"]}
    yield _speed_up(
        "One restart: default truncation against plain quimb",
        restart["fast"],
        restart["plain quimb"],
        10,
    )
    for title, ours, peer, least in RACES:
        problem = title.split(":")[0].lower()
        times = (median_seconds(tables["races"], f"{problem}_{name}") for name in (ours, peer))
        yield _speed_up(title, next(times), next(times), least)
    for step in ("sweep", "restart"):
        rows = [row for row in tables["scaling"] if row["step"] == step]
        by_length = [row for row in rows if row["M"] == rows[0]["M"]]
        by_bond = [row for row in rows if row["L"] == rows[0]["L"]]
        yield _exponent(f"Time of a {step}", by_length, "L", "seconds", LINEAR)
        yield _exponent(f"Memory of a {step}", by_length, "L", "megabytes", LINEAR)
        yield _exponent(f"Time of a {step}", by_bond, "M", "seconds", 3)
    for row in tables["building"]:
        title = f"to build and prepare an MPO of {row['terms']} terms and bond {row['bond']}"
        seconds = row["seconds_to_build"] + row["seconds_to_prepare"]
        yield _limit(f"Time {title}", seconds, 60, "s")
        yield _limit(f"Memory {title}", row["megabytes"], 2000, "MB")


def median_seconds(races: list[Row], entry: str) -> float:
    """A run that missed the accuracy counts as infinitely slow; NaN if there was no run."""
    runs = [row for row in races if row["entry"] == entry and row["status"] != "not installed"]
    times = [row["seconds"] if row["status"] == "reached" else math.inf for row in runs]
    return float(np.median(times)) if times else math.nan


def _speed_up(title: str, ours: float, theirs: float, least: float | None) -> Row:
    if math.isnan(theirs):
        measured, verdict = "peer not installed", "not run"
    elif math.isinf(ours):
        measured, verdict = "mtbl missed the accuracy", "missed"
    elif math.isinf(theirs):
        measured, verdict = "the peer missed the accuracy", "no comparison"
    else:
        measured = f"speed-up {theirs / ours:.3g} ({ours:.3g} s against {theirs:.3g} s)"
        verdict = "met" if theirs / ours >= (least or 0) else "missed"
    target = f"at least {least}" if least else "none"
    return {
        "benchmark": title,
        "target": target,
        "measured": measured,
        "verdict": verdict if least else "reported",
    }


def _limit(title: str, measured: float, limit: float, unit: str) -> Row:
    return {
        "benchmark": title,
        "target": f"under {limit} {unit}",
        "measured": f"{measured:.0f} {unit}",
        "verdict": "met" if measured < limit else "missed",
    }


def _exponent(title: str, rows: list[Row], size: str, cost: str, most: float) -> Row:
    x, y = np.log([(row[size], row[cost]) for row in rows]).T
    slope = np.polyfit(x, y, 1)[0]
    return {
        "benchmark": f"{title} against {size}",
        "target": f"at most {most}",
        "measured": f"exponent {slope:.2f}",
        "verdict": "met" if slope <= most else "missed",
    }
