"""The work spent on levels inside the spectrum. Energies are in units of the local terms."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ExactTuning:
    """Which sectors are diagonalised, and how. The largest take a few seconds."""

    largest_sector: int = 16_000
    """Sixteen spins 1/2 at Sz = 0 have 12,870 states."""
    largest_total: int = 70_000
    """All sectors together: those of the same sixteen spins."""
    largest_layer: int = 5000
    """The factorisation may cost as much as inverting one dense matrix of this size."""
    largest_dense: int = 16_000
    """For very many of the lowest levels. This takes 2 GB and some minutes."""
    thinnest_layer: int = 64
    """Thinner layers cost more in calls than they save."""
    small: int = 600
    """Up to here, dense diagonalisation is the quickest."""
    spare: int = 12
    """The block has twice the wanted columns and so many more, to converge in few rounds."""
    overshoot: float = 1.05
    """The levels asked for, over those that their density leads one to expect in a range."""
    rounds: int = 40
    """A block that needs more is doubled: it may cut through a degenerate level."""
    widest_block: int = 800
    residual: float = 1e-11
    """Of an exact eigenvector: a thousand roundings."""
    off_centre: float = 3.1e-6
    """The pole's distance from the centre, which is often a level."""
    edge: float = 1e-6
    """The relative accuracy of a sector's lowest and highest level, which only bound the others."""
    same_level: float = 1e-9
    """Eigenvalues that are closer count as equal."""


@dataclass(frozen=True)
class FollowTuning:
    """A sweep that follows a state, and when the sweeps end."""

    fall: float = 1e-3
    """The most by which a sweep is expected to cut the variance. It aims at that, or at `tol`."""
    finer: float = 0.2
    """After a sweep that gains nothing, the aim is lowered by this: its cuts may be to blame."""
    dropped: float = 1e-3
    unsolved: float = 0.05
    """The shares of that aim that dropped Schmidt weights and local residuals may take."""
    step: float = 0.02
    """The weight with which the residual is added: too small to move the state much."""
    expansion: float = 0.25
    """The share by which the residual's directions may exceed the bond."""
    kept: float = 0.1
    """Of those, the ones are kept that have this share of a typical bond's amplitude."""
    penalty: float = 0.3
    """It moves known states well out of the levels that are close to the one followed."""
    least_overlap: float = 1e-3
    """A known state that overlaps a start by less is no rival for it."""
    guided_sweeps: int = 4
    """So many sweeps keep to the start itself. Later ones keep to the last state, or a resonance
    that is shared evenly would flip to and fro."""
    least_kept: float = 0.7
    """In those, an update must keep this share of the overlap; a mixing of two levels does."""
    largest_diagonalised: tuple[int, int] = (24, 150)
    """The size of a local problem that is diagonalised: without a guide, and with one."""
    largest_factorised: int = 300
    """Beyond, the mean field is the cheaper preconditioner."""
    same_level: float = 0.1
    """Local eigenvalues within this share of the wanted residual are one level."""
    steps: int = 20
    reduction: float = 0.03
    """A local solve ends after so many steps, or when its residual has shrunk by this."""
    damping: float = 0.1
    """A correction costs its squared norm times this share of the squared residual. Otherwise
    another eigenvector of about the same energy could be added for nothing."""
    softening: float = 0.02
    least_gap: float = 1e-9
    """The energies that keep the mean field and the exact inverse regular."""
    patience: int = 5
    """The sweeps end when so many in a row have not halved the variance."""
    polished: float = 30
    """An exact state that its cut leaves within this factor of `tol` is worth following."""
    thermal_bond: int = 24
    """A state that is still rough at this bond has more entanglement than any bond will hold."""


EXACT_CHECK, FOLLOW = ExactTuning(), FollowTuning()
