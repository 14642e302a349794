"""Two calls timed in turn, so that both meet the same load on a shared machine."""

from collections.abc import Callable
from statistics import median
from typing import NamedTuple

ROUNDS = (3, 9)
"""The least and the most."""
ENOUGH_SECONDS = 40
"""No further round starts once the calls have taken this long."""

Timed = Callable[[int], float]
"""From the number of the round to the seconds."""


class Comparison(NamedTuple):
    first: float
    second: float
    """The median seconds of each."""
    ratios: list[float]
    """Of the first's time to the second's, in each round."""

    @property
    def columns(self) -> dict[str, float | str]:
        spread = f"{min(self.ratios):.2f} to {max(self.ratios):.2f}"
        return {"speed-up": median(self.ratios), "range": spread, "rounds": len(self.ratios)}


def alternate(first: Timed, second: Timed) -> Comparison:
    firsts, seconds = list[float](), list[float]()
    for number in range(ROUNDS[1]):
        if number >= ROUNDS[0] and sum(firsts + seconds) >= ENOUGH_SECONDS:
            break
        firsts.append(first(number))
        seconds.append(second(number))
    ratios = [a / b for a, b in zip(firsts, seconds, strict=True)]
    return Comparison(median(firsts), median(seconds), ratios)
