"""The modified thick-block Lanczos method (MTBL), the paper's Algorithm 1.

See Wang, Yang, Wu and Mendl, arXiv:2504.21786.
"""

from collections.abc import Sequence

import numpy as np

from mtbl.krylov.basis import Basis
from mtbl.krylov.plm import lanczos
from mtbl.krylov.ritz import Block, rayleigh_ritz
from mtbl.krylov.space import Space, V
from mtbl.krylov.target import Lowest


def start(
    space: Space[V],
    target: Lowest,
    size: int,
    steps: int,
    given: Sequence[V] = (),
    first: V | None = None,
) -> Block[V]:
    """The first block: the given vectors, filled up by PLM from `first` or a random one."""
    basis = Basis.of(space, target.power, *given)
    if len(given) >= size:
        return rayleigh_ritz(space, target, basis, size)
    basis = lanczos(space, target, basis.extended(space, first), max(steps, size), len(given))
    block = rayleigh_ritz(space, target, basis, size)
    if given or _feels_truncation(basis):
        return block
    # An exact Krylov space of one vector holds one member of each multiplet. Let the others in.
    mixed = [space.combine(np.array([1, 0.1]), [v, space.random()]) for v in block.basis.vectors]
    return rayleigh_ritz(space, target, Basis.of(space, target.power, *mixed), size)


def restart(
    space: Space[V],
    target: Lowest,
    block: Block[V],
    steps: int,
    tol: float,
    against_all: bool = False,
) -> Block[V]:
    """One cycle: a residual for each Ritz vector, `steps` more blocks, and Rayleigh-Ritz.

    States with a variance of at most `tol` are locked: not updated, but kept in the projection.
    """
    return cycle(space, target, block, block.variances <= tol, steps, against_all)


def cycle(
    space: Space[V],
    target: Lowest,
    block: Block[V],
    is_locked: np.ndarray,
    steps: int,
    against_all: bool = False,
    degenerate: float = 0.0,
    side_by_side: bool = False,
) -> Block[V]:
    """`restart`, told which states are locked. Levels closer than `degenerate` are not rotated.

    Made `side_by_side`, the vectors of a block are not orthogonalised against each other.
    """
    locked, active = np.flatnonzero(is_locked).tolist(), np.flatnonzero(~is_locked).tolist()
    if not active:
        return block
    basis = block.basis.subset(locked + active)
    for _ in range(steps + 1):  # the first makes the residuals
        basis = next_block(
            space, target, basis, len(locked), len(active), against_all, side_by_side
        )
    return rayleigh_ritz(space, target, basis, len(block.basis), block.subset(locked), degenerate)


def next_block(
    space: Space[V],
    target: Lowest,
    basis: Basis[V],
    locked: int,
    width: int,
    against_all: bool,
    side_by_side: bool = False,
) -> Basis[V]:
    """The basis with a new vector for each of its last `width`. The first `locked` make none."""
    sources = range(len(basis) - width, len(basis))
    oldest = locked if against_all else max(locked, sources.start - width)

    def following(own: Space[V], source: int) -> V | None:
        others = [i for i in (*range(locked), *range(oldest, len(basis))) if i != source]
        return target.next_vector(own, basis, [source, *others])

    if side_by_side:
        return basis.extended(space, *space.each(following, sources))
    for source in sources:
        basis = basis.extended(space, following(space, source))
    return basis


def _feels_truncation(basis: Basis[V]) -> bool:
    """Whether Lanczos vectors overlap their neighbours, which rounding alone never makes them."""
    return bool(np.median(np.abs(basis.matrices()[0].diagonal(1))) > 1e-4)
