"""What the search looks for: states in which an operator has a low mean.

For the lowest levels the operator is H. Near a shift it is the folded (H - c)^2 of Wang and Zunger,
J. Chem. Phys. 100, 2394 (1994): a level lies within w of c if that is below w^2 in any state.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf

import numpy as np

from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.search.local_moves import local_moves
from mtbl.search.tuning import SEARCH, WINDOW

Level = tuple[float, State]
"""A state, and the operator's mean in it."""


@dataclass(frozen=True)
class Objective:
    operator: Operator
    known: Sequence[Level]
    """The k states that the solver has, the most wanted first."""
    resolution: float
    """How finely the operator's levels are told apart."""
    bearable_loss: float
    """The rise in the mean up to which a reference state may be cut to a smaller bond."""
    max_steps: int
    expansions: Callable[[bool, bool], Operator] | None = None
    """The operator that expands a reference state's bases: with or without local moves, and with
    or without turns of the spin on either side of a bond."""
    is_folded: bool = False
    """Whether it is (H - c)^2. A state found then proves a level, but costs do not add up."""
    ceiling: float = inf
    """A limit on the means sought, besides the kth lowest."""
    error: float = 0.0
    """The largest error of the known means."""
    is_rugged: bool = False
    """Whether the known states may lie in different valleys, so that what an excitation costs in
    one says nothing of another."""
    has_rivals: bool = False
    """Whether independent starts have ended in other minima."""


def below_the_kth(h: Hamiltonian, known: Sequence[Level], span: float, error: float) -> Objective:
    """`span` is the distance from the lowest state to the first that is not wanted."""
    margin = float(np.clip(SEARCH.margin_per_span * span, *SEARCH.margins))
    loss = max(SEARCH.loss_per_site * len(h.dims), SEARCH.loss_per_margin * margin)
    steps = max(SEARCH.max_steps, SEARCH.steps_per_site * len(h.dims))

    @cache
    def expansions(with_moves: bool, with_turns: bool) -> Operator:
        if with_turns:
            return expansions(with_moves, False) + h.ladder.turns_of_parts
        return h.bare.operator + local_moves(h.symmetry, h.dtype) if with_moves else h.bare.operator

    return Objective(h.operator, known, margin, loss, steps, expansions, error=error)


def in_window(h: Hamiltonian, known: Sequence[Level], centre: float, radius: float) -> Objective:
    """`known` comes with energies."""
    ceiling = (radius * (1 - WINDOW.rim)) ** 2
    return Objective(
        h.shifted(centre).squared,
        [((energy - centre) ** 2, state) for energy, state in known],
        resolution=WINDOW.resolution * ceiling,
        bearable_loss=WINDOW.loss * ceiling,
        max_steps=WINDOW.max_steps,
        is_folded=True,
        ceiling=ceiling,
    )
