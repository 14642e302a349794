"""The checked eigenproblem of the quimb backend, and what that backend refuses."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain
from math import prod
from typing import Any

import numpy as np

from mtbl.errors import InputError
from mtbl.limits import GIB, memory_limit
from mtbl.mps.convert import is_mpo, mpo_arrays, to_quimb
from mtbl.mps.hamiltonian import _fitting
from mtbl.networks.compress import by_svd
from mtbl.networks.convert import (
    Network,
    as_network,
    from_chain,
    from_network,
    is_general_operator,
)
from mtbl.networks.fitted import FittedSpace
from mtbl.networks.graph import Graph
from mtbl.networks.hamiltonian import NetworkHamiltonian
from mtbl.networks.space import QuimbSpace
from mtbl.quimb_import import quimb_tensor
from mtbl.sites import Site, sites_of
from mtbl.solver.options import KRYLOV_METHODS, QUIMB_COMPRESSIONS, Options
from mtbl.solver.policy import POLICIES
from mtbl.solver.problem import LONGEST_FOR_SRC, Problem, _start_arrays

HONOURED = frozenset(
    {"k", "max_bond", "method", "tol", "seed", "symmetry", "truncation", "compression", "block"}
    | {"steps", "start", "start_steps", "max_iter", "stop_on_stagnation", "lock", "orthogonalise"}
    | {"restart_from", "work_bond", "adaptive", "chebyshev", "verify", "backend", "which"}
)
"""Every other option must have its default."""
USUAL_ENTRIES = 1 << 14
"""Unless `max_bond` is given, it keeps the product of the bonds at a site within this: 25 where
three long branches meet, and 11 where four do."""
UNFILTERED_STEPS = 6
"""The steps of an adaptive restart that has no filter before it."""
ADAPTIVE_GUARDS = 2
"""The second keeps the kth state going where levels come in pairs."""


class _Default(int):
    """A number that can be told from the same one given by the caller."""


USUAL_BOND = _Default(Options.max_bond)


@dataclass
class NetworkProblem(Problem):
    """One sector, 0, that holds every state."""

    hamiltonian: Any
    starts: list[Any]
    sites: Sequence[Site] | None = None
    is_chain: bool = True
    labels: tuple[Hashable, ...] | None = None
    given: str = ""
    """A hash of H and the starts as they came, before any rounding."""

    @classmethod
    def of(
        cls, H: Any, options: Options, v0: Sequence[Any], sites: Any, has_bond: bool
    ) -> NetworkProblem:
        """`has_bond` says whether the caller chose `max_bond`."""
        is_chain = not is_general_operator(H)
        if is_chain and not is_mpo(H):
            raise InputError(f"H must be a quimb MPO or tree operator, not a {type(H).__name__}")
        options = _resolved(options, is_chain)
        graph, arrays = _chain(H) if is_chain else from_network(H, "H")
        if options.k > prod(graph.dims):
            raise InputError(f"k={options.k} is more than the {prod(graph.dims)} states of H")
        if options.compression in ("src", "src-oversample") and len(arrays) > LONGEST_FOR_SRC:
            raise InputError(f"compression={options.compression!r} can lose a long chain's state")
        if not has_bond:
            options = replace(options, max_bond=_usual_bond(graph, options.max_bond))
        epsilon = max(np.finfo(np.result_type(a.dtype, 1.0)).eps for a in H.arrays).item()
        h = NetworkHamiltonian.checked(graph, arrays, epsilon)
        if options.which == "highest":
            h = h.negated
        if sites is not None:
            sites = _fitting(sites, graph.dims)
        elif graph.labels is None:
            sites = sites_of(H)
        if not is_chain and any(site.has_fermions for site in sites or ()):
            raise InputError("a tree is for spins and bosons; fermions need a chain (an MPO)")
        problem = cls(options, h, [0], [], sites=sites, is_chain=is_chain, labels=graph.labels)
        starts = [_start_tensors(state, index, graph, is_chain) for index, state in enumerate(v0)]
        digest = hashlib.sha256()
        for array in chain(arrays, *starts):
            digest.update(str(array.shape).encode() + array.astype(complex).tobytes())
        problem.given = digest.hexdigest()
        problem.starts = [problem._start(own, index) for index, own in enumerate(starts)]
        if any(state.iscomplex() for state in problem.starts):
            problem.hamiltonian = h.as_complex()
        return problem

    def starts_in(self, sector: int) -> list[Any]:
        return self.starts

    def bond_of(self, state: Any) -> int:
        return int(state.max_bond())

    def dimension(self, sector: int) -> int:
        return prod(self.hamiltonian.dims)

    def space(self, sector: int, bond: int, rng: np.random.Generator) -> Any:
        h, options = self.hamiltonian, self.options
        compression = options.compression or POLICIES[options.truncation][1]
        stepwise = options.truncation == "paper"
        kind, H = (
            FittedSpace if compression == "sketch" else QuimbSpace,
            as_network(h.graph, h.arrays),
        )
        return kind(h.graph, H, bond, rng, stepwise, compression, options.work_bond)

    def as_given(self, state: Network) -> Network:
        """A quimb state of the kind that fits the user's H."""
        if not self.is_chain:
            graph = replace(self.hamiltonian.graph, labels=self.labels)
            return as_network(graph, [array.copy() for array in state.arrays])
        first, *inner, last = state.arrays
        return to_quimb([a.swapaxes(1, 2).copy() for a in (first[None], *inner, last[:, None])])

    def check_memory(self, max_memory: float | None) -> None:
        size, owner = memory_limit() if max_memory is None else (max_memory * GIB, "max_memory is")
        if (needed := self._memory()) > size:
            tree = "" if self.is_chain else " choose a tree with fewer edges at a site,"
            raise InputError(
                f"estimated memory is {needed / GIB:.3g} GiB, but {owner} {size / GIB:.3g} GiB; "
                f"lower max_bond or k,{tree} or set max_memory (in GiB) higher to run anyway"
            )

    def _memory(self) -> float:
        """Bytes at the peak, if the bond reaches its cap."""
        h, options = self.hamiltonian, self.options
        block, graph = options.block or options.k + 1, h.graph
        held = {"plm": self.max_iter, "trl": options.cycle_steps + block}.get(
            options.method, block * (options.cycle_steps + 3)
        )
        is_formed = (options.compression or POLICIES[options.truncation][1]) != "sketch"
        summed = (
            held
            if options.truncation == "fast"
            else 2 * (options.work_bond or 0) // options.max_bond
        )
        state = largest = 0
        for site, operator in enumerate(h.arrays):
            bonds = graph.bonds(site, options.max_bond)
            state += prod(bonds) * graph.dims[site]
            # A product or a sum multiplies every bond; only the variance's QR cuts them first.
            widths = [max(w + 1, is_formed * summed) for w in operator.shape[:-2]]
            wide = [bond * width for bond, width in zip(bonds, widths, strict=True)]
            if not is_formed:
                wide = list(map(min, wide, graph.bonds(site, max(wide))))
            largest = max(largest, prod(wide) * graph.dims[site])
        return float((2 * held * state + 4 * largest) * h.arrays[0].itemsize)

    def _start(self, arrays: list[np.ndarray], index: int) -> Any:
        h, name = self.hamiltonian, f"v0[{index}]"
        is_complex = any(np.any(array.imag) for array in arrays)
        arrays = [a.astype(complex) if is_complex else a.real.astype(float) for a in arrays]
        given, size = by_svd(h.graph, as_network(h.graph, arrays), self.options.max_bond)
        if not size:
            raise InputError(f"{name} is the zero vector")
        if not is_complex:
            return given
        # quimb's DMRG returns the conjugate of its eigenstate.
        conjugate = as_network(h.graph, [array.conj() for array in given.arrays])
        variance = self.space(0, given.max_bond(), np.random.default_rng(0)).variance
        return conjugate if variance(conjugate) < 0.1 * variance(given) else given


