"""The basis states of lowest energy: a classical model's levels, or a molecule's determinants.

Two configurations of the left part of the chain are of one *kind* if they have the same charge and
exert the same field on the rest. By Bellman's dynamic programming, one of each kind is enough to
carry on with. Where the kinds are too many, a beam of the most promising goes on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.symmetry.charges import Symmetry
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.tensor import from_dense, point

SAME_FIELD = 1e-10
"""Fields that differ by less are equal: far above rounding, in units of the local terms."""
COMPLETIONS = 128
"""Without charges, a part is judged with the best of so many parts for the other side."""
BISECTIONS = 8
"""They find a temperature to better than the spread of the energies at it."""


class BasisStates(NamedTuple):
    """Ascending in energy."""

    energies: np.ndarray
    configurations: np.ndarray
    """A row for each, with the state of each site."""
    is_exact: bool
    """Whether no kind was dropped, so that these are the lowest."""


class _Kinds(NamedTuple):
    """The lowest configuration of each kind at one bond: by charge, the most promising first."""

    charges: np.ndarray
    environments: np.ndarray
    energies: np.ndarray


class _Links(NamedTuple):
    """For each kind and each state of the next site, the kind that follows, or -1, and the cost."""

    following: np.ndarray
    costs: np.ndarray


@dataclass(frozen=True)
class Diagonal:
    """The diagonal of an MPO, as tensors (left, state, right), among the states of some sectors."""

    tensors: Sequence[np.ndarray]
    steps: Sequence[np.ndarray]
    """The charge of each state of each site."""
    routes: Sequence[np.ndarray]
    """The charges that each bond may have."""

    @classmethod
    def of(cls, h: Hamiltonian, sectors: Sequence[int] = ()) -> "Diagonal":
        """Without `sectors`, among all states."""
        neutral = [np.ones(1, bool), *(site.right == 0 for site in h.operator.sites)]
        tensors = [
            np.einsum("assb->asb", array)[left][..., right].real
            for array, left, right in zip(h.form.traceless, neutral, neutral[1:], strict=False)
        ]
        if not sectors:
            return cls.without_charges(tensors)
        bonds = zip(*(h.symmetry.routes(sector).labels for sector in sectors), strict=True)
        return cls(tensors, h.symmetry.local, [np.unique(np.concatenate(own)) for own in bonds])

    @classmethod
    def without_charges(cls, tensors: Sequence[np.ndarray]) -> "Diagonal":
        steps = [np.zeros(tensor.shape[1], np.int64) for tensor in tensors]
        return cls(tensors, steps, [np.zeros(1, np.int64)] * (len(tensors) + 1))

    @property
    def mirrored(self) -> "Diagonal":
        steps = [negated(step) for step in reversed(self.steps)]
        return Diagonal([tensor.T for tensor in reversed(self.tensors)], steps, self.routes[::-1])

    @property
    def spread(self) -> float:
        """The standard deviation of the energies of all basis states."""
        return float(np.linalg.norm(self._probes()[0][:, 1:]))

    def lowest(self, count: int, beam: int, passes: int) -> BasisStates:
        """Up to `count` low states. If there are more kinds than `beam`, so many `passes` go to and
        fro, each led by what the last one kept for the other side."""
        chain, ahead = self, None
        for turn in range(passes):
            kinds, links, is_exact = chain._walk(beam, ahead)
            if is_exact or turn == passes - 1:
                break
            chain, ahead = chain.mirrored, kinds[::-1]
        energies, configurations = _cheapest_paths(kinds, links, count)
        return BasisStates(energies, configurations[:, :: -1 if turn % 2 else 1], is_exact)

    def near(self, energy: float, count: int, beam: int, rng: np.random.Generator) -> np.ndarray:
        """Random configurations, the nearest to this energy first. They are drawn at the
        temperature, of either sign, at which it is typical."""
        kinds, links, _ = self._walk(beam, None, rng)
        low, high = -np.pi / 2, np.pi / 2
        for _ in range(BISECTIONS):
            angle = (low + high) / 2  # its tangent is the inverse temperature
            energies, paths = _thermal_paths(kinds, links, np.tan(angle), count, rng)
            low, high = (angle, high) if energies.mean() > energy else (low, angle)
        return paths[np.argsort(np.abs(energies - energy), kind="stable")]

    def _walk(
        self, beam: int, ahead: list[_Kinds] | None, rng: np.random.Generator | None = None
    ) -> tuple[list[_Kinds], list[_Links], bool]:
        probes, start = self._probes(), np.ones((len(self.routes[0]), 1))
        kinds = [_Kinds(self.routes[0], start, start @ probes[0][:, 0])]
        links, is_exact = list[_Links](), True
        for site, (tensor, step) in enumerate(zip(self.tensors, self.steps, strict=True)):
            old, charges = kinds[-1], add_outer(kinds[-1].charges, step)
            environments = old.environments @ tensor.reshape(len(tensor), -1)
            environments = environments.reshape(len(charges), -1)
            measured = environments @ probes[site + 1]
            energies, fields = measured[:, 0], measured[:, 1:]
            (allowed,) = np.isin(charges, self.routes[site + 1]).nonzero()
            firsts, owners = _alike(charges[allowed], fields[allowed], energies[allowed])
            firsts = allowed[firsts]
            # A strong field is an advantage, since the rest can align with it.
            scores = energies[firsts] - np.linalg.norm(fields[firsts], axis=1)
            if rng is not None:  # a fair sample of the kinds
                scores = rng.random(len(firsts))
            elif ahead is not None and len(firsts) > beam:
                scores = _completed(charges[firsts], environments[firsts], ahead[site + 1])
            kept = _most_promising(charges[firsts], scores, beam)
            is_exact &= len(kept) == len(firsts)
            places, following = np.full(len(firsts), -1), np.full(len(charges), -1)
            places[kept] = np.arange(len(kept))
            following[allowed] = places[owners]
            costs = energies.reshape(-1, len(step)) - old.energies[:, None]
            links.append(_Links(following.reshape(costs.shape), costs))
            kinds.append(_Kinds(*(own[firsts[kept]] for own in (charges, environments, energies))))
        return kinds, links, is_exact

    def _probes(self) -> list[np.ndarray]:
        """At each bond, the matrix that takes an environment to its energy, averaged over the rest
        of the chain, and to its field: the energy's change with the rest, in orthonormal parts."""
        probes = [np.ones((1, 1))]
        for tensor in reversed(self.tensors):
            by_state = tensor @ probes[-1]
            mean = by_state[..., 0].mean(axis=1)
            by_state[..., 0] -= mean[:, None]
            fields = by_state.reshape(len(tensor), -1) / np.sqrt(tensor.shape[1])
            probes.append(np.column_stack([mean, np.transpose(np.linalg.qr(fields.T, mode="r"))]))
        return probes[::-1]


