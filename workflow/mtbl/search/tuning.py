"""How far the search for missing levels goes. Energies are in units of the local terms."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchTuning:
    """Which tangent spaces are searched, and how finely. docs/census.md measures the outcome."""

    bonds: tuple[int, ...] = (12, 16, 24, 32, 48, 64)
    """A reference state is cut to the first of these that it can bear. Its tangent space may then
    be expanded up to the last."""
    wholly_expanded: int = 16
    """A reference that is nearly a product state has room for all states of two more sites in its
    bases, if they then have no more than this. That holds any change of five sites."""
    loss_per_site: float = 1e-4
    loss_per_margin: float = 0.2
    """A reference state can bear a rise in energy below either of these."""
    margins: tuple[float, float] = (0.005, 0.05)
    """The least and the most by which a single excitation may come out above its level. Lanczos
    resolves the first in a few hundred steps."""
    margin_per_span: float = 0.2
    """Within those, the margin is this share of the span of the levels: deep levels, such as a
    molecule's core, make the local terms a poor measure."""
    per_overshoot: float = 1.5
    """An excitation that rearranges the whole chain, such as a vacancy at the end of a critical
    one, comes out higher still. The margin is at least this times what known states show."""
    wide_margin: float = 0.2
    """The most that it then is; and what it always is where there are rival minima, since moving
    a domain wall is such an excitation."""
    low_share: float = 2 / 3
    """The share of the levels' span up to which a known state is a reference state. A state of two
    or three excitations is one more than a state so low."""
    binding: float = 0.5
    """The share of an excitation's energy that it is taken to keep next to another."""
    detour: float = 0.5
    """Where there are rival minima, a state that lies above the kth by less than this share of
    the levels' span may lead to a lower one. A molecule's next levels lie further up."""
    ladder: int = 3
    """A site's state changes by at most so many places in its basis; a boson's would go on."""
    batch: int = 6
    """So many spaces are searched side by side. Later ones know what these have found."""
    seen: float = 0.8
    """A state with this weight in those found earlier has been found before."""
    held: float = 0.9
    """One with this weight in a guard of the solver tells it nothing new."""
    most_above: int = 12
    """So many of those that come out above the kth level are refined. In a dense band they are
    the next levels; if one proves to be wanted, another round follows."""
    changed: float = 0.5
    """A state with less weight than this in the k of the latest search was not among them."""
    max_steps: int = 600
    """The Lanczos steps in one space: enough to resolve a thousandth of the spectrum's width."""
    steps_per_site: int = 8
    """Long chains get more: the levels at the bottom of a band lie as close as 1 / L^2."""
    risk: float = 1e-4
    """The chance that Lanczos rules out a level wrongly. At 1e-2, the census had such a case."""
    tilt: float = 0.2
    """A potential that rises by this share of the resolution, end to end, parts equal levels."""
    end_share: float = 0.3
    alike: float = 0.1
    """Two states lie in different valleys if, on this share of the chain at either end, their
    density matrices overlap by less than this."""
    valleys: int = 4
    """The most valleys between which kinks are sought."""
    partly_known: tuple[float, float] = (1e-3, 0.95)
    """With less weight in the known states, a vector hardly feels their penalty; with more, it is
    one of them."""


@dataclass(frozen=True)
class WindowTuning:
    """The search near a shift, where the operator is (H - c)^2 and the window's radius is w."""

    references: int = 3
    """The best states, whose tangent spaces are searched."""
    max_steps: int = 1200
    """The square has a far wider spectrum than H."""
    resolution: float = 0.02
    """The resolution in the squared distance from c, over w^2."""
    loss: float = 0.25
    """The variance that a reference state can bear, over w^2, or its excitations would all miss."""
    rim: float = 1e-4
    """The share of w that is left out, since a tie with the furthest level lies there."""
    least_radius: float = 1e-4
    """A narrower window is not searched, as squared distances lose half of the digits."""


SEARCH, WINDOW = SearchTuning(), WindowTuning()
