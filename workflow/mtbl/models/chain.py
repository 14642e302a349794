"""The sites and bonds of a chain, each with its checked coupling."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mtbl.errors import InputError
from mtbl.values import is_finite_real, is_integer, is_list

Coupling = float | Sequence[float] | np.ndarray


def check_length(L: int) -> None:
    if not is_integer(L) or L < 2:
        raise InputError(f"L must be a whole number of sites, at least 2; got {L!r}")


def sites(L: int, **coupling: Coupling) -> list[tuple[float, int]]:
    """(strength, i) for each site. The keyword names the coupling in errors."""
    check_length(L)
    return list(zip(_spread(coupling, L, "site"), range(L), strict=True))


def bonds(
    L: int, periodic: bool, distance: int = 1, **coupling: Coupling
) -> list[tuple[float, int, int]]:
    """(strength, i, i + distance) for each bond. The keyword names the coupling in errors."""
    check_length(L)
    if not isinstance(periodic, bool | np.bool_):
        raise InputError(f"periodic must be true or false; got {periodic!r}")
    if periodic and distance >= L:
        raise InputError(f"L must be at least {distance + 1} for this model on a ring; got {L}")
    strengths = _spread(coupling, L if periodic else L - distance, "bond")
    return [(strength, i, (i + distance) % L) for i, strength in enumerate(strengths)]


def _spread(coupling: dict[str, Any], count: int, place: str) -> list[float]:
    ((name, given),) = coupling.items()
    if is_list(given) and len(given) != count:
        raise InputError(
            f"{name} must be one number, or {count} (one for each {place}); got {len(given)}"
        )
    values = given if is_list(given) else [given]
    for value in values:
        if not is_finite_real(value):
            raise InputError(f"{name} must be finite and real; got {value!r}")
    return [float(value) for value in values] * (1 if is_list(given) else count)
