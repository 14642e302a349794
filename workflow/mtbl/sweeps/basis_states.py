"""A sector's basis states of low energy: for a molecule, its leading determinants.

With many charges or couplings, sweeps at a small bond stay near the ones that they start on. They
are found by Bellman's dynamic programming on the diagonal of H, pruned to a beam at each bond.
"""

from typing import NamedTuple

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.tensor import from_dense, point


class _Parts(NamedTuple):
    """Basis states of the sites on one side of a bond: by charge, and the lowest of each first."""

    charges: np.ndarray
    environments: np.ndarray
    states: np.ndarray


def low_basis_states(
    hamiltonian: Hamiltonian, sector: int, count: int
) -> list[tuple[float, State]]:
    """Up to `count` low basis states of the sector, with their energies, ascending.

    Each pass keeps, for each charge at each bond, the parts that go best with the best part that
    the pass before found for the other side.
    """
    symmetry = hamiltonian.symmetry
    routes, steps = symmetry.routes(sector).labels, symmetry.local
    neutral = [np.ones(1, bool), *(site.right == 0 for site in hamiltonian.operator.sites)]
    diagonals = [
        np.einsum("assb->asb", array)[left][..., right].real
        for array, left, right in zip(
            hamiltonian.form.traceless, neutral, neutral[1:], strict=False
        )
    ]
    ahead: list[_Parts] = []
    for _ in range(5):  # to and fro, ending on the right; the first has nothing to go by
        parts = [_Parts(routes[0], np.ones((1, 1)), np.zeros((1, 0), int))]
        for diagonal, step, route in zip(diagonals, steps, routes[1:], strict=True):
            parts.append(
                _extended(parts[-1], diagonal, step, route, ahead.pop() if ahead else None, count)
            )
        ahead = parts[:-1]
        routes, steps = routes[::-1], [negated(step) for step in reversed(steps)]
        diagonals = [diagonal.T for diagonal in reversed(diagonals)]
    ends = zip(parts[-1].environments[:, 0].tolist(), parts[-1].states, strict=True)
    return [(energy, _product(hamiltonian, states)) for energy, states in ends]


def _extended(
    parts: _Parts,
    diagonal: np.ndarray,
    step: np.ndarray,
    route: np.ndarray,
    ahead: _Parts | None,
    count: int,
) -> _Parts:
    charges = add_outer(parts.charges, step)
    (kept,) = np.isin(charges, route).nonzero()
    environments = np.tensordot(parts.environments, diagonal, 1).reshape(len(charges), -1)
    energies = np.zeros(len(kept))
    if ahead is not None:
        others = ahead.environments[np.searchsorted(ahead.charges, charges[kept])]
        energies = np.sum(environments[kept] * others, axis=1)
    kept = kept[np.lexsort([energies, charges[kept]])]
    kept = kept[np.arange(len(kept)) - np.searchsorted(charges[kept], charges[kept]) < count]
    parents, states = np.divmod(kept, len(step))
    return _Parts(
        charges[kept], environments[kept], np.column_stack([parts.states[parents], states])
    )


def _product(hamiltonian: Hamiltonian, states: np.ndarray) -> State:
    tensors, left = [], point(0)
    for local, state in zip(hamiltonian.symmetry.local, states, strict=True):
        right = point(add_outer(left[0, :1], local)[state])
        unit = np.eye(len(local), dtype=hamiltonian.dtype)[state].reshape(1, -1, 1)
        tensors.append(from_dense(unit, left, local, right))
        left = right
    return State(tensors)
