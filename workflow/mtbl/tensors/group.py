"""The arithmetic of charges: an element of any abelian group as one int64, with 0 neutral.

A charge without a cyclic part is a plain integer, and adds as one. Otherwise it carries its own
modulus, so that no kernel needs to be told the group. From the highest bit down, it is a sum of

    modulus, low           a tag, which is absent when all digits are zero
    digits                 from bit `low` up to bit BITS; each adds modulo the modulus
    an integer             smaller than 2**(low - 1) in size; holds the U(1) charges
"""

from collections.abc import Sequence

import numpy as np

from mtbl.compiler.kernel import kernel

BITS = 41
"""The bits that the digits and the integer share."""
MAX_MODULUS = 1023
_TAG, _TAG_MASK, _LOW_BITS = BITS + 1, 0xFFFF, 6


def digit_bits(modulus: int) -> int:
    return (modulus - 1).bit_length()


def encode(integers: np.ndarray, digits: np.ndarray, modulus: int) -> np.ndarray:
    """Charges from their integers and a row of digits for each."""
    shifts: Sequence[int] = range(BITS, -1, -(digit_bits(modulus) or 1))[1 : digits.shape[1] + 1]
    if not shifts:
        return integers
    cyclic = (digits % modulus << np.array(shifts)).sum(axis=1)
    tag = (modulus << _LOW_BITS | shifts[-1]) << _TAG
    return integers + np.where(cyclic, cyclic + tag, 0)


@kernel()
def add(first: int, second: int) -> int:
    if _tag(second) and _tag(first):
        return _combine(first, second, np.int64(1))
    return first + second


@kernel()
def negate(charge: int) -> int:
    return _combine(np.int64(0), charge, np.int64(-1)) if _tag(charge) else -charge


@kernel()
def add_outer(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """All sums, flat, with the index of `second` running fastest."""
    sums = np.empty(len(first) * len(second), np.int64)
    for i in range(len(first)):
        for j in range(len(second)):
            sums[i * len(second) + j] = add(first[i], second[j])
    return sums


@kernel()
def negated(charges: np.ndarray) -> np.ndarray:
    out = np.empty(len(charges), np.int64)
    for i in range(len(charges)):
        out[i] = negate(charges[i])
    return out


@kernel()
def _tag(charge: int) -> int:
    return (charge + (1 << BITS)) >> _TAG & _TAG_MASK


@kernel()
def _combine(first: int, second: int, sign: int) -> int:
    """first + sign * second, where `second` has a tag."""
    tag = _tag(second)
    modulus, low = tag >> _LOW_BITS, tag & (1 << _LOW_BITS) - 1
    half, field = 1 << low - 1, (1 << BITS) - (1 << low)
    a, b = first + half & field, second + half & field
    rest = first - (_tag(first) << _TAG) - a + sign * (second - (tag << _TAG) - b)
    digits = a ^ b
    if modulus > 2:
        digits, width = 0, 2
        while 1 << width < modulus:
            width += 1
        mask = (1 << width) - 1
        while low < BITS:
            digit = (a >> low & mask) + sign * (b >> low & mask)
            digits |= digit + modulus * ((digit < 0) - (digit >= modulus)) << low
            low += width
    return rest + digits + (tag << _TAG) if digits else rest
