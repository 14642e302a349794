"""Quantities measured on a run's states, or beside them, which the run itself never sees."""

import warnings
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np
from quimb.tensor import MatrixProductOperator, MatrixProductState

from mtbl import InputError, Result, eigsh, exact, models


def compression_error(H: MatrixProductOperator, state: MatrixProductState, max_bond: int) -> float:
    """|H psi - compressed| / |H psi|, with quimb's product and SVD compression."""
    product = H.apply(state)
    return _norm(product - _compressed(product, max_bond)) / _norm(product)


def compressed_variance(
    H: MatrixProductOperator, state: MatrixProductState, max_bond: int
) -> float:
    """|H psi - E psi|^2 with a compression after the product and after the difference.

    The first one discards the part of the residual that the bond cannot hold.
    """
    product = H.apply(state)
    energy = (state.H & product).contract(..., optimize="greedy").real
    return _norm(_compressed(_compressed(product, max_bond) - energy * state, max_bond)) ** 2


OF_EACH_STATE = {"compression_error": compression_error, "compressed_variance": compressed_variance}
"""The probes that add a column to the history."""


def residual_overlaps(settings: dict[str, Any], result: Result) -> np.ndarray:
    """|<r_i|r_j>| of the normalised residuals, truncated after each operation as in the paper."""
    H = getattr(exact, settings["model"])(**settings["parameters"])

    def truncated(vector: np.ndarray) -> np.ndarray:
        direction = exact.truncate(vector, H.d, settings["solver"]["max_bond"])
        return direction * np.vdot(direction, vector)

    vectors = [np.ravel(state.to_dense()) for state in result.states]
    pairs = zip(result.history[-1].ritz_values, vectors, strict=True)
    residuals = np.array([truncated(truncated(H.matrix @ v) - theta * v) for theta, v in pairs])
    residuals /= np.linalg.norm(residuals, axis=1, keepdims=True)
    return abs(residuals.conj() @ residuals.T)


def own_optimum(settings: dict[str, Any], result: Result) -> list[float]:
    """For each state, the relative error of truncating its projection on its exact level."""
    H = getattr(exact, settings["model"])(**settings["parameters"])
    spectrum, bond = exact.diagonalise(H, len(result.states)), settings["solver"]["max_bond"]
    errors = [np.nan] * len(result.states)
    for index, state in enumerate(result.states):
        with suppress(InputError):  # the state has no weight there
            errors[index] = exact.projected_error(H, spectrum, index, state.to_dense(), bond)
    return errors


def dmrg_energies(settings: dict[str, Any], result: Result) -> np.ndarray:
    """What sweeps reach at the same bond: the optimum of a chain too long to diagonalise."""
    H, solver = models.MODELS[settings["model"]](**settings["parameters"]), settings["solver"]
    with warnings.catch_warnings(action="ignore"):
        return eigsh(H, solver["k"], max_bond=solver["max_bond"], symmetry=False).energies


OF_THE_RESULT = {probe.__name__: probe for probe in (residual_overlaps, own_optimum, dmrg_energies)}
"""The probes that add an entry to the record."""


def largest_overlap(states: list[MatrixProductState]) -> float:
    pairs = combinations(states, 2)
    return max(
        (float(abs((a.H & b).contract(..., optimize="greedy"))) for a, b in pairs), default=0
    )


def _compressed(state: MatrixProductState, max_bond: int) -> MatrixProductState:
    state = state.copy()
    state.right_canonize()
    state.left_compress(max_bond=max_bond, cutoff=0.0)
    return state


def _norm(state: MatrixProductState) -> float:
    """From the canonical form, since the overlaps of a difference would cancel below 1e-8."""
    state = state.copy()
    state.right_canonize()
    return float(state[0].norm())
