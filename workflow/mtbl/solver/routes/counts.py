"""How many levels lie below a request and in it, as the first survey tells."""

from typing import NamedTuple

from mtbl.interior.density import Density
from mtbl.scheduler.candidate import everyone
from mtbl.scheduler.progress import Progress
from mtbl.solver.routes import from_below
from mtbl.solver.routes.outcome import request_of
from mtbl.solver.routes.truncated_basis import TruncatedBasis
from mtbl.solver.routes.tuning import BASIS, ROUTES


class Counts(NamedTuple):
    below: float
    inside: float
    is_in_basis: bool
    """Whether a truncated basis has counted them, and can give a start for each."""

    @property
    def has_many_below(self) -> bool:
        return self.below > ROUTES.few_below

    def far_exceeds(self, k: int) -> bool:
        return self.inside > ROUTES.clear_excess * k


def counted(basis: TruncatedBasis, survey: Progress) -> Counts:
    """By the basis if H is of its kind and too large to diagonalise; else by the density."""
    request, framed = request_of(basis.problem), from_below.framed(basis.problem, survey)
    ground = min(everyone(survey.pool), key=lambda c: c.energy)
    is_worth_it = framed == request and basis.problem.size > ROUTES.tiny
    ranks = basis.rank(ground.state) if is_worth_it else None
    if ranks and ranks[0] < BASIS.sizes[1]:
        return Counts(*ranks, is_in_basis=ranks[0] <= BASIS.most_below)
    density = Density(*survey.route.density)
    inside = density.between(*framed.interval([])) if request.half_width is not None else 0
    return Counts(density.below(framed.top), inside, is_in_basis=False)
