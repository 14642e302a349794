"""Rewrite the marked block of a README from the ledger: readme CLAIMS.csv README.md."""

import sys
from pathlib import Path

from pages.summary import read_ledger, summary

START = "<!-- verdicts: written by the workflow from data/claims.csv -->"
END = "<!-- end of verdicts -->"


def with_verdicts(text: str, claims: Path) -> str:
    before, _, rest = text.partition(START)
    _, end, after = rest.partition(END)
    return f"{before}{START}\n\n{summary(read_ledger(claims))}\n\n{END}{after}" if end else text


if __name__ == "__main__":
    claims, readme = map(Path, sys.argv[1:])
    if readme.exists():  # `mtbl reproduce` lays out none
        old = readme.read_bytes()
        if (new := with_verdicts(old.decode(), claims).encode()) != old:
            readme.write_bytes(new)
