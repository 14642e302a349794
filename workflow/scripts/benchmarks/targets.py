"""The speed targets, each with a verdict computed from the timings."""

from collections.abc import Iterator

import numpy as np

from benchmarks import startup
from benchmarks.problems import Problem
from benchmarks.tables import Row, Tables

ALIKE = 3
"""A peer's run is compared with ours if its error is at most this many times ours."""
DISTINCT = 0.01
"""A run whose states overlap by more has not solved the problem, whatever its energies."""
MEMORY, TWO_THREADS = 2, 1.6
WARM_STARTS, TWO_PROCESSES = 2, 1.7
WITH_SPINS = (6, 0.6)
"""The races to win, and the least speed-up in any."""
LARGE = 1.3
TENFOLD = {"length": 20, "levels": 25}
MANY_LEVELS = {100: (300, 1e-6), 1000: (3600, 1e-5)}
"""The most seconds, and the largest error."""
LINEAR = 1.15
"""Above 1 because the sites near the ends, which have small bonds, weigh more in a short chain."""
INTERIOR = (5, 2, 10)
"""The least speed-ups of a sample and of the two windows."""
LOW_SHIFT = 1.5
"""A low shift may take so many times as long as all levels up to it."""
AGAINST_TENPY = [
    ("Hubbard 8: not told the sectors, against TeNPy without them", "untold", "tenpy_dense", 10),
    ("Antiferro 100: against TeNPy", "mtbl", "tenpy", 2),
]


def match(races: list[Row], ours: Row, entry: str, cap: int | None) -> Row | None:
    """The peer's quickest run that is about as accurate; failing that, its most accurate."""
    runs = [r for r in races if r["entry"] == entry and r["bond"] <= (cap or np.inf)]
    runs = [run for run in runs if run["overlap"] <= DISTINCT]
    alike = [run for run in runs if run["error"] <= ALIKE * ours["error"]]
    return min(alike or runs, key=lambda r: r["seconds" if alike else "error"], default=None)


def finest(races: list[Row], entry: str) -> Row | None:
    return next((row for row in reversed(races) if row["entry"] == entry), None)


def rivals(races: list[Row], problem: str, cap: int | None) -> tuple[Row, Row] | None:
    """Our finest run, and block2's that it is judged against."""
    ours = finest(races, f"{problem}_mtbl")
    theirs = ours and match(races, ours, f"{problem}_block2", cap)
    return (ours, theirs) if ours and theirs else None


def best_rivals(races: list[Row], problem: str, cap: int | None) -> tuple[Row, Row] | None:
    """Our finest run that is told the spins, and the quicker of block2's with SU(2) and without."""
    ours = finest(races, f"{problem}_spins")
    theirs = _both_of_block2(races, ours, problem, cap) if ours else []
    return (ours, min(theirs, key=lambda run: run["seconds"])) if ours and theirs else None


def _both_of_block2(races: list[Row], ours: Row, problem: str, cap: int | None) -> list[Row]:
    runs = match(races, ours, f"{problem}_block2", cap), match(races, ours, f"{problem}_su2", None)
    return [run for run in runs if run]


def with_spins(tables: Tables, problems: dict[str, Problem]) -> Iterator[Row]:
    for duel in tables["spin_duels"]:
        name, races = duel["problem"], tables["races"]
        pair = best_rivals(races, name, problems[name].cap)
        assert pair is not None
        abelian, su2 = _both_of_block2(races, pair[0], name, problems[name].cap)
        yield {
            "problem": problems[name].title,
            "speed-up": duel["speed-up"],
            "range": duel["range"],
            "mtbl": _described(pair[0] | {"seconds": duel["mtbl"]}),
            "block2": _described(pair[1] | {"seconds": duel["block2"]}),
            "its gain from SU(2)": abelian["seconds"] / su2["seconds"],
        }


def against_block2(tables: Tables, problems: dict[str, Problem]) -> Iterator[Row]:
    races, duels = tables["races"], {duel["problem"]: duel for duel in tables["duels"]}
    for name, problem in problems.items():
        row: Row = {"problem": problem.title, "target": problem.target}
        if not (pair := rivals(races, name, problem.cap)):
            yield row | {"verdict": "not run"}
            continue
        (ours, theirs), duel = pair, duels[name]
        with_su2 = match(races, ours, f"{name}_su2", None)
        memory = ours["megabytes"] / theirs["megabytes"]
        yield row | {
            "speed-up": duel["speed-up"],
            "range": duel["range"],
            "verdict": _verdict(ours["overlap"] <= DISTINCT and duel["speed-up"] >= problem.target),
            "mtbl": _described(ours | {"seconds": duel["mtbl"]}),
            "block2": _described(theirs | {"seconds": duel["block2"]}),
            "block2, SU(2)": with_su2 and _described(with_su2),
            "memory": f"{memory:.2f}, {_verdict(memory <= MEMORY)}",
        }


