"""All that the Krylov methods ask of vectors."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from mtbl.parallel import Outcome, Task

V = TypeVar("V")


class Space(Protocol[V]):
    """Every vector returned is normalised and perhaps truncated; None stands for zero."""

    def each(
        self, function: Callable[[Any, Task], Outcome], tasks: Iterable[Task]
    ) -> list[Outcome]:
        """function(space, task) for each task, perhaps side by side on copies of the space."""

    def random(self) -> V: ...

    def elements(self, bras: Sequence[V], ket: V, power: int) -> np.ndarray:
        """<bra|H^p|ket>, with a row for each p from 0 to `power` and a column for each bra."""

    def variance(self, vector: V) -> float: ...

    def combine(self, weights: np.ndarray, vectors: Sequence[V]) -> V | None: ...

    def orthogonal_image(self, vector: V, against: Sequence[V], weights: np.ndarray) -> V | None:
        """H vector, less its projection on the span of `against`, which has these weights."""

    def orthogonal_part(self, vector: V, against: Sequence[V], weights: np.ndarray) -> V | None:
        """The vector, less its projection on the span of `against`, which has these weights."""

    def solve(self, vector: V, shift: float) -> V:
        """(H - shift)^-1 vector."""
