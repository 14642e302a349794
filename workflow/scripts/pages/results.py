"""docs/results.md, and the same text as HTML for Snakemake's report."""

from pathlib import Path

from markdown_it import MarkdownIt

from claims.judge import judge_all
from pages import sections
from pages.findings import findings
from pages.summary import summary
from records.request import SMOKE_LABEL, Request, read_request
from settings.catalogue import read_catalogue
from tables.formats import escape_markdown
from tables.table1 import table1

ORIGIN = (
    "The method and the claims are those of Wang, Yang, Wu and Mendl (arXiv:2504.21786); we are "
    "independent of them, and consulted only the text, not its plots or data. The workflow writes "
    "this page."
)
TERMS = """\
[`data/claims.csv`](../data/claims.csv) adds each claim's bounds, choices and seeds, and
[reproduction](reproduction.md#verdicts) defines the verdicts and the changes. MTBL is modified
thick-block Lanczos, PLM plain Lanczos, TRL thick-restart Lanczos, and MTU the multi-target update.
Ferro 120 is the ferromagnet on 120 sites, M is the bond dimension, and a product is one MPO
times one MPS, compressed."""
# The report centres its text in a narrow box that does not scroll, which would cut off the top.
STYLE = """<style>
.prose:has(.results) {max-width: none}
.results {max-width: 75em; max-height: 92vh; overflow: auto; font-size: 0.9em; white-space: normal}
.results h2, .results h3 {font-weight: bold; margin: 1em 0 0.3em}
.results h2 {font-size: 1.3em}
.results p, .results table, .results li {margin: 0.5em 0}
.results ol {list-style: decimal; padding-left: 1.5em}
.results td, .results th {border: 1px solid #999; padding: 0.2em 0.4em; text-align: left}
</style>"""


def write(request: Request) -> None:
    data, scale = request.data, request.scale
    judgements = judge_all("claims", data, scale)
    ledger = [j.claim | {"verdict": j.verdict, "seeds": j.seeds} for j in judgements]
    opening = [
        *[f"**{SMOKE_LABEL}**"] * (scale == "smoke"),
        *(ORIGIN, TERMS, sections.claims(judgements, data)),
    ]
    table = table1(data, scale).markdown()
    closing = [
        *("## Cost of the long chains", sections.long_chains(data)),
        *(sections.ablations(data), sections.literal_cost(data)),
        *("## Notes on reading the paper", findings(data)),
        sections.targets(judge_all("targets", data, scale)),
    ]
    fragments = {"overview": [summary(ledger), *opening, *closing], "table1": [table]}
    page = ["# Results", *opening, "## Table I", table, "## Figures"]
    for name, entry in read_catalogue("figures").items():
        fragments[name] = [escape_markdown(entry["caption"])]
        fragments[name] += [sections.backends(judgements, data, scale)] * (name == "backends")
        page += [f"### {entry['title']}", f"![{name}](../figures/{name}.png)", *fragments[name]]
    markdown, folder = request.outputs
    _write(markdown, _join(page + closing))
    folder.mkdir(exist_ok=True)
    renderer = MarkdownIt("commonmark", {"html": False}).enable("table")
    for name, parts in fragments.items():
        html = renderer.render(_join(parts))
        _write(folder / f"{name}.html", f'{STYLE}\n<div class="results">\n{html}</div>\n')


def _join(parts: list[str]) -> str:
    return "\n\n".join(part.strip() for part in parts if part) + "\n"


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(read_request())
