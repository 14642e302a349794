"""Many levels of bilinearly coupled oscillators, the test of Rakhuba and Oseledets
(arXiv:1605.08422), against their normal modes."""

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np

import mtbl
from benchmarks.with_mtbl import timed
from records.write import peak_bytes

SIZES = {"full": [(16, 100, 64), (64, 20, 64), (16, 1000, 96)], "smoke": [(4, 5, 64)]}
"""Oscillators, levels and the cap on the bond. The peak of memory only rises."""
COUPLING, BASIS_STATES = 0.1, 15
TOL = 1e-6


def rows(size: str) -> Iterator[dict[str, Any]]:
    for L, k, cap in SIZES[size]:
        H, frequencies = model(L)
        result, seconds = timed(H, k, tol=TOL, max_bond=cap, threads=2)
        yield {
            "oscillators": L,
            "levels": k,
            "lowest": f"{result.energies[0]:.8f}",
            "highest": f"{result.energies[-1]:.8f}",
            "largest_error": np.abs(result.energies - exact_levels(frequencies, k)).max(),
            "bond": max(result.bonds),
            "converged": result.converged,
            "seconds": seconds,
            "megabytes": peak_bytes() / 1e6,
        }


def model(L: int) -> tuple[Any, np.ndarray]:
    """The MPO and its frequencies."""
    frequencies = np.sqrt(np.arange(1, L + 1) / 2)
    H = mtbl.models.oscillators(
        L, list(frequencies), COUPLING, BASIS_STATES - 1, lattice="complete"
    )
    return H, frequencies


def exact_levels(frequencies: np.ndarray, k: int, coupling: float = COUPLING) -> np.ndarray:
    couplings = np.diag(frequencies) + coupling * (1 - np.eye(len(frequencies)))
    modes = np.sqrt(np.linalg.eigvalsh(np.sqrt(np.outer(frequencies, frequencies)) * couplings))
    levels, frontier = list[float](), [(modes.sum() / 2, 0)]
    while len(levels) < k:  # quanta are added in the order of the modes, so each state comes once
        energy, last = heapq.heappop(frontier)
        levels.append(energy)
        for mode in range(last, len(modes)):
            heapq.heappush(frontier, (energy + modes[mode], mode))
    return np.array(levels)
