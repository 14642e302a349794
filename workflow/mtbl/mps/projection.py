"""The part of a state that lies in one charge sector.

Each bond is split by charge and cut by SVD; see Singh, Pfeifer and Vidal, Phys. Rev. B 83, 115125
(2011).
"""

from collections.abc import Sequence

import numpy as np

from mtbl.mps.compress import canonical
from mtbl.mps.convert import from_arrays
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.state import State
from mtbl.tensors.decompose import NEGLIGIBLE, eigenpairs, left_singular
from mtbl.tensors.group import add_outer
from mtbl.tensors.tensor import from_dense, merge, point

ABSENT = 1e-6
"""A smaller amplitude in a sector counts as none."""
SQUARABLE = 1e-6
"""Singular values above this are well told from their squares, if the largest is about one."""


def placed(h: Hamiltonian, arrays: Sequence[np.ndarray], max_bond: int) -> State | None:
    """The state of these tensors, in the allowed sector where it has most weight, if any."""
    state = canonical(from_arrays([array.astype(h.dtype) for array in arrays]))
    if not h.symmetry.charges:
        return state
    return heaviest_part(state, h.symmetry.local, list(h.symmetry.sectors), max_bond)


def heaviest_part(
    state: State, local: Sequence[np.ndarray], allowed: Sequence[int], max_bond: int
) -> State | None:
    """A state without charges, projected on the allowed sector where it has most weight."""
    carry, left = np.ones((1, 1)), point(0)
    tensors = []
    for site, (array, physical) in enumerate(zip(state.arrays(), local, strict=True)):
        matrix = np.tensordot(carry, array, 1).reshape(-1, array.shape[2])
        charges = add_outer(np.repeat(*left.T), physical)
        if site < len(local) - 1:
            basis, labels = split_by_charge(
                matrix, charges, 4 * max(max_bond, state.bond), NEGLIGIBLE
            )
        else:
            basis, labels = split_by_charge(
                matrix * np.isin(charges, allowed)[:, None], charges, 1, ABSENT
            )
        if not len(labels):
            return None
        right = merge(np.column_stack([labels, np.ones_like(labels)]))
        tensors.append(
            from_dense(basis.reshape(len(carry), len(physical), -1), left, physical, right)
        )
        carry, left = basis.conj().T @ matrix, right
    return canonical(State(tensors), max_bond)


def split_by_charge(
    matrix: np.ndarray, charges: np.ndarray, most: int, floor: float
) -> tuple[np.ndarray, np.ndarray]:
    """The leading left singular vectors of the rows of each charge, and their sorted charges."""
    vectors, values, labels = [], [], []
    for charge in np.unique(charges):
        rows = matrix[charges == charge]
        if floor > SQUARABLE and rows.shape[1] > len(rows):
            squares, u = eigenpairs(rows @ rows.conj().T)
            u, s = u[:, ::-1], np.sqrt(squares[::-1].clip(0))
        else:
            u, s = left_singular(rows)
        vectors.append(np.zeros((len(matrix), len(s)), matrix.dtype))
        vectors[-1][charges == charge] = u
        values += list(s)
        labels += [charge] * len(s)
    kept = np.sort([i for i in np.argsort(values)[::-1][:most] if values[i] > floor]).astype(int)
    return np.hstack(vectors)[:, kept], np.array(labels)[kept]