def _resolved(options: Options, is_chain: bool) -> Options:
    """The options as this backend runs them."""
    refused = [
        option.name
        for option in fields(options)
        if option.name not in HONOURED and getattr(options, option.name) != option.default
    ]
    if options.method not in ("auto", *KRYLOV_METHODS):
        refused.insert(0, "method")
    if options.which == "sample":
        refused.append("which")
    if isinstance(options.symmetry, list):
        refused.append("symmetry")
    if options.compression in QUIMB_COMPRESSIONS and not is_chain:
        refused.append("compression")
    if refused:
        asked = f"{refused[0]}={getattr(options, refused[0])!r}"
        need = "backend='native'; 'quimb'" if is_chain else "a chain (an MPO); a tree"
        raise InputError(
            f"{asked} needs {need} gives only the lowest or highest levels, by mtbl, trl or plm, "
            "without charges"
        )
    method = "mtbl" if options.method == "auto" else options.method
    options = replace(options, method=method, backend="quimb", symmetry=False)
    if not options.is_adaptive:
        return options
    steps = options.steps or (1 if options.chebyshev else UNFILTERED_STEPS)
    block = options.block or options.k + ADAPTIVE_GUARDS
    return replace(options, adaptive=True, steps=steps, block=block)


def _chain(H: Any) -> tuple[Graph, list[np.ndarray]]:
    arrays = mpo_arrays(H)
    if len(arrays) < 2:
        raise InputError(f"H must have at least 2 sites, not {len(arrays)}")
    return Graph.chain([array.shape[1] for array in arrays]), from_chain(arrays)


def _start_tensors(state: Any, index: int, graph: Graph, is_chain: bool) -> list[np.ndarray]:
    name = f"v0[{index}]"
    if is_chain:
        return from_chain(_start_arrays(state, index, list(graph.dims)))
    if not isinstance(state, quimb_tensor().TensorNetworkGenVector):
        raise InputError(f"{name} must be a quimb vector on a tree, not a {type(state).__name__}")
    own, arrays = from_network(state, name)
    if own != graph:
        raise InputError(f"{name} must have the sites, dimensions and edges of H")
    return arrays


def _usual_bond(graph: Graph, most: int) -> int:
    def fits(bond: int) -> bool:
        return all(prod(graph.bonds(site, bond)) <= USUAL_ENTRIES for site in graph.sites)

    return next(filter(fits, range(most, 2, -1)), 2)
