"""Settings and numbers in words, for figures and pages alike."""

import math
from collections.abc import Sequence

from records.protocol import FILTER
from records.run import Run

METHODS = {
    "plm": "PLM",
    "trl": "TRL",
    "mtbl": "MTBL",
    "auto": "DMRG sweeps, then MTBL",
    "dmrg": "DMRG",
    "bundled-dmrg": "Bundled DMRG",
    "mtu": "MTU",
}
MODELS = {"hubbard": "Hubbard", "xxz": "XXZ"}


def system(run: Run) -> str:
    values = (f"{name}={value:g}" for name, value in run.settings["parameters"].items())
    return f"{MODELS[run.settings['model']]}, {', '.join(values).replace('delta', 'Δ')}"


def model(run: Run) -> str:
    if run.settings["model"] != "xxz":
        return MODELS[run.settings["model"]]
    return "Ferromagnet" if run.settings["parameters"].get("J", 1) < 0 else "Antiferromagnet"


def chain(run: Run) -> str:
    return f"{model(run)}, $L$ = {run.settings['parameters']['L']}"


def title(run: Run) -> str:
    """Of a plot."""
    return f"{name(run)}: {chain(run)}, $M$ = {run.solver['max_bond']}"


def shared_departures(runs: Sequence[Run]) -> list[str]:
    first = runs[0].departures if runs else []
    return [text for text in first if all(text in run.departures for run in runs)]


def name(run: Run) -> str:
    from_residual = run.solver.get("restart_from") == "residual"
    filtered = "Filtered " * (FILTER in run.departures)
    return filtered + METHODS[run.solver["method"]] + " from a residual" * from_residual


def number(value: float, figures: int = 3) -> str:
    """Rounded, but a count in full."""
    if not math.isfinite(value):
        return "never reached" if value > 0 else "undefined"
    if value == int(value) and abs(value) < 1e6:
        return str(int(value))
    if 0.01 <= abs(value) < 999.5:
        return f"{value:.{figures}g}"
    mantissa, exponent = f"{value:.{figures - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def span(low: float, high: float) -> str:
    return number(low) if number(low) == number(high) else f"{number(low)} to {number(high)}"
