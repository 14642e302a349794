"""The plain Lanczos method (PLM): the three-term recurrence, never restarted.

See Wang, Yang, Wu and Mendl, arXiv:2504.21786, section II.
"""

from mtbl.krylov.basis import Basis
from mtbl.krylov.space import Space, V
from mtbl.krylov.target import Lowest


def lanczos(
    space: Space[V],
    target: Lowest,
    basis: Basis[V],
    steps: int,
    kept: int = 0,
    against_kept: bool = True,
) -> Basis[V]:
    """Continue from the last vector, orthogonalising against the last two and the first `kept`."""
    for _ in range(steps):
        last = len(basis) - 1
        against = [last, *range(max(last - 1, kept), last), *range(kept * against_kept)]
        basis = basis.extended(space, target.next_vector(space, basis, against))
    return basis
