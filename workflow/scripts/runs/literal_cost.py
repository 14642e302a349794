"""What a restart of the paper's protocol costs on a long chain.

Whole restarts are timed at a bond that allows it, and their operations counted. If that bond is
below the paper's, one operation of each kind is timed at the paper's bond on a short chain.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mtbl.krylov import mtbl, printed
from mtbl.krylov.target import Lowest
from mtbl.models import MODELS
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.paper_space import PaperSpace
from mtbl.mps.state import State
from records.job import read_job
from records.write import write_record

FULL_BONDS = 4
"""How many bonds of the short chain reach the cap."""


@dataclass
class CountingSpace(PaperSpace):
    counts: Counter[str] = field(default_factory=Counter)

    def elements(self, bras: Sequence[State], ket: State, power: int) -> np.ndarray:
        self.counts["matrix element"] += len(bras)
        return super().elements(bras, ket, power)

    def variance(self, vector: State) -> float:
        self.counts["variance"] += 1
        return super().variance(vector)

    def combine(self, weights: np.ndarray, vectors: Sequence[State]) -> State | None:
        self.counts["sum"] += len(vectors) - 1
        return super().combine(weights, vectors)

    def residual(self, vector: State, value: float) -> State | None:
        self.counts["sum"] += 1
        return super().residual(vector, value)

    def gram_schmidt(self, vector: State | None, against: Sequence[State]) -> State | None:
        self.counts["sum"] += len(against)
        return super().gram_schmidt(vector, against)


def paper_space(settings: dict[str, Any], L: int, bond: int) -> CountingSpace:
    mpo = MODELS[settings["model"]](**settings["parameters"] | {"L": L})
    rng = np.random.default_rng(settings["solver"]["seed"])
    return CountingSpace(Hamiltonian.from_mpo(mpo).without_charges, 0, bond, rng, compression="svd")


def seconds(operation: Callable[[], object]) -> float:
    start = time.process_time()
    operation()
    return time.process_time() - start


def full_sites(L: int, d: int, bond: int) -> float:
    """The chain's length in sites of full bond, for a cost that is cubic in the bond."""
    return sum(min(1, d ** min(i, L - i) / bond) ** 3 for i in range(1, L))


def measure(settings: dict[str, Any]) -> dict[str, Any]:
    solver, timing, L = settings["solver"], settings["timing"], settings["parameters"]["L"]
    space, restarts = paper_space(settings, L, timing["bond"]), timing["restarts"]
    block = mtbl.start(space, Lowest(), solver["block"], solver["block"])
    space.counts.clear()
    space.products = 0
    start = time.process_time()
    for _ in range(restarts):
        block = printed.restart(space, Lowest(), block, solver["steps"], tol=0)
    whole = (time.process_time() - start) / restarts
    space.counts["product"] = space.products
    timed = {"timed": timing | {"seconds_a_restart": whole}}
    bond, d = solver["max_bond"], space.hamiltonian.dims[0]
    if timing["bond"] >= bond:
        return timed | {"seconds_a_restart": whole}

    short = min(L, 2 * math.ceil(math.log(bond, d)) + FULL_BONDS - 1)
    large = paper_space(settings, short, bond)
    a, b = large.random(), large.random()
    operations: dict[str, Callable[[], object]] = {
        "product": lambda: large.orthogonal_image(a, [], np.empty(0)),
        "sum": lambda: large.combine(np.ones(2), [a, b]),
        "matrix element": lambda: large.elements([a], b, 1),
        "variance": lambda: large.variance(a),
    }
    a_site = {kind: seconds(run) / full_sites(short, d, bond) for kind, run in operations.items()}
    counts = {kind: space.counts[kind] / restarts for kind in operations}
    return timed | {
        "operations": {"chain": short, "seconds_a_site": a_site, "counts": counts},
        "seconds_a_restart": full_sites(L, d, bond) * sum(a_site[k] * counts[k] for k in counts),
    }


if __name__ == "__main__":
    job = read_job()
    write_record(job.record, job.settings, job.code, **measure(job.settings))
