"""`mtbl.eigsh`, told nothing but the problem."""

import warnings
from typing import Any

import mtbl
from census.families import FAMILIES, Problem
from census.judge import Answer

APPLIES_TO = list(FAMILIES)


def solve(problem: Problem, options: dict[str, Any]) -> Answer:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = mtbl.eigsh(problem.H, problem.k, progress=False, **options)
    return Answer(
        result.energies,
        result.variances,
        result.converged,
        result.bonds,
        lambda i, j: abs(result.states[i].overlap(result.states[j])),
        getattr(result, "errors", None),
        "" if result.converged else " ".join(result.warnings),
    )
