"""Thick-restart Lanczos (TRL), the paper's Algorithm 2.

See Wang, Yang, Wu and Mendl, arXiv:2504.21786; and Wu and Simon, SIAM J. Matrix Anal.
Appl. 22, 602 (2000).
"""

from mtbl.krylov.basis import Basis, projection_weights
from mtbl.krylov.plm import lanczos
from mtbl.krylov.ritz import Block, rayleigh_ritz
from mtbl.krylov.space import Space, V
from mtbl.krylov.target import Lowest


def cycle(
    space: Space[V],
    target: Lowest,
    block: Block[V] | None,
    start: V,
    size: int,
    steps: int,
    from_residual: bool = False,
    against_kept: bool = True,
) -> tuple[Block[V], V]:
    """Lanczos from `start`, orthogonal to the kept Ritz vectors; the new ones, and the next start.

    In exact arithmetic that one next Krylov vector is the residual of every Ritz vector. After
    truncation it is none's, and `from_residual` takes the first Ritz vector's own instead.
    """
    basis: Basis[V] = block.basis if block else Basis(target.power)
    kept = len(basis)
    first: V | None = start
    if kept and against_kept:
        weights = projection_weights(
            basis.matrices()[0], space.elements(basis.vectors, start, 0)[0]
        )
        first = space.orthogonal_part(start, basis.vectors, weights)
    basis = lanczos(space, target, basis.extended(space, first), steps - 1, kept, against_kept)
    block = rayleigh_ritz(space, target, basis, size)
    if from_residual:
        following = target.next_vector(space, block.basis, [0])
        return block, space.random() if following is None else following
    return block, lanczos(space, target, basis, 1, kept, against_kept).vectors[-1]
