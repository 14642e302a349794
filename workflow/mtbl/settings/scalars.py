"""Numbers and truth values as people type them. Each reader raises ValueError with the cause."""

import cmath
import re
from decimal import Decimal

DECIMAL = r"(\d+\.?\d*|\.\d+)(e[-+]?\d{1,4})?"
TRUTHS = {
    **dict.fromkeys(("true", "yes", "on", "y", "1"), True),
    **dict.fromkeys(("false", "no", "off", "n", "0"), False),
}


def read_boolean(text: str) -> bool:
    if text.lower() not in TRUTHS:
        raise ValueError(f"must be true or false, not {text!r:.60}")
    return TRUTHS[text.lower()]


def read_integer(text: str) -> int:
    word = _normalise(text)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", word):
        raise ValueError(f"is ambiguous: write {text!r} without the point")
    if re.fullmatch(f"[-+]?{DECIMAL}", word):
        number = Decimal(word)
        if abs(number) >= 2**128:
            raise ValueError(f"is too large: {text!r:.60}")
        if number == int(number):
            return int(number)
    raise ValueError(f"must be a whole number, not {text!r:.60}")


def read_real(text: str, *, infinite: bool = False) -> float:
    word = _normalise(text)
    if infinite and re.fullmatch(r"\+?\.?inf(inity)?", word):
        return float("inf")
    if re.fullmatch(r"[-+]?\d+ ?/ ?[1-9]\d*", word):
        number = float(word.split("/")[0]) / float(word.split("/")[1])
    elif re.fullmatch(f"[-+]?({DECIMAL}|\\.?nan|\\.?inf(inity)?)", word):
        number = float(re.sub(r"\.(?=[ni])", "", word))
    else:
        raise ValueError(f"must be a number, not {text!r:.60}")
    _check_finite(number, text)
    return number


def read_complex(text: str) -> complex:
    """A real number, or one such as 0.5j or 1-2i."""
    word = re.sub(r" ?([-+]) ?", r"\1", _normalise(text)).strip("()")
    if not re.fullmatch(f"([-+]?{DECIMAL}(?=[-+]))?[-+]?({DECIMAL})?[ij]", word):
        return read_real(text)
    number = complex(word[:-1] + "j")
    _check_finite(number, text)
    return number


def _check_finite(number: complex, text: str) -> None:
    if not cmath.isfinite(number):
        raise ValueError(f"must be finite, not {text!r:.60}")


def _normalise(text: str) -> str:
    if len(text) > 200:
        raise ValueError(f"must be a number, not {text!r:.60}")
    word = text.lower().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    word = re.sub(r"(?<=\d)_(?=\d)", "", word)
    word = re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", word)  # Fortran's 1d-6
    if re.search(r"\d,\d", word):
        raise ValueError(
            f"is ambiguous: {text!r:.60} has a comma; write decimals with a point, thousands "
            "with no separator, and lists as [a, b]"
        )
    if re.fullmatch(r"[-+]?0+[1-7][0-7]+", word):
        raise ValueError(f"is ambiguous: some read {text!r} as octal; drop the leading zero")
    return word
