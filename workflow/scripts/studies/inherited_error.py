"""An excited state's error at a fixed bond, while a smaller bond spoils the states below it."""

from typing import Any

import numpy as np

from mtbl.krylov import printed
from mtbl.krylov.basis import Basis
from mtbl.krylov.ritz import Block
from mtbl.krylov.target import Lowest
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.state import State
from records.job import read_job
from records.write import write_record
from studies.chains import Chain, relative_error
from studies.plain_dmrg import PlainDMRG
from studies.refinement import refined

RESTARTS, STEPS = 10, 5


def behind_locked(dmrg: PlainDMRG, lower: list[State], state: State, bond: int) -> State:
    """MTBL without a shift, with the lower states locked as they are."""
    space = PaperSpace(dmrg.h, 0, bond, dmrg.rng, compression="svd")
    for _ in range(RESTARTS):
        basis = Basis.of(space, 1, *lower, state)
        block = Block(basis, np.full(len(basis), np.nan), np.append(np.zeros(len(lower)), 1))
        after = printed.restart(space, Lowest(), block, STEPS, tol=0)
        vectors = after.basis.vectors
        state = vectors[int(abs(space.elements(vectors, state, 0)).argmax())]
    return state


def study(settings: dict[str, Any]) -> dict[str, Any]:
    chain, index, solver = Chain(**settings["chain"]), settings["state"], settings["solver"]
    levels = chain.spectrum(index + 1).energies
    below, errors = [], dict[str, list[float]]()
    for bond in settings["lower_bonds"]:
        dmrg = PlainDMRG(chain.mpo, settings["seed"])
        lower = sorted(dmrg.lowest(index, bond), key=dmrg.energy)
        below.append(max(map(relative_error, map(dmrg.energy, lower), levels)))
        state = dmrg.next_above(lower, solver["max_bond"])
        energies = {
            "dmrg": dmrg.energy(state),
            "locked": dmrg.energy(behind_locked(dmrg, lower, state, solver["max_bond"])),
            "shift": refined(chain, state, dmrg.energy(state), solver).energies[0],
        }
        for method, energy in energies.items():
            errors.setdefault(method, []).append(relative_error(energy, levels[index]))
    return {"lower_errors": below, "errors": errors}


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **study(job.settings))
