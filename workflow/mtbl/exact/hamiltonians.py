"""Sparse matrices of the open Hubbard and XXZ chains, from the bits of each basis state."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mtbl.errors import InputError
from mtbl.exact.checks import check_count, check_finite

MAX_BITS = 22


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """A model in the basis of the MPO's `to_dense`: site 0 is the most significant digit."""

    matrix: sparse.csr_array
    charges: dict[str, np.ndarray]
    """Each conserved charge of each basis state."""
    L: int
    d: int


def xxz(L: int, J: float = 1, delta: float = 1, h: float = 0) -> Hamiltonian:
    """The spin-1/2 chain of `models.xxz`. A set bit is a down spin."""
    check_finite(J=J, delta=delta, h=h)
    states = _basis(L, bits_a_site=1)
    spins = [np.float32(0.5) - (states >> bit & 1).astype(np.float32) for bit in range(L)]
    total = np.sum(spins, axis=0, dtype=float)
    aligned = np.sum([spins[i] * spins[i + 1] for i in range(L - 1)], axis=0, dtype=float)
    matrix = sparse.diags_array(delta * aligned - h * total, format="csr")
    for bit in range(L - 1):
        matrix += _exchange(states, bit, bit + 1, np.full(len(states), J / 2))
    return Hamiltonian(matrix, {"Sz": total}, L, 2)


def hubbard(L: int, t: float = 1, u: float = 8, mu: float = 0) -> Hamiltonian:
    """The chain of `models.hubbard`. A site's low bit is its up fermion, its high bit the down."""
    check_finite(t=t, u=u, mu=mu)
    states = _basis(L, bits_a_site=2)
    filled = np.array([(states >> bit & 1).astype(np.int8) for bit in range(2 * L)])
    up, down = filled[0::2], filled[1::2]
    number = filled.sum(axis=0, dtype=float)
    repulsion = u * ((up - 0.5) * (down - 0.5)).sum(axis=0)
    matrix = sparse.diags_array(repulsion - mu * number, format="csr")
    # Fermions are ordered by site, up before down, so a hop passes exactly one other mode.
    modes = [2 * digit + spin for digit in reversed(range(L)) for spin in (0, 1)]
    for start, passed, end in zip(modes, modes[1:], modes[2:], strict=False):
        matrix += _exchange(states, start, end, -t * (1.0 - 2 * filled[passed]))
    return Hamiltonian(matrix, {"N": number, "Sz": (up - down).sum(axis=0) / 2}, L, 4)


def _basis(L: int, bits_a_site: int) -> np.ndarray:
    check_count(2, L=L)
    if L * bits_a_site > MAX_BITS:
        raise InputError(f"L={L} is too long to diagonalise; at most {MAX_BITS // bits_a_site}")
    return np.arange(2 ** (L * bits_a_site), dtype=np.int32)


def _exchange(states: np.ndarray, a: int, b: int, amplitudes: np.ndarray) -> sparse.csr_array:
    """Swaps bits a and b where they differ."""
    movable = states[(states >> a ^ states >> b) & 1 == 1]
    moved = movable ^ (1 << a | 1 << b)
    return sparse.csr_array((amplitudes[movable], (moved, movable)), shape=(len(states),) * 2)