def product_state(symmetry: Symmetry, configuration: np.ndarray, dtype: np.dtype) -> State:
    tensors, left = [], point(0)
    for local, state in zip(symmetry.local, configuration, strict=True):
        right = point(add_outer(left[0, :1], local)[state])
        unit = np.eye(len(local), dtype=dtype)[state].reshape(1, -1, 1)
        tensors.append(from_dense(unit, left, local, right))
        left = right
    return State(tensors)


def _alike(
    charges: np.ndarray, fields: np.ndarray, energies: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The lowest row of each kind, and the kind of each row."""
    order = np.lexsort([fields @ np.cos(np.arange(fields.shape[1])), charges])  # any generic mix
    differs = np.abs(np.diff(fields[order], axis=0)).max(axis=1, initial=0) > SAME_FIELD
    is_first = np.append(True, differs | (np.diff(charges[order]) != 0))
    owners = np.empty(len(order), int)
    owners[order] = np.cumsum(is_first) - 1
    return np.lexsort([energies, owners])[is_first], owners


def _completed(charges: np.ndarray, environments: np.ndarray, ahead: _Kinds) -> np.ndarray:
    """The energy of each with the best part that is known for the other side."""
    if ahead.charges[0] == ahead.charges[-1]:
        return (environments @ ahead.environments[:COMPLETIONS].T).min(axis=1)
    others = ahead.environments[np.searchsorted(ahead.charges, charges)]
    return np.sum(environments * others, axis=1)


def _most_promising(charges: np.ndarray, scores: np.ndarray, beam: int) -> np.ndarray:
    """The places of about `beam`, by charge and score. The charges share the beam evenly."""
    order = np.lexsort([scores, charges])
    ranks = np.arange(len(order)) - np.searchsorted(charges[order], charges[order])
    return order if len(order) <= beam else order[ranks <= np.partition(ranks, beam - 1)[beam - 1]]


def _cheapest_paths(
    kinds: list[_Kinds], links: list[_Links], count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Knowing the least cost from each kind to the end, only `count` paths need be followed."""
    to_go = [np.append(np.zeros(len(kinds[-1].charges)), np.inf)]  # the last is for kind -1
    for following, costs in links[:0:-1]:
        to_go.append(np.append((costs + to_go[-1][following]).min(axis=1), np.inf))
    energies, at = kinds[0].energies, np.arange(len(kinds[0].charges))
    paths = np.zeros((len(at), 0), int)
    for (following, costs), rest in zip(links, reversed(to_go), strict=True):
        energies, at = (energies[:, None] + costs[at]).ravel(), following[at].ravel()
        totals = energies + rest[at]
        best = np.argsort(totals, kind="stable")[: min(count, np.isfinite(totals).sum())]
        parents, states = np.divmod(best, costs.shape[1])
        energies, at, paths = energies[best], at[best], np.column_stack([paths[parents], states])
    return energies, paths


def _thermal_paths(
    kinds: list[_Kinds], links: list[_Links], beta: float, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Paths from a single first kind, with Boltzmann's weights, and their energies."""
    to_go, logs = np.zeros(len(kinds[-1].charges)), list[np.ndarray]()
    for following, costs in reversed(links):
        logs.append(np.append(to_go, -np.inf)[following] - beta * costs)
        to_go = np.logaddexp.reduce(logs[-1], axis=1)
    energies, at, paths = np.full(count, kinds[0].energies[0]), np.zeros(count, int), []
    for (following, costs), own in zip(links, reversed(logs), strict=True):
        paths.append(np.argmax(own[at] + rng.gumbel(size=(count, own.shape[1])), axis=1))
        energies, at = energies + costs[at, paths[-1]], following[at, paths[-1]]
    return energies, np.column_stack(paths)
