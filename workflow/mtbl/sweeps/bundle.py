"""A bundled MPS: k states that share every tensor but the orthogonality centre.

See Baker, Foley and Senechal, arXiv:2109.08181.
"""

import numpy as np

from mtbl.errors import InputError
from mtbl.mps.convert import from_arrays
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.measure import elements
from mtbl.mps.state import State
from mtbl.mps.sweeper import LocalProblem, LocalUpdate, Sweeper
from mtbl.tensors.tensor import from_dense


class Bundle:
    """Random orthonormal states without charges. Between sweeps their centre rests on `home`.

    By default that is the middle, where the states fit best: carrying the state index to an end
    truncates bonds that a single state would leave whole. With `needs_h`, updates can apply H.
    """

    def __init__(
        self,
        h: Hamiltonian,
        k: int,
        max_bond: int,
        rng: np.random.Generator,
        home: int | None,
        needs_h: bool,
    ) -> None:
        self.h, self.max_bond = h, max_bond
        self.home = home = len(h.dims) // 2 if home is None else home

        def random(*shape: int) -> np.ndarray:
            real = rng.normal(size=shape)
            return real + 1j * rng.normal(size=shape) if h.dtype == complex else real

        def isometries(dims: list[int]) -> tuple[list[np.ndarray], int]:
            tensors, bond = [], 1
            for d in dims:
                q = np.linalg.qr(random(bond * d, min(bond * d, max_bond))).Q
                tensors.append(q.reshape(bond, d, -1))
                bond = q.shape[1]
            return tensors, bond

        before, left = isometries(h.dims[:home])
        after, right = isometries(h.dims[:home:-1])
        arrays = _orthonormal(random(k, left * h.dims[home] * right)).reshape(k, left, -1, right)
        first = from_arrays([*before, arrays[0], *(tensor.T for tensor in reversed(after))])
        centres = [from_dense(array, *first.tensors[home][:3]) for array in arrays]
        self._sweeper = Sweeper(first, h.operator if needs_h else None, (), home, centres)

    def sweep_side(self, update: LocalUpdate, is_left: bool) -> None:
        """Out to the last pair of one side and back: that is updated once, the others twice."""
        sweeper = self._sweeper
        if sweeper.is_mirrored != is_left:
            sweeper.turn()
        pairs = len(sweeper.tensors) - 1 - sweeper.site

        def advance(times: int) -> None:
            for _ in range(times):  # the bond stays full, however little the states use of it
                sweeper.advance(lambda p: _orthonormal(update(p)), 2, self.max_bond, negligible=0.0)

        if pairs:
            advance(pairs - 1)
            sweeper.advance(data_of, 1, None)  # on to the end site, without truncation
            sweeper.turn()
            advance(pairs)

    def diagonalise(self) -> np.ndarray:
        """Rotate the states to the eigenvectors of H in their span, and return their energies."""

        def set_centres(rows: np.ndarray) -> None:
            like = self._sweeper.centres[0]
            self._sweeper.centres = [like._replace(data=row.copy()) for row in rows]

        set_centres(rows := _orthonormal(data_of(self._sweeper.local_problem(1))))
        states = self.states()
        projected = np.array([elements(states, self.h.operator, ket)[0] for ket in states]).T
        energies, rotation = np.linalg.eigh(projected)
        set_centres(rotation.T @ rows)
        return energies

    def states(self) -> list[State]:
        return self._sweeper.states()


def data_of(problem: LocalProblem) -> np.ndarray:
    """The centres' numbers, a row for each state."""
    return np.array([centre.data for centre in problem.centres])


def _orthonormal(rows: np.ndarray) -> np.ndarray:
    if len(rows) > rows.shape[1]:
        raise InputError(f"max_bond is too small for a bundle of k={len(rows)} states")
    return np.linalg.qr(rows.T).Q.T.copy()