def others(tables: Tables) -> Iterator[Row]:
    for title, own, peer, least in AGAINST_TENPY:
        problem = title.split()[0].lower()
        ours = finest(tables["races"], f"{problem}_{own}")
        theirs = ours and match(tables["races"], ours, f"{problem}_{peer}", None)
        yield _speed_up(title, _ratio(ours, theirs) if ours and theirs else None, least)
    restart = {row["path"]: row["seconds"] for row in tables["restart"]}
    ratio = restart["plain quimb"] / restart["fast"]
    yield _speed_up("One restart: default truncation against plain quimb", ratio, 10)
    for row in tables["threads"][:-1]:
        yield _speed_up(f"Two threads: {row['call']}", row["speed-up"], TWO_THREADS)
    for row in tables["oscillators"]:
        title = f"{row['levels']} levels of {row['oscillators']} oscillators"
        if limits := MANY_LEVELS.get(row["levels"]):
            yield _limit(f"{title}: time on two cores", row["seconds"], limits[0], " s")
            yield _limit(f"{title}: largest error", row["largest_error"], limits[1], "")
        if row["levels"] == max(MANY_LEVELS):
            yield _limit(f"{title}: memory", row["megabytes"], 8000, " MB")
    yield from _at_scale(tables)
    seconds = {row["command"]: row["seconds"] for row in tables["startup"]}
    yield _limit("`mtbl solve`: the first call after installing", seconds[startup.FIRST], 10, " s")
    yield _limit("`mtbl solve`: a later call", seconds[startup.LATER], 2, " s")
    for step in ("sweep", "restart"):
        rows = [row for row in tables["scaling"] if row["step"] == step]
        by_length = [row for row in rows if row["M"] == rows[0]["M"]]
        by_bond = [row for row in rows if row["L"] == rows[0]["L"]]
        yield _exponent(f"Time of a {step}", by_length, "L", "seconds", LINEAR)
        yield _exponent(f"Memory of a {step}", by_length, "L", "megabytes", LINEAR)
        yield _exponent(f"Time of a {step}", by_bond, "M", "seconds", 3)
    for row in tables["building"]:
        title = f"to build and prepare an MPO of {row['terms']} terms and bond {row['bond']}"
        total = row["seconds_to_build"] + row["seconds_to_prepare"]
        yield _limit(f"Time {title}", total, 60, " s")
        yield _limit(f"Memory {title}", row["megabytes"], 2000, " MB")
    for row in tables["warm_starts"]:
        yield _speed_up(f"Warm starts: {row['scan']}", row["speed-up"], WARM_STARTS)
    for row in tables["processes"][:-1]:
        yield _speed_up(f"Two processes: {row['call']}", row["speed-up"], TWO_PROCESSES)
    yield from _interior([row for row in tables["interior"] if row.get("against")])


def _at_scale(tables: Tables) -> Iterator[Row]:
    if ratios := [duel["speed-up"] for duel in tables["spin_duels"]]:
        ahead, least = sum(ratio > 1 for ratio in ratios), WITH_SPINS[0]
        title = "Told the spins, against block2's best"
        yield _row(f"{title}: races won", f"at least {least}", str(ahead), _verdict(ahead >= least))
        yield _speed_up(f"{title}: the worst race", min(ratios), WITH_SPINS[1])
    for row in tables["large"]:
        title = f"One state at bond {row['bond']}, against block2"
        if row.get("memory"):
            yield _limit(f"{title}: memory", row["memory"], MEMORY, " times")
        else:
            yield _speed_up(f"{title}, threads={row['threads']}", row["speed-up"], LARGE)
    for row in tables["proportion"]:
        name = row["ten_times_the"]
        yield _limit(f"Cost of ten times the {name}", row["ratio"], TENFOLD[name], " times")


def _interior(rows: list[Row]) -> Iterator[Row]:
    """A call that is wrong or has not converged misses its target, however quick."""
    if not rows:
        return
    *faster, shift = rows
    for row, least in zip(faster, INTERIOR, strict=True):
        title = f"{row['call']}, against {row['against']}"
        yield _speed_up(title, row["speed-up"] if row["solved"] else 0, least)
    title, cost = f"{shift['call']}, over {shift['against']}", 1 / shift["speed-up"]
    verdict = _verdict(shift["solved"] and cost <= LOW_SHIFT)
    yield _row(title, f"at most {LOW_SHIFT}", f"ratio {cost:.3g}", verdict)


def _ratio(ours: Row, theirs: Row) -> float:
    return float(theirs["seconds"] / ours["seconds"]) if ours["overlap"] <= DISTINCT else 0.0


def _described(run: Row) -> str:
    return f"{run['seconds']:.3g} s, {run['error']:.0e}"


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "missed"


def _row(title: str, target: str, measured: str, verdict: str) -> Row:
    return {"benchmark": title, "target": target, "measured": measured, "verdict": verdict}


def _speed_up(title: str, ratio: float | None, least: float) -> Row:
    if ratio is None:
        return _row(title, f"at least {least}", "", "not run")
    digits = 4 if ratio < least <= float(f"{ratio:.3g}") else 3  # a miss must look like one
    shown = f"speed-up {ratio:.{digits}g}"
    return _row(title, f"at least {least}", shown, _verdict(ratio >= least))


def _limit(title: str, measured: float, limit: float, unit: str) -> Row:
    shown = f"{float(f'{measured:.3g}'):g}{unit}"
    return _row(title, f"under {limit}{unit}", shown, _verdict(measured < limit))


def _exponent(title: str, rows: list[Row], size: str, cost: str, most: float) -> Row:
    x, y = np.log([(row[size], row[cost]) for row in rows]).T
    slope = np.polyfit(x, y, 1)[0]
    title = f"{title} against {size}"
    return _row(title, f"at most {most}", f"exponent {slope:.2f}", _verdict(slope <= most))
