"""A checked eigenproblem: everything that a step of any method needs and never changes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from math import log
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.errors import InputError
from mtbl.krylov.target import Lowest
from mtbl.mps.compress import by_svd, canonical
from mtbl.mps.convert import from_arrays, mps_arrays
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import mean_and_variance
from mtbl.mps.projection import heaviest_part
from mtbl.mps.state import State
from mtbl.mps.state_space import StateSpace
from mtbl.mps.sweeper import Term
from mtbl.quimb_import import quimb_tensor
from mtbl.scheduler.candidate import Candidate
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.tuning import CONVERGENCE
from mtbl.solver import policy
from mtbl.solver.options import Options
from mtbl.solver.spin_request import Wanted, with_multiplets

if TYPE_CHECKING:
    import quimb.tensor as qtn

EXACT = 1e-21
"""The variance, for each site and in units of the local terms, that counts as an eigenstate's."""
LONGEST_FOR_SRC = 24
"""quimb's `src` sketches with product states, which lose the main term of a longer chain."""


@dataclass
class Problem:
    options: Options
    hamiltonian: Hamiltonian
    sectors: list[int]
    starts: list[State]
    multiplets: list[Wanted] | None = None
    """If the run solves for spin multiplets: those that `sector` names, or else none."""

    @classmethod
    def checked(
        cls,
        mpo: qtn.MatrixProductOperator,
        options: Options,
        v0: Sequence[qtn.MatrixProductState],
        sites: Any = None,
        used: Collection[str] | None = None,
    ) -> Problem:
        """`used` names the charges to work with, if that is not to be chosen afresh."""
        named = {name for sector in options.sectors for name in sector}
        named.update(options.symmetry if isinstance(options.symmetry, list) else ())
        full = Hamiltonian.from_mpo(mpo, named, sites)
        starts = [_start_arrays(state, index, full.dims) for index, state in enumerate(v0)]
        if any(np.any(array.imag) for arrays in starts for array in arrays):
            full = replace(full, dtype=np.dtype(complex))
        if options.which == "highest":
            full = full.negated
        is_refining = bool(v0) and options.which != "sample"
        hamiltonian, multiplets = with_multiplets(full, options, used, is_refining)
        if options.compression in ("src", "src-oversample") and len(full.dims) > LONGEST_FOR_SRC:
            raise InputError(
                f"compression={options.compression!r} can lose the state on more than "
                f"{LONGEST_FOR_SRC} sites; use 'srcmps-oversample' or the default"
            )
        if options.which == "sample" and len(v0) > options.k:
            raise InputError(f"v0 has {len(v0)} states to follow, but k={options.k}; raise k")
        if options.which == "sample" and options.sigma is None and len(v0) < options.k:
            raise InputError(f"which='sample' needs sigma, or k={options.k} states in v0")
        if (options.bundle_site or 0) >= len(full.dims):
            raise InputError(
                f"bundle_site={options.bundle_site} is not one of the {len(full.dims)} sites"
            )
        problem = cls(options, hamiltonian, list(hamiltonian.symmetry.sectors), [], multiplets)
        problem.starts = [problem._start(arrays, index) for index, arrays in enumerate(starts)]
        return problem

    @property
    def tol(self) -> float:
        """The variance at which a state is done, in units of the local terms."""
        tol, unit = self.options.tol, self.hamiltonian.unit
        if tol is None:
            return EXACT * len(self.hamiltonian.dims)
        return (tol / unit) ** 2 if self.options.lock == "residual" else tol / unit**2

    @property
    def sign(self) -> int:
        """-1 if the highest levels are wanted: the solver then has -H."""
        return -1 if self.options.which == "highest" else 1

    def bond_of(self, state: Any) -> int:
        return int(state.bond)

    def in_user_units(self, energies: Any) -> Any:
        return self.sign * (self.hamiltonian.offset + self.hamiltonian.unit * energies)

    @property
    def max_iter(self) -> int:
        return self.options.max_iter or (300 if self.options.method == "plm" else 2000)

    @property
    def target(self) -> Lowest:
        return policy.target(self.options, self.hamiltonian)

    @property
    def refines_given_states(self) -> bool:
        """Whether the run only refines k states near a shift, and so claims nothing of others."""
        return self.options.sigma is not None and len(self.starts) >= self.options.k

    @property
    def full_bonds(self) -> np.ndarray:
        """The size of each bond, the ends included, that holds any state or is at the cap."""
        logs = np.cumsum(np.log([1, *self.hamiltonian.dims]))
        return np.exp(np.minimum(np.minimum(logs, logs[-1] - logs), log(self.options.max_bond)))

    @property
    def last_bond(self) -> int:
        """The largest that a state may have, or could use."""
        return min(self.hamiltonian.full_bond, self.options.max_bond)

    @cached_property
    def size(self) -> int:
        """The number of states in the allowed sectors, or a lower bound far above any k."""
        return sum(map(self.dimension, self.sectors))

    def counted(self, progress: Progress) -> Problem:
        """For a window, the problem whose k is the number of levels found in it, even if 0."""
        if progress.route.wanted is None:
            return self
        options = copy(self.options)
        options.k = progress.route.wanted
        return replace(self, options=options)

    def may_skip_levels(self, guard: Candidate) -> bool:
        """Near a shift, a capped bond finds the levels that it can hold and passes over the others.

        The sign is that `guard`, the state after the k wanted, is far from any eigenstate.
        """
        if self.options.sigma is None or self.refines_given_states:
            return False
        is_capped = guard.bond < self.hamiltonian.full_bond
        return is_capped and guard.variance > CONVERGENCE.rough_variance

    def with_state(self, level: Candidate) -> Candidate:
        """The level with a state of its own, if it had that of another member of its multiplet."""
        if level.stands_for is None:
            return level
        own, wanted = level.stands_for
        state = self.hamiltonian.ladder.member(level.state, own, wanted, self.last_bond)
        return replace(level, state=state, stands_for=None)

    def starts_in(self, sector: int) -> list[State]:
        return [state for state in self.starts if state.charge == sector]

    def dimension(self, sector: int) -> int:
        return self.hamiltonian.symmetry.dimension(sector)

    def space(self, sector: int, bond: int, rng: np.random.Generator) -> StateSpace:
        return policy.space(self.options, self.hamiltonian, sector, bond, rng)

    def _start(self, arrays: list[np.ndarray], index: int) -> State:
        h, max_bond = self.hamiltonian, self.options.max_bond
        raw = from_arrays([(a if h.dtype == complex else a.real).astype(h.dtype) for a in arrays])
        state = by_svd([Term(1, raw.identity, raw)], raw.bond).state
        if state is None:
            raise InputError(f"v0[{index}] is the zero vector")
        if h.dtype == complex:  # quimb's DMRG returns the conjugate of its eigenstate
            both = (state, from_arrays([array.conj() for array in state.arrays()]))
            given, conjugate = (mean_and_variance(h.without_charges.one_and_h, s)[1] for s in both)
            state = both[int(conjugate < 0.1 * given)]
        if not h.symmetry.charges:
            return canonical(state, max_bond)
        part = heaviest_part(state, h.symmetry.local, self.sectors, max_bond)
        if part is None:
            raise InputError(f"v0[{index}] has no weight in sector {self.options.sector}")
        return part


def _start_arrays(state: qtn.MatrixProductState, index: int, dims: list[int]) -> list[np.ndarray]:
    name = f"v0[{index}]"
    if not isinstance(state, quimb_tensor().MatrixProductState):
        raise InputError(f"{name} must be a quimb MatrixProductState, not a {type(state).__name__}")
    if len(dims) != state.L:
        raise InputError(f"{name} has {state.L} sites, but H has {len(dims)}")
    arrays = mps_arrays(state, name)
    for site, (array, d) in enumerate(zip(arrays, dims, strict=True)):
        if array.shape[1] != d:
            raise InputError(f"{name} has dimension {array.shape[1]} at site {site}, but H has {d}")
    return arrays
