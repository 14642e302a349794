"""A site from the user's own matrices."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mtbl.errors import InputError
from mtbl.sites.site import Site
from mtbl.values import is_finite_number, is_list


def custom(
    operators: Mapping[str, Any], parity: Any = None, charges: Mapping[str, Any] | None = None
) -> Site:
    """A site with these named square matrices.

    `parity` is +1 or -1 for each basis state; operators that flip it anticommute between sites.
    `charges` maps a name to a value for each basis state, or to a `Charge`.
    """
    if not (isinstance(operators, Mapping) and operators):
        raise InputError(f"operators must map names to square matrices; got {operators!r}")
    matrices = {str(name): _matrix(name, given) for name, given in operators.items()}
    if len(sizes := {len(matrix) for matrix in matrices.values()}) > 1:
        found = ", ".join(f"{name} has {len(matrix)} rows" for name, matrix in matrices.items())
        raise InputError(f"the operators of a site must have one size: {found}")
    signs = _signs(parity, sizes.pop())
    flips = np.not_equal.outer(signs, signs)
    for name, matrix in matrices.items():
        if matrix[flips].any() and matrix[~flips].any():
            raise InputError(
                f"operator {name} both keeps and flips the fermion parity; split it in two"
            )
    return with_declared(Site("custom", matrices, np.diag(signs), {}), charges)


def with_declared(site: Site, charges: Any) -> Site:
    if charges is None:
        return site
    if not (isinstance(charges, Mapping) and all(isinstance(name, str) for name in charges)):
        raise InputError(f"charges must map names to lists of values; got {charges!r}")
    return site.with_charges(**charges)


def _matrix(name: Any, given: Any) -> np.ndarray:
    if not (isinstance(name, str) and name):
        raise InputError(f"an operator's name must be text; got {name!r}")
    rows = given.toarray() if hasattr(given, "toarray") else given
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    if not (is_list(rows) and rows and all(is_list(r) and len(r) == len(rows) for r in rows)):
        raise InputError(f"operator {name} must be a square matrix, as a list of rows")
    matrix = np.array([[_entry(name, entry) for entry in row] for row in rows])
    return matrix if matrix.imag.any() else matrix.real.copy()


def _entry(name: str, entry: Any) -> complex:
    try:
        value = complex(entry.replace(" ", "")) if isinstance(entry, str) else entry
    except ValueError:
        value = np.nan
    if not is_finite_number(value):
        raise InputError(f"operator {name} must hold finite numbers; got {entry!r}")
    return complex(value)


def _signs(parity: Any, dimension: int) -> np.ndarray:
    if parity is None:
        return np.ones(dimension)
    signs = parity
    if is_list(parity) and len(parity) and is_list(parity[0]):
        matrix = _matrix("parity", parity)
        signs = matrix.diagonal() if (matrix == np.diag(matrix.diagonal())).all() else None
    if not (
        is_list(signs)
        and len(signs) == dimension
        and all(is_finite_number(sign) and sign in (1, -1) for sign in signs)
    ):
        raise InputError(
            f"parity must be +1 or -1 for each of the {dimension} basis states; got {parity!r}"
        )
    return np.real(signs).astype(float)
