"""How a run's solver settings stand to the paper's text."""

from typing import Any

Solver = dict[str, Any]
SWEEPS = ("dmrg", "bundled-dmrg", "mtu")
"""These have no Krylov vectors to truncate."""
FILTER, SEARCH = "Chebyshev filter", "search for missing levels"
SMALLEST_CAP_THAT_GROWS, SMALLEST_SHIFTED_CAP_THAT_GROWS = 12, 33
"""Below it, adaptive MTBL starts at the cap."""


def is_adaptive(solver: Solver) -> bool:
    """As `Options.is_adaptive`, without the cost of importing the library."""
    is_free = not solver.keys() & {"block", "steps", "compression"}
    is_fast_mtbl = solver["method"] == "mtbl" and solver.get("truncation") != "paper"
    return bool(solver.get("adaptive", is_free and is_fast_mtbl))


def departures(solver: Solver) -> list[str]:
    """What the paper states otherwise. Each phrase is short enough for the face of a figure."""
    method, charges = solver["method"], solver.get("symmetry", True)
    if method in SWEEPS:
        return ["conserved charges"] * bool(charges)
    shifted, adaptive = "sigma" in solver, is_adaptive(solver)
    compression, is_paper = solver.get("compression"), solver.get("truncation") == "paper"
    growing_cap = SMALLEST_SHIFTED_CAP_THAT_GROWS if shifted else SMALLEST_CAP_THAT_GROWS
    found = {
        FILTER: adaptive and not shifted and solver.get("chebyshev", True),
        "DMRG sweeps first": method == "auto" or (adaptive and shifted),
        "variational compression": not is_paper and compression is None,
        "one truncation per vector": not is_paper and compression is not None,
        f"{compression} compression": compression not in (None, "svd", "direct"),
        "growing bond": adaptive and solver["max_bond"] >= growing_cap,
        "conserved charges": charges,
        "sector given": "sector" in solver,
        "sectors picked by DMRG": charges and not (adaptive or shifted or "sector" in solver),
        "other restart schedule": adaptive,
        SEARCH: solver.get("verify", True),
        "restart from the lowest state's residual": solver.get("restart_from") == "residual",
        "no orthogonalisation against kept vectors": solver.get("orthogonalise") == "new",
        "extra linear solve": shifted and solver.get("purify", True),
        "Galerkin solves": solver.get("linear_solve") == "galerkin",
        # PLM never goes on from its sums, and its Ritz values do not depend on them.
        "wider intermediate bond": "work_bond" in solver and method != "plm",
        "harmonic Ritz values": shifted and solver.get("ritz_values") != "ordinary",
    }
    return [text for text, applies in found.items() if applies]


def choices(solver: Solver, is_start_given: bool = False) -> list[str]:
    """What the paper leaves open, as this run has it."""
    method = solver["method"]
    if method in SWEEPS:
        site = solver.get("bundle_site")
        place = "mid-chain" if site is None else f"at site {site}"
        searched = [f"{method} with a {SEARCH}"] * solver.get("verify", True)
        return [f"state index {place}"] * (method != "dmrg") + searched
    product, is_mtbl = solver.get("start") == "product", method == "mtbl"
    has_cycle = is_mtbl and not is_adaptive(solver)
    starts_from_sweeps = method == "auto" or (is_adaptive(solver) and "sigma" in solver)
    is_random = not (starts_from_sweeps or is_start_given)
    against = "all" if solver.get("orthogonalise") == "all" else "two"
    found = {
        "random product start" if product else "random MPS start": is_random,
        f"{solver.get('start_steps', 20)} PLM steps before MTBL": has_cycle and is_random,
        f"MTBL orthogonalises against {against} blocks": has_cycle,
        f"TRL keeps {solver.get('block', solver.get('k'))} Ritz vectors": method == "trl",
        f"PLM runs {solver.get('max_iter')} steps": method == "plm" and "max_iter" in solver,
        f"PLM's states summed at bond {solver.get('work_bond')}": (
            method == "plm" and "work_bond" in solver
        ),
        "Ritz values of H under the shift": solver.get("ritz_values") == "ordinary",
    }
    return [text for text, applies in found.items() if applies]
