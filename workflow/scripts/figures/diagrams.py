"""Tensor diagrams, in units of the distance between sites."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Patch, Polygon

from figures import style
from records.dataset import Dataset

STATE, OPERATOR, ISOMETRY, VALUES = "#BFDFF2", "#F7D9A0", "#B5E3D3", "#F0B892"
RADIUS, LEG = 0.3, 0.6
SITES = ("1", "2", "3", None, "L")
"""None stands for the sites left out."""


def networks(figure: Figure, _: Dataset) -> None:
    axes = _canvas(figure, width=10.6, low=-1.2, high=3.9, inches=8.0)
    for y, letter, whole, part, colour, legs in (
        (2.5, "(a)", r"$\psi$", "A", STATE, {1: "n"}),
        (0.0, "(b)", "$H$", "W", OPERATOR, {1: "n", -1: "m"}),
    ):
        axes.text(0, y + 1.0, letter, va="center")
        box = FancyBboxPatch((0.8, y - 0.2), 3.4, 0.4, boxstyle="round,pad=0.1")
        _node(axes, box, 2.5, y, whole, colour)
        axes.text(4.95, y, "=", ha="center", va="center", size=19)
        _bonds(axes, 5.9, y, [1.0] * 4, gap=3)
        for i, site in enumerate(SITES):
            for direction, index in legs.items():
                for x in (1.0 + 0.75 * i, 5.9 + i):
                    _leg(axes, x, y, direction, f"${index}_{site}$" if site else None)
            if site:
                x = 5.9 + i
                _node(axes, Circle((x, y), RADIUS), x, y, f"${part}_{site}$", colour)


def compression(figure: Figure, _: Dataset) -> None:
    axes = _canvas(figure, width=12.6, low=-1.15, high=4.2, inches=12.0)
    stages = (
        (0.5, 2.7, "(a) An MPS whose bonds are too large", "A1 A2 A3 . AL", [2.6] * 4),
        (8.0, 2.7, "(b) QR from the right: canonical form", "C1 R2 R3 . RL", [2.6] * 4),
        (0.5, 0.0, "(c) SVD; keep the $M$ largest values", "U1 S V R2 . RL", [1, 1, 2.6, 2.6, 2.6]),
        (8.0, 0.0, "(d) Absorb them, and go on to site 2", "U1 C2 R3 . RL", [1, 2.6, 2.6, 2.6]),
    )
    for left, y, title, tensors, widths in stages:
        names = tensors.split()
        axes.text(left - 0.4, y + 1.15, title, va="center")
        _bonds(axes, left, y, widths, gap=names.index("."))
        for i, name in enumerate(names):
            if name != ".":
                _tensor(axes, left + i, y, name)
    arrow = {"arrowstyle": "-|>", "color": style.GREY}
    for tail, tip in (((6.3, 2.7), (7.2, 2.7)), ((7.2, 2.2), (6.3, 0.5)), ((6.3, 0), (7.2, 0))):
        axes.annotate("", tip, tail, arrowprops=arrow)
    keys = [
        style.key("bond above $M$", linewidth=4.4),
        style.key("bond at most $M$", linewidth=1.7),
    ]
    keys.append(style.key("isometry", marker="<", markersize=12, linestyle="", mfc=ISOMETRY))
    axes.legend(handles=keys, loc="lower center", ncols=3, borderaxespad=0, columnspacing=2.5)


def _canvas(figure: Figure, width: float, low: float, high: float, inches: float) -> Axes:
    figure.set_layout_engine(None)
    figure.set_size_inches(inches, inches * (high - low) / (width + 0.2))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.2, width), ylim=(low, high), aspect="equal")
    axes.set_axis_off()
    return axes


def _tensor(axes: Axes, x: float, y: float, name: str) -> None:
    kind, site = name[0], name[1:]
    label = {"S": r"$\Sigma$", "V": r"$V^\dagger$"}.get(kind, f"${kind}_{site}$")
    if site:
        _leg(axes, x, y, 1, "")
    if kind in "URV":  # an isometry points towards the centre of the canonical form
        tip = 1 if kind == "U" else -1
        corners = [(x + 0.45 * tip, y), (x - 0.27 * tip, y + 0.4), (x - 0.27 * tip, y - 0.4)]
        _node(axes, Polygon(corners), x - 0.03 * tip, y, label, ISOMETRY)
    else:
        _node(axes, Circle((x, y), RADIUS), x, y, label, VALUES if kind == "S" else STATE)


def _node(axes: Axes, shape: Patch, x: float, y: float, label: str, colour: str) -> None:
    shape.set(facecolor=colour, edgecolor="black", linewidth=1.3, zorder=3)
    axes.add_patch(shape)
    axes.text(x, y, label, ha="center", va="center", zorder=4)


def _leg(axes: Axes, x: float, y: float, direction: int, label: str | None) -> None:
    if label is not None:
        axes.plot([x, x], [y, y + direction * LEG], color=style.GREY, linewidth=1.7)
    text = r"$\cdots$" if label is None else label
    axes.text(x, y + direction * (LEG + 0.2), text, ha="center", va="center")


def _bonds(axes: Axes, left: float, y: float, widths: Sequence[float], gap: int) -> None:
    for i, width in enumerate(widths):
        ends = [left + i + 0.35 * (i == gap), left + i + 1 - 0.35 * (i + 1 == gap)]
        axes.plot(ends, [y, y], color=style.GREY, linewidth=1.7 * width, solid_capstyle="butt")
    axes.text(left + gap, y, r"$\cdots$", ha="center", va="center")
