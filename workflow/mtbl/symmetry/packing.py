"""Any number of charges as the one integer that the kernels add.

The map respects sums, so H conserves the packed charge whatever else holds. It is one to one while
the charges fit in the bits. Beyond that, as for a Gauss law on each site, they are hashed.
"""

from math import lcm, prod

import numpy as np

from mtbl.tensors.group import BITS, digit_bits, encode

ROOMY = 1 << 24
"""The radix of U(1) charges where there is room. Checkpoints of release 1.0.0 depend on it."""
HEADROOM = 16
"""A bond of H^2 can carry four times a state's charge, of either sign, and is added to states'."""


class Packing:
    def __init__(self, moduli: np.ndarray, bounds: np.ndarray) -> None:
        """`moduli` are 0 for U(1) charges, whose partial sums do not exceed `bounds` in size."""
        self.is_cyclic = moduli > 0
        cycles, bounds = moduli[self.is_cyclic], bounds[~self.is_cyclic]
        self.modulus = lcm(*cycles.tolist())
        radices = [2 * bound + 1 for bound in bounds.tolist()]
        width = digit_bits(self.modulus) or 1
        wish = (HEADROOM * prod(radices)).bit_length()
        digits = min(len(cycles), max(BITS - wish, BITS // 2) // width)
        room = (1 << BITS - digits * width) // HEADROOM
        rng = np.random.default_rng(0)

        self.is_hashed = digits < len(cycles)
        mixing = np.eye(digits, dtype=np.int64)
        if self.is_hashed:
            mixing = rng.integers(self.modulus, size=(len(cycles), digits))
        self.mixing = (self.modulus // cycles)[:, None] * mixing  # Z_n lies in Z_modulus

        for sizes in ([*radices[:1], *(max(ROOMY, radix) for radix in radices[1:])], radices):
            if prod(sizes) <= room:
                self.weights = np.array([prod(sizes[i + 1 :]) for i in range(len(sizes))], np.int64)
                break
        else:
            self.is_hashed = True
            self.weights = rng.integers(1, max(2, room // bounds.sum()), len(bounds), endpoint=True)

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """The packed charge of each row of integer charges."""
        integers = points[:, ~self.is_cyclic] @ self.weights
        return encode(integers, points[:, self.is_cyclic] @ self.mixing, self.modulus)
