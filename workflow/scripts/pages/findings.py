"""Places where the paper's text needs a reading, each with numbers from the data."""

from collections.abc import Callable

import numpy as np

from records.dataset import Dataset, NotRun
from records.describe import number, span
from settings.catalogue import read_catalogue


def ferro_sector(data: Dataset) -> str:
    sector, run = data.record("findings", "ferro_sector"), data.run("ferro_mtbl")
    shifted, bonds = data.run("ferro_shift_plain"), np.array(run.reference["exact_bond"])
    return (
        f"In the sector Sz = 1 the levels start at {sector['energies'][0]:.4g}, above the shift of "
        f"{shifted.solver['sigma']:g}. The full space has the paper's: the lowest states need a "
        f"bond of {bonds[run.levels].max()}, and those above the shift, states "
        f"{shifted.levels[0]} to {shifted.levels[-1]}, one of {bonds[shifted.levels].max()}."
    )


def hubbard_sites(data: Dataset) -> str:
    sites = data.record("findings", "hubbard_sites")
    L, printed = sites["settings"]["parameters"]["L"], read_catalogue("paper")["table1"]
    return (
        f"Truncated on {L} such sites the exact ground state has an error of "
        f"{number(sites['whole_sites'])}, and on the text's {2 * L} spin sites "
        f"{number(sites['split_sites'])}; Table I has {number(printed['hubbard_mtbl'][0])}."
    )


def optimal_accuracy(data: Dataset) -> str:
    run = data.run("hubbard_mtbl")
    optimal = run.reference["optimal"]
    return (
        "It is the error of the exact state cut by SVD, which another state can beat: "
        f"{number(optimal['member'][0])} for the Hubbard ground state, where MTBL ends at "
        f"{number(run.final_errors[0])}. In the triplet it ranges from "
        f"{span(optimal['low'][1], optimal['high'][1])}."
    )


def ritz_values(data: Dataset) -> str:
    run = data.run("hubbard_mtbl")
    return (
        "At the end of figure 6 a state's error is up to "
        f"{number((run.final_errors / run.ritz_errors[-1]).max(), 2)} times its Ritz value's."
    )


def locking(data: Dataset) -> str:
    residuals = np.sqrt(data.run("hubbard_mtbl").final_variances)
    return (
        f"Algorithm 1 locks a state on that norm, which ends at "
        f"{span(residuals.min(), residuals.max())} in figure 6."
    )


FINDINGS: dict[str, Callable[[Dataset], str]] = {
    "The ferromagnetic runs are in the full Hilbert space": ferro_sector,
    "The Hubbard chain has sites of dimension 4": hubbard_sites,
    "The optimal accuracy is an estimate": optimal_accuracy,
    "A Ritz value is not the energy of the truncated state": ritz_values,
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
