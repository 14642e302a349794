"""Tests of the plain values that users pass. A bool is no number here."""

import cmath
from numbers import Complex, Integral, Real
from typing import Any

import numpy as np


def is_integer(value: Any) -> bool:
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


def is_finite_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Complex):
        return False
    try:
        return cmath.isfinite(complex(value))
    except OverflowError:
        return False


def is_finite_real(value: Any) -> bool:
    return is_finite_number(value) and isinstance(value, Real)


def roughly(number: float) -> str:
    """To two digits, and without an exponent unless it is large."""
    return f"{float(f'{number:.2g}'):.5g}"
