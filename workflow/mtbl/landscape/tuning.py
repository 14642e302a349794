"""How far the global stage goes. Energies are in units of the local terms."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ClassicalTuning:
    """The dynamic programming on the diagonal of H."""

    least_share: float = 0.5
    """With less of H's variance on the diagonal, basis states say little about its levels."""
    glassy_share: float = 0.8
    """With more, a diagonal whose lowest states cannot be found leaves those of H in doubt."""
    beams: tuple[int, ...] = (256, 2048, 16384)
    """Tried in turn. The last holds every configuration of a boundary of 14 spins."""
    largest_table: int = 60_000_000
    """The most numbers that a beam's environments may take, along the chain."""
    passes: int = 3
    """The first has nothing to go by; more than two after it seldom find more."""
    cheap_table: int = 10_000_000
    """A beam with fewer is tried even if the narrower ones agree, as it may give a proof."""

    def listed(self, k: int) -> int:
        """The basis states to list for k levels. Most are no local minima."""
        return 16 * (k + 3)


@dataclass(frozen=True)
class LandscapeTuning:
    """The starts, and how they are relaxed. docs/census.md measures the outcome."""

    bond: int = 12
    """As in a run's first sweeps: enough to hold a phase, and cheap."""
    expansion: int = 7
    negligible: float = 1e-4
    residual: float = 1e-3
    """The `SweepSettings`, for an energy that is good to about 1e-5."""
    most_sweeps: int = 10
    stalled: tuple[float, float] = (0.25, 1e-4)
    """A start has reached its minimum when a sweep gains less than this share of the variance,
    plus this energy."""
    repulsions: tuple[float, ...] = (1.0, 0.0, 0.3, 0.0, 3.0, 0.0)
    """The energy by which each pair of sites is pushed off its state, for one start after another.
    It must outweigh the cost of a domain wall, but too much overshoots a rival that is similar."""
    repelled_sweeps: int = 2
    largest_pair: int = 36
    """Two sites with more states than this are described one by one."""
    same_site: float = 0.2
    """Two states agree on a site where their density matrices differ by less, in norm."""
    apart: float = 0.15
    """Two states that disagree on a smaller share of the sites differ by a few excitations."""
    junction: int = 8
    """The sites before a splice that tell how the bonds of the two states correspond."""
    junction_noise: float = 1e-3
    """Too little to spoil a match, and far above rounding."""
    wall: float = 1.0
    """About what a domain wall costs."""
    splices: int = 4
    """The most stretches that are tried at a time, and the most that are taken from one start."""
    pure: float = 0.97
    """The mean weight of the two leading states of a pair of sites, in a nearly classical state."""
    known_start: float = 0.3
    """A basis state or a splice with this weight in known states would only relax into them."""
    known: float = 0.8
    """A start with this weight in known states has found nothing new."""
    first_starts: int = 2
    """Random ones, and as many basis states. If all end in known states, the stage is over."""
    least_starts: int = 8
    """Otherwise so many more follow, and so many basis states in a row must be of no use."""
    persistence: int = 3
    """After a new level, the starts go on to this multiple of those that it took."""
    most_starts: int = 100
    """If the starts still pay beyond a third of these, the landscape is too rugged to be sure."""


CLASSICAL, LANDSCAPE = ClassicalTuning(), LandscapeTuning()
