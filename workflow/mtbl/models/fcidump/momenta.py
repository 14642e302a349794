"""The angular or crystal momenta of complex orbitals, as NECI and HANDE mark them."""

from typing import NamedTuple

import numpy as np

from mtbl.models.fcidump.header import Header
from mtbl.models.fcidump.integrals import Integrals
from mtbl.sites.charge import MAX_CHARGE

AXES = 3
LABEL_BITS = 63
"""ORBSYM packs a crystal momentum into one signed 64-bit integer."""
D2H_ORDER = 8


class Momentum(NamedTuple):
    labels: np.ndarray
    """For each orbital and spin."""
    modulus: int | None

    def changed_by(self, part: Integrals) -> np.ndarray:
        change = part.labelled(self.labels) @ np.tile([1, -1], len(part.spins))
        return (change % self.modulus if self.modulus else change) != 0


def read_momenta(header: Header, parts: list[Integrals]) -> dict[str, Momentum]:
    """Those that the header gives and the listed integrals conserve, by the name of the charge."""
    momenta = _crystal_momenta(header) if labels_momenta(header) else {}
    for momentum in momenta.values():
        if line := _first_breach(momentum, parts):
            header.fail(line, "this integral must vanish by the momenta in ORBSYM and NPROP")
    if any(header.integers("SYMLZ")) and not header.is_set("IGENERAL"):
        lz = Momentum(header.labels("SYMLZ"), None)
        if abs(lz.labels).max() > MAX_CHARGE // 2:
            header.fail("SYMLZ", f"SYMLZ must hold numbers up to {MAX_CHARGE // 2}")
        if line := _first_breach(lz, parts):  # Q-Chem labels p_x and p_y with 1 and -1
            header.note(
                line,
                "this integral changes Lz, so SYMLZ is taken to label real orbitals and ignored",
            )
        else:
            momenta["Lz"] = lz
    return momenta


def labels_momenta(header: Header) -> bool:
    """Whether ORBSYM holds crystal momenta that cannot pass for irreps of D2h."""
    points = max(header.integers("NPROP"), default=0)
    return points > 2 or (points == 2 and max(header.integers("ORBSYM"), default=0) > D2H_ORDER)


def conserving(part: Integrals, momenta: dict[str, Momentum]) -> np.ndarray:
    keep = np.ones(len(part.values), bool)
    for momentum in momenta.values():
        keep &= ~momentum.changed_by(part)
    return keep


def _crystal_momenta(header: Header) -> dict[str, Momentum]:
    """NPROP has the k points along each axis, and ORBSYM has PROPBITLEN bits for each."""
    points, bits = header.integers("NPROP"), header.integer("PROPBITLEN")
    if len(points) > AXES or min(points) < 0 or max(points) > MAX_CHARGE:
        header.fail("NPROP", f"NPROP must give the number of k points along up to {AXES} axes")
    if not (0 < bits <= LABEL_BITS and max(points) <= 2**bits):
        header.fail("PROPBITLEN", f"PROPBITLEN={bits} cannot number {max(points)} k points")
    labels = header.labels("ORBSYM")
    return {
        f"K{axis + 1}": Momentum(((labels >> bits * axis) & (2**bits - 1)) % count, count)
        for axis, count in enumerate(points)
        if count > 1
    }


def _first_breach(momentum: Momentum, parts: list[Integrals]) -> int:
    """The first line that changes the momentum, or 0."""
    lines = np.concatenate([p.lines[momentum.changed_by(p) & p.sizeable] for p in parts])
    return int(lines.min()) if len(lines) else 0
