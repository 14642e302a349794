"""Other DMRG programs, one wrapper each, with all the settings that we run them at.

The benchmarks, the census and the studies say only which problem to solve. The peers come with the
`bench` extra.
"""

from typing import Any, NamedTuple

SpinTerm = tuple[float, list[tuple[str, int]]]
"""A coefficient, and factors of "S+", "S-" or "Sz" with their sites."""


class Found(NamedTuple):
    """A peer's state, with what it measures of it."""

    energy: float
    variance: float
    bond: int
    state: Any
