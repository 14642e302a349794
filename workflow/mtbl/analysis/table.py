"""A result's table, as text, as HTML and as JSON values."""

from __future__ import annotations

import math
from html import escape
from typing import Any

from mtbl.record import Record


def summary(result: Record) -> dict[str, Any]:
    """Everything but the states and the history, in strict JSON: what is not finite is None."""
    return _plain(
        {
            "converged": bool(result.converged),
            "stop_reason": result.stop_reason,
            "energies": result.energies,
            "gaps": result.gaps,
            "variances": result.variances,
            "charges": result.charges,
            "bonds": result.bonds,
            "iterations": result.history[-1].iteration if result.history else 0,
            "products": result.products,
            "seconds": result.history[-1].seconds if result.history else 0.0,
            "warnings": result.warnings,
            "parameters": result.parameters,
            "versions": result.versions,
        }
    )


def as_text(result: Record) -> str:
    cells = _cells(result)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  ".join(map(str.rjust, row, widths)) for row in cells]
    return "\n".join([*rows, "", *_notes(result)])


def as_html(result: Record) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    header, *body = _cells(result)
    return (
        # The classes keep a notebook from typesetting a $ in a file's text.
        '<div class="tex2jax_ignore mathjax_ignore">'
        '<table style="text-align: right; font-variant-numeric: tabular-nums">'
        f"<thead>{row('th', header)}</thead>"
        f"<tbody>{''.join(row('td', cells) for cells in body)}</tbody></table>"
        f"{''.join(f'<p>{escape(note)}</p>' for note in _notes(result))}</div>"
    )


def status(result: Record) -> str:
    if result.stop_reason == "running":
        return "Checkpoint of an unfinished run"
    if result.converged and result.stop_reason == "stagnation":
        return "Converged (no further gain at this max_bond)"
    return f"{'Converged' if result.converged else 'NOT converged'} ({result.stop_reason})"


def printable(text: str) -> str:
    """Text from a file, without what a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _cells(result: Record) -> list[list[str]]:
    scale = max((abs(e) for e in result.energies if math.isfinite(e)), default=0) or 1
    style = f".{11 - max(0, int(math.log10(scale)))}f" if 1e-2 <= scale < 1e9 else ".11e"
    names = list(dict.fromkeys(name for charges in result.charges for name in charges))
    rows = [["state", "energy", "gap", "variance", *map(printable, names), "bond"]]
    columns = result.energies, result.gaps, result.variances, result.charges, result.bonds
    for n, (energy, gap, variance, charges, bond) in enumerate(zip(*columns, strict=False)):
        numbers = [_number(energy, f"z{style}"), _number(gap, style), _number(variance, ".1e")]
        values = [_number(charges.get(name, math.nan), "zg") for name in names]
        rows.append([str(n), *numbers, *values, str(bond)])
    return rows


def _number(value: float, style: str) -> str:
    return format(float(value), style) if math.isfinite(value) else "-"


def _notes(result: Record) -> list[str]:
    effort = ""
    if result.history:
        last = result.history[-1]
        effort = f": {last.iteration} iterations, {result.products} products, {last.seconds:.1f} s"
    notes = [f"{status(result)}{effort}.", *(f"Warning: {text}" for text in result.warnings)]
    return [printable(note) for note in notes]


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return repr(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
