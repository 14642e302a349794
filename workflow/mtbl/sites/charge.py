"""An abelian charge on one site."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mtbl.errors import InputError
from mtbl.values import is_finite_real, is_integer, is_list

MAX_CHARGE = 10**6
"""Sums over any chain stay exact in floating point."""


@dataclass(frozen=True)
class Charge:
    """The charge of each basis state. It adds along the chain, modulo n for Z_n."""

    values: tuple[float, ...]
    """Whole or half numbers for U(1); whole numbers from 0 to n - 1 for Z_n."""
    modulus: int | None = None
    """n for Z_n, None for U(1)."""

    def __post_init__(self) -> None:
        modulus, values = self.modulus, self.values
        if modulus is not None and not (is_integer(modulus) and 2 <= modulus <= MAX_CHARGE):
            raise InputError(f"a modulus must be a whole number, at least 2; got {modulus!r}")
        step, numbers = (0.5, "whole or half") if modulus is None else (1, "whole")
        if not is_list(values) or not all(
            is_finite_real(value) and abs(value) <= MAX_CHARGE and value % step == 0
            for value in values
        ):
            raise InputError(
                f"the values must be a list of {numbers} numbers up to {MAX_CHARGE}; got {values!r}"
            )
        reduced = [float(value) if modulus is None else value % modulus for value in values]
        object.__setattr__(self, "values", tuple(v if v % 1 else int(v) for v in reduced))
        object.__setattr__(self, "modulus", None if modulus is None else int(modulus))

    @property
    def spec(self) -> Any:
        values = list(self.values)
        return values if self.modulus is None else {"values": values, "modulus": self.modulus}


def as_charge(name: Any, given: Any, dimension: int) -> Charge:
    """The charge that a Charge, a list of values, or {"values": [...], "modulus": n} describes."""
    if not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"a charge's name must be one word of letters, digits and _; got {name!r}")
    try:
        if isinstance(given, Mapping):
            if "values" not in given or set(given) - {"values", "modulus"}:
                raise InputError(f"expected the keys values and modulus; got {list(given)}")
            given = Charge(**given)
        charge = given if isinstance(given, Charge) else Charge(given)
        if len(charge.values) != dimension:
            raise InputError(
                f"it needs {dimension} values, one for each basis state; got {len(charge.values)}"
            )
    except InputError as error:
        raise InputError(f"charge {name}: {error}") from None
    return charge
