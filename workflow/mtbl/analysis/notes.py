"""The sentences under a result's table: how the run ended, and how far to trust it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mtbl.record import Record

MOST_CHARGES = 6
"""The most charges that the notes list: a Gauss law has one for each site."""
LAST_DIGIT = 1e-11
"""The share of the largest energy that the table still prints. A smaller error is as good as
rounding."""
COMPLETENESS = {
    "proved": "proved; no level is missing",
    "searched": "searched for, not proved",
    "doubtful": "in doubt; a level may be missing",
    "unchecked": "not checked",
}


def status(result: Record) -> str:
    if result.stop_reason == "running":
        return "Checkpoint of an unfinished run"
    if result.converged and result.stop_reason == "stagnation":
        return "Converged (no further gain at this max_bond)"
    return f"{'Converged' if result.converged else 'NOT converged'} ({result.stop_reason})"


def notes(result: Record) -> list[str]:
    effort = ""
    if result.history:
        last = result.history[-1]
        effort = f": {last.iteration} iterations, {result.products} products, {last.seconds:.1f} s"
    warnings = (f"Warning: {text}" for text in result.warnings)
    return [
        f"{status(result)}{effort}.",
        *_chain_notes(result),
        *_accuracy_notes(result),
        *warnings,
    ]


def _chain_notes(result: Record) -> Iterator[str]:
    counts = Counter(site.name for site in result.current_sites())
    sites = ", ".join(f"{count} {name}" for name, count in counts.items())
    if result.sites_guessed:
        yield f"Sites: {sites}, guessed from their dimensions; name them with sites=."
    elif len(counts) > 1:
        yield f"Sites: {sites}."
    groups = [
        name
        + (f" mod {charge['modulus']}" if charge["modulus"] else "")
        + ("" if charge["origin"] == "sites" else f" ({charge['origin']})")
        for name, charge in result.symmetries.items()
    ]
    if len(groups) > MOST_CHARGES:
        groups[MOST_CHARGES:] = [f"and {len(groups) - MOST_CHARGES} more, listed in `symmetries`"]
    if groups:
        yield f"Conserved: {', '.join(groups)}."


def _accuracy_notes(result: Record) -> Iterator[str]:
    cap = result.parameters.get("max_bond")
    visible = LAST_DIGIT * np.abs(result.energies).max(initial=0)
    pairs = zip(result.errors, result.bonds, strict=False)
    limited = [error for error, bond in pairs if bond == cap and error > visible]
    if limited and result.stop_reason == "stagnation":
        yield f"max_bond={cap} limits the energies to about {max(limited):.0e}; raise it for more."
    close = np.diff(result.energies) < result.errors[:-1] + result.errors[1:]
    runs = np.split(np.arange(len(result.energies)), np.flatnonzero(~close) + 1)
    if groups := [", ".join(map(str, run)) for run in runs if len(run) > 1]:
        yield (
            f"States {' and states '.join(groups)} are closer than their errors, "
            "so they may be degenerate or in another order."
        )
    if result.search.get("rounds"):
        spaces, bond, rounds, found = map(result.search.get, ("spaces", "bond", "rounds", "found"))
        starts = f", starts: {result.search['starts']}" if result.search.get("starts") else ""
        yield (
            f"Search for missing levels: {found or 'none'} found "
            f"(excitation spaces: {spaces}, bond: {bond}, rounds: {rounds}{starts})."
        )
    if result.completeness in COMPLETENESS:
        yield f"Completeness: {COMPLETENESS[result.completeness]}."
