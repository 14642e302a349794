"""The data of a result. Analysis and storage work on it, and `Result` offers them as methods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl.history import Step
from mtbl.networks.convert import from_network, is_on_tree
from mtbl.networks.graph import Graph
from mtbl.sites import Site, boson, electron, fermion
from mtbl.sites.standard import spin_of_dimension

if TYPE_CHECKING:
    from quimb.tensor import MatrixProductState

_SITE_KINDS = {"spin": "spin", "fermion": "fermion", "electron": "hubbard"}


@dataclass(eq=False)
class Record:
    energies: np.ndarray
    """<H> of each returned state."""
    states: list[MatrixProductState]
    """For an operator on a tree, quimb vectors on that tree."""
    variances: np.ndarray
    converged: bool
    stop_reason: str
    """"tolerance", "stagnation" or "max_iter"; "running" in a checkpoint."""
    charges: list[dict[str, float]]
    """For each state, the conserved charges that it has a definite value of."""
    products: int
    history: list[Step]
    parameters: dict[str, Any]
    """The solver's arguments, seed included, as plain JSON values."""
    versions: dict[str, str]
    warnings: list[str]
    site_kind: str
    """"spin", "fermion" or "hubbard" if all sites are such; `sites` tells of any chain."""
    sites: list[Site] = field(default_factory=list)
    """One of `mtbl.sites` for each site; if none are given, those that `site_kind` names."""
    sites_guessed: bool = False
    """Whether the sites' kinds were taken from their dimensions, for want of a name."""
    symmetries: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The charges that H conserves, by name. Each has a `modulus` (n for Z_n, None for U(1)), its
    `values` on each site's basis states, an `origin` ("sites", "declared" or "found"), whether the
    solver `used` it, and its value in each of the `states` (None where it has no definite one)."""
    measurements: dict[str, Any] = field(default_factory=dict)
    """What `measure`, or the key of that name in a problem file, has computed."""
    errors: np.ndarray = field(default_factory=lambda: np.empty(0))
    """An estimate of each energy's error; NaN where there is none."""
    search: dict[str, Any] = field(default_factory=dict)
    """What the search for missing levels did: in so many `rounds` it searched so many excitation
    `spaces` at this `bond`, and `found` so many levels that the sweeps had missed. Of so many
    independent `starts`, so many ended in other `minima` than the lowest."""
    completeness: str = ""
    """That no level is missing has been "proved", or "searched" for; or it is "doubtful", or
    "unchecked"."""
    filter_products: int = 0
    """Those of the `products` that the Chebyshev filter made."""
    spins: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The total spin of each state, if H conserves it; NaN where a state has no definite one."""
    halved: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))
    """The energy and variance of each state when cut to half its bond, for `extrapolate`; NaN
    unless the state has settled at `max_bond`. From a bond of some hundreds on, that variance is an
    estimate, good to a few per cent."""

    def __post_init__(self) -> None:
        self.sites = self.current_sites()
        if not self.completeness:
            self.completeness = "searched" if self.search and self.converged else "unchecked"
        if len(self.errors) != len(self.energies):
            self.errors = np.full(len(self.energies), np.nan)
        if len(self.spins) != len(self.energies):
            self.spins = np.full(len(self.energies), np.nan)

    def current_sites(self) -> list[Site]:
        """`sites`, unless they are missing or `states` or `site_kind` has been set against them."""
        if not self.states:
            return list(self.sites)
        state = self.states[0]
        places = state.sites if is_on_tree(state) else range(state.L)
        dimensions = [state.phys_dim(place) for place in places]
        kinds = {_SITE_KINDS.get(site.kind) for site in self.sites}
        others = set(_SITE_KINDS.values()) - {self.site_kind}
        renamed = self.site_kind in _SITE_KINDS.values() and len(kinds) == 1 and kinds <= others
        if [site.dimension for site in self.sites] == dimensions and not renamed:
            return list(self.sites)
        return [_site_of_kind(self.site_kind, dimension) for dimension in dimensions]

    @property
    def gaps(self) -> np.ndarray:
        """Each energy above the lowest returned one."""
        return self.energies - self.energies[:1]

    @property
    def bonds(self) -> list[int]:
        """The largest bond dimension of each state."""
        return [int(state.max_bond() or 1) for state in self.states]

    @property
    def tree(self) -> Graph | None:
        """That of the states, unless they are MPS."""
        is_tree = self.states and is_on_tree(self.states[0])
        return from_network(self.states[0])[0] if is_tree else None

    @property
    def edges(self) -> list[tuple[int, int]]:
        """The pairs of sites, by position, that the states' bonds join."""
        tree = self.tree
        return list(tree.edges if tree else pairwise(range(len(self.current_sites()))))


def site_kind_of(sites: Sequence[Site]) -> str:
    """`Record.site_kind`."""
    kind, *others = {site.kind for site in sites}
    return "mixed" if others else _SITE_KINDS.get(kind, kind)


def _site_of_kind(kind: str, dimension: int) -> Site:
    if kind == "hubbard" and dimension == 4:
        return electron()
    if kind == "fermion" and dimension > 1:  # on a larger site, the basis counts bosons
        return fermion() if dimension == 2 else boson(dimension - 1)
    return spin_of_dimension(dimension)
