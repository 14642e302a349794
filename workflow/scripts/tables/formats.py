"""A table of text as CSV, Markdown or LaTeX."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

LATEX_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "Δ": r"$\Delta$",
}


@dataclass
class Table:
    header: list[str]
    rows: list[list[str]]
    caption: str = ""

    def write(self, path: Path) -> None:
        render = {".csv": self.csv, ".md": self.markdown, ".tex": self.latex}[path.suffix]
        path.write_text(render().rstrip("\n") + "\n", encoding="utf-8", newline="\n")

    def csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([_no_formula(cell) for cell in row] for row in [self.header, *self.rows])
        return text.getvalue()

    def markdown(self) -> str:
        rows = [self.header, ["---"] * len(self.header), *self.rows]
        lines = (f"| {' | '.join(map(escape_markdown, row))} |" for row in rows)
        return "\n".join(lines) + (f"\n\n{escape_markdown(self.caption)}" if self.caption else "")

    def latex(self) -> str:
        header, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [self.header, *self.rows])
        return "\n".join(
            [
                r"\begin{table*}",
                r"\centering\small",
                rf"\caption{{{_latex(self.caption)}}}",
                rf"\begin{{tabular}}{{{'l' * len(self.header)}}}",
                *(r"\hline", header, r"\hline", *body, r"\hline"),
                r"\end{tabular}",
                r"\end{table*}",
            ]
        )


def escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*|<\[]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text).replace("\n", " ")


def _latex(text: str) -> str:
    escaped = "".join(LATEX_ESCAPES.get(character, character) for character in text)
    return re.sub(r"\b(\d(?:\.\d+)?)e(-?)\+?0?(\d+)\b", r"$\1{\\times}10^{\2\3}$", escaped)


def _no_formula(cell: str) -> str:
    """A spreadsheet would evaluate text that starts like a formula."""
    try:
        float(cell)
    except ValueError:
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
    return cell
