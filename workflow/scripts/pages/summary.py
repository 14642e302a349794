"""The verdicts in brief, from the rows of data/claims.csv, for README.md and docs/results.md."""

import csv
from collections import Counter
from pathlib import Path

from claims.judge import CHANGED, DIFFERS, NOT_RUN, REPRODUCED, SEED_DEPENDENT, VERDICTS
from settings.catalogue import read_catalogue
from tables.formats import Table

Row = dict[str, str]
PHRASES = {
    REPRODUCED: ("is reproduced", "are reproduced"),
    CHANGED: ("is reproduced with changes", "are reproduced with changes"),
    DIFFERS: ("differs", "differ"),
    NOT_RUN: ("was not run", "were not run"),
}


def read_ledger(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(ledger: list[Row]) -> str:
    counts = Counter(row["verdict"] for row in ledger)
    *first, last = (f"{counts[v]} {PHRASES[v][counts[v] != 1]}" for v in VERDICTS if counts[v])
    listed = f"{', '.join(first)} and {last}" if first else last
    topics = read_catalogue("topics")
    figures = {claim["id"]: claim["figure"] for claim in read_catalogue("claims")}
    rows: dict[str, list[Row]] = {topic["statement"]: [] for topic in topics}
    for row in ledger:
        its = (topic for topic in topics if figures.get(row["id"]) in topic["figures"])
        rows[next(its, topics[-1])["statement"]].append(row)
    table = [[statement, _verdicts(its)] for statement, its in rows.items() if its]
    unsure = sum(row.get("seeds", "").startswith(SEED_DEPENDENT) for row in ledger)
    luck = f" The verdict {SEED_DEPENDENT} for {unsure} of them." * bool(unsure)
    return (
        f"Of the paper's {len(ledger)} claims, **{listed}**.{luck}\n\n"
        + Table(["the paper says", "its claims here"], table).markdown()
    )


def _verdicts(rows: list[Row]) -> str:
    """Such as "3 reproduced; 1 differs (figure 4)"."""
    parts = []
    for verdict in VERDICTS:
        if its := [row for row in rows if row["verdict"] == verdict]:
            words = PHRASES[verdict][len(its) != 1] if verdict == DIFFERS else verdict
            places = dict.fromkeys(place for row in its for place in row["where"].split(", "))
            parts.append(f"{len(its)} {words}" + f" ({', '.join(places)})" * (verdict == DIFFERS))
    return "; ".join(parts)
