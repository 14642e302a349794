"""How to cut a window into slices that share its work, which depends on the route."""

from itertools import pairwise
from typing import Any

import numpy as np

from mtbl.interior.density import Density
from mtbl.interior.neighbourhood import is_small
from mtbl.solver.problem import Problem
from mtbl.solver.routes import from_below
from mtbl.solver.routes.counts import counted
from mtbl.solver.routes.outcome import request_of
from mtbl.solver.routes.truncated_basis import TruncatedBasis
from mtbl.solver.routes.tuning import ROUTES

MOST_SLICES = 16
"""Each repeats the survey and a factorisation, and a window holds a few hundred levels at most."""
SHARED = 0.05
"""The share of the narrower of two slices by which each reaches into the other."""
NARROWEST = 1e-5
"""Of a window that is cut, in units of the local terms: its borders must clear rounding."""
DENSITY_STEPS = 200


def slices_of(problem: Problem, count: int) -> list[dict[str, Any]]:
    """The `sector` or `window` of each slice. A single one changes neither."""
    h, request = problem.hamiltonian, request_of(problem)
    count = int(np.clip(count, 2, MOST_SLICES))
    survey = from_below.first_survey(problem, np.random.default_rng(problem.options.seed))
    density, framed = Density(*survey.route.density), from_below.framed(problem, survey)
    counts = counted(TruncatedBasis(problem, density.ground), survey)
    is_exact = problem.size <= ROUTES.tiny or (counts.has_many_below and is_small(h))
    # Sweeps find all levels below a slice too, so the top one would do the work of all.
    is_swept = not (is_exact or (counts.has_many_below and counts.is_in_basis))
    if is_swept or counts.far_exceeds(request.k):
        return [{}]
    if is_exact and (sectors := _by_sector(problem, count)):
        return sectors
    if np.ptp(framed.interval([])) < NARROWEST:
        return [{}]
    grid = np.linspace(*framed.interval([]), DENSITY_STEPS + 1)
    levels = np.array([density.between(a, b) for a, b in pairwise(grid)])
    # The estimate is rough, so each step has some weight.
    running = np.cumsum([0, *(levels + (levels.mean() or 1) / count)])
    borders = np.interp(np.linspace(0, running[-1], count + 1), running, grid)
    borders = np.sort(h.offset + h.unit * survey.route.sign * borders)
    borders[[0, -1]] = problem.options.window
    widths = np.diff(borders)
    margins = [0, *(SHARED * np.minimum(widths[1:], widths[:-1])), 0]
    ends = zip((borders - margins)[:-1], (borders + margins)[1:], strict=True)
    return [{"window": [float(low), float(high)]} for low, high in ends]


def _by_sector(problem: Problem, count: int) -> list[dict[str, Any]]:
    """Sectors are diagonalised one by one, so groups of them repeat nothing and have no borders."""
    symmetry = problem.hamiltonian.symmetry
    named = {name for sector in problem.options.sectors for name in sector}
    if len(problem.sectors) < 2 or not named <= symmetry.charges.keys():
        return []
    groups: list[list[int]] = [[] for _ in range(min(count, len(problem.sectors)))]
    for sector in sorted(problem.sectors, key=problem.dimension, reverse=True):
        min(groups, key=lambda group: sum(problem.dimension(q) ** 2 for q in group)).append(sector)
    return [{"sector": [symmetry.values(q) for q in group]} for group in groups]
