"""Shift-and-invert, started from each excited state of a rough DMRG run."""

import warnings
from typing import Any

import mtbl
from mtbl.mps.state import State
from records.job import read_job
from records.write import write_record
from studies.chains import Chain, relative_error
from studies.plain_dmrg import PlainDMRG, as_mps


def refined(chain: Chain, state: State, energy: float, solver: dict[str, Any]) -> mtbl.Result:
    """The solver sees that one state, and takes its energy for the shift."""
    with warnings.catch_warnings(action="ignore"):
        return mtbl.eigsh(chain.mpo, **solver, sigma=energy, v0=as_mps(state))


def study(settings: dict[str, Any]) -> dict[str, Any]:
    chain, count, rough = Chain(**settings["chain"]), settings["state"] + 1, settings["dmrg_bond"]
    dmrg, levels = PlainDMRG(chain.mpo, settings["seed"]), chain.spectrum(count).energies
    states = sorted(dmrg.lowest(count, rough), key=dmrg.energy)
    results: dict[str, Any] = {"errors": {}, "solves": {}}
    for name, bond in (("same", rough), ("larger", settings["solver"]["max_bond"])):
        for state, level in zip(states[1:], levels[1:], strict=False):
            solver = settings["solver"] | {"max_bond": bond}
            history = refined(chain, state, dmrg.energy(state), solver).history
            errors = [relative_error(step.energies[0], level) for step in history]
            results["errors"].setdefault(name, []).append(errors)
            results["solves"].setdefault(name, []).append([step.products for step in history])
    control = sorted(map(dmrg.energy, dmrg.lowest(count, settings["solver"]["max_bond"])))
    return results | {"dmrg_errors": list(map(relative_error, control, levels))[1:]}


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
