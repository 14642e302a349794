"""The memory that a run will use, and the largest bond that fits."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mtbl import parallel
from mtbl.errors import ConvergenceWarning, InputError
from mtbl.limits import GIB, memory_limit
from mtbl.mps.large_bond import PARKED_BYTES
from mtbl.scheduler.progress import Progress
from mtbl.solver.problem import Problem
from mtbl.solver.routes.many_levels import ManyLevels
from mtbl.solver.routes.truncated_basis import has_only_modes
from mtbl.solver.updates.sweep import SWEEP
from mtbl.sweeps.davidson import DAVIDSON

FILLED_BY_NUMBER, FILLED_BY_PARITY = 0.3, 0.5
"""The share of a tensor's entries that a charge of each kind leaves, generously."""
USUAL_SIZE = 0.4
"""Of hundreds of followed states few reach the cap: their mean size, over one that does."""


def estimate(problem: Problem) -> float:
    """GiB at the peak, if the bond reaches its cap."""
    options, h = problem.options, problem.hamiltonian
    dims, bonds = np.array(h.dims), problem.full_bonds
    # Further charges than two gain little.
    shares = [FILLED_BY_PARITY if modulus else FILLED_BY_NUMBER for modulus in h.symmetry.moduli]
    filled = np.prod(sorted(shares)[:2])
    tensors, squares = bonds[:-1] * dims * bonds[1:], bonds**2
    state, width = tensors.sum(), max(array.shape[3] for array in h.arrays)
    if ManyLevels.may_follow(problem) and has_only_modes(h):  # others are mostly swept
        state *= USUAL_SIZE
        numbers = 2 * options.k * state  # with their starts and some beyond the kth
    elif options.method in ("auto", "dmrg") and not (options.is_interior or options.sweep_bond):
        k, threads = options.k, min(parallel.thread_count(), options.k)
        environments = np.minimum(width * squares, PARKED_BYTES / h.dtype.itemsize / filled).sum()
        # A sweep has all lower states from both ends, and its partial contractions.
        local = (2 * DAVIDSON.steps + 2 * k + 4 * width + width**2 / 4) * tensors.max()
        sweep = 2 * k * (state + squares.sum()) + 2 * environments + local
        numbers = 3 * (k + 1) * state + threads * sweep  # as it was, as it is, and mirrored
    else:
        block, steps = options.block or options.k + 1, options.cycle_steps
        held = {"plm": problem.max_iter, "trl": steps}.get(options.method, block * (steps + 2))
        # States are kept with their mirror images; a fit has environments on both sides of a term.
        numbers = 2 * (held + block) * state + 3 * (held + width) * squares.sum()
        numbers += 4 * width**2 * tensors.max()
    returned = options.k * state  # quimb's tensors are dense
    return float((filled * numbers + returned) * h.dtype.itemsize / GIB)


def fitted(problem: Problem, max_memory: float | None) -> Problem:
    """The problem, if it fits. With a `tol` the bond grows only as far as needed, so the run may
    begin, under a cap that fits."""
    size, owner = memory_limit() if max_memory is None else (max_memory * GIB, "max_memory is")
    options, limit = problem.options, size / GIB
    if estimate(problem) <= limit:
        return problem

    def capped(bond: int) -> Problem:
        return replace(problem, options=replace(options, max_bond=bond))

    remedy = "lower max_bond or k"
    if options.tol is not None and not options.is_prescribed:
        bonds = range(min(SWEEP.first_bond, problem.last_bond), problem.last_bond + 1)
        if count := bisect_right(bonds, limit, key=lambda bond: estimate(capped(bond))):
            return capped(bonds[count - 1])
        problem, remedy = capped(bonds[0]), "lower k"
    elif not options.is_prescribed:
        remedy += ", give a tol, at which the bond stops growing"
    raise InputError(
        f"estimated memory is {estimate(problem):.3g} GiB, but {owner} {limit:.3g} GiB; "
        f"{remedy}, or set max_memory (in GiB) higher to run anyway"
    )


def shortage(problem: Problem, progress: Progress, asked_bond: int) -> Iterator[Warning]:
    """Why the cap was lower than asked, if it kept a state from `tol`."""
    if (cap := problem.options.max_bond) < asked_bond and progress.stop_reason == "stagnation":
        yield ConvergenceWarning(
            f"the memory allowed a bond of only {cap}, not max_bond={asked_bond}; lower k, or set "
            "max_memory (in GiB) higher"
        )
