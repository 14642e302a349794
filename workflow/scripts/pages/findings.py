"""Places where the paper's text needs a reading, each with numbers from the data."""

from collections.abc import Callable

import numpy as np

from records.dataset import Dataset, NotRun
from records.describe import number, span
from settings.catalogue import read_catalogue


def ferro_sector(data: Dataset) -> str:
    sector, run = data.record("findings", "ferro_sector"), data.run("ferro_mtbl")
    shifted, errors = data.run("ferro_shift_plain"), 100 * np.array(sector["optimal"]["member"])
    bonds = np.array(run.reference["exact_bond"])
    return (
        f"The text names the sector Sz = 1. There the levels start at "
        f"{sector['energies'][0]:.4g}, against a shift of {shifted.solver['sigma']:g}, and "
        f"truncating the lowest exact states to M={run.solver['max_bond']} leaves errors of "
        f"{errors.min():.0f}% to {errors.max():.0f}%. In the full space the {run.k} lowest states "
        f"have an exact bond of at most {bonds[run.levels].max()}, and the {shifted.k} above the "
        f"shift are states {shifted.levels[0]} to {shifted.levels[-1]}, with an exact bond of at "
        f"most {bonds[shifted.levels].max()}. The paper reports bonds of 2 and 4, and states 6 "
        "to 11, which fits the full space."
    )


def hubbard_sites(data: Dataset) -> str:
    sites, reference = (
        data.record("findings", "hubbard_sites"),
        data.record("references", "hubbard"),
    )
    L, printed = sites["settings"]["parameters"]["L"], read_catalogue("paper")["table1"]
    spins = ", ".join(f"{charges['Sz']:g}" for charges in reference["charges"])
    return (
        f"The text also speaks of spin sites. Truncated on {L} sites of dimension 4 the exact "
        f"ground state has a relative error of {number(sites['whole_sites'])}, and on {2 * L} of "
        f"dimension 2 {number(sites['split_sites'])}; Table I has "
        f"{number(printed['hubbard_mtbl'][0])}. No symmetry is imposed: the lowest exact states "
        f"have Sz = {spins}, so states 1 to 3 are a triplet and state 4 is one member of the next."
    )


def optimal_accuracy(data: Dataset) -> str:
    run = data.run("hubbard_mtbl")
    optimal, charges = run.reference["optimal"], run.reference["charges"]
    members = ", ".join(
        f"{number(optimal['member'][i])} (Sz = {charges[i]['Sz']:g})" for i in (1, 2, 3)
    )
    return (
        f"It is the relative error of the exact state after SVD truncation, which another state of "
        f"that bond can beat: {number(optimal['member'][0])} for the Hubbard ground state, where "
        f"MTBL ends at {number(run.final_errors[0])}. The triplet's members truncate to {members}, "
        f"and sampled mixtures of them to at most {number(optimal['high'][1])}. Without charges a "
        "solver ends on mixtures."
    )


def ritz_values(data: Dataset) -> str:
    run = data.run("hubbard_mtbl")
    return (
        "It belongs to the untruncated sum of Krylov vectors. At the end of figure 6 a state's "
        f"error is up to {number((run.final_errors / run.ritz_errors[-1]).max(), 2)} times its "
        "Ritz value's. MTBL is judged here by the energies of the truncated states."
    )


def product_counts(data: Dataset) -> str:
    run = data.run("hubbard_mtbl")
    spent = dict(zip(run.iterations, run.products - run.products[0], strict=True))
    counts = [
        f"{iteration} iterations take {spent[iteration]:.0f} products here and {printed} there"
        for iteration, printed in read_catalogue("paper")["products_by_iteration"].items()
        if iteration in spent
    ]
    if not counts:
        raise NotRun("The run of figure 6 is too short.")
    return (
        f"The text counts figure 6 once without its residuals and once with them. With them, "
        f"{'; '.join(counts)}. The starting PLM run adds {run.products[0]:.0f}."
    )


def locking(data: Dataset) -> str:
    residuals = np.sqrt(data.run("hubbard_mtbl").final_variances)
    return (
        f"Algorithm 1 locks a state on that norm, which ends at "
        f"{span(residuals.min(), residuals.max())} in figure 6. A smaller tolerance never locks, "
        "so the library also stops on stagnation."
    )


FINDINGS: dict[str, Callable[[Dataset], str]] = {
    "The ferromagnetic runs are in the full Hilbert space": ferro_sector,
    "The Hubbard chain has sites of dimension 4": hubbard_sites,
    "The optimal accuracy is an estimate, and a range in a multiplet": optimal_accuracy,
    "A Ritz value is not the energy of the truncated state": ritz_values,
    "Iterations compare better than products": product_counts,
    "Truncation sets a floor under the residual's norm": locking,
}


def findings(data: Dataset) -> str:
    items = []
    for index, (title, finding) in enumerate(FINDINGS.items(), start=1):
        try:
            text = finding(data)
        except NotRun as missing:
            text = f"Not run. {missing}"
        items.append(f"{index}. **{title}.** {text}")
    return "\n".join(items)
