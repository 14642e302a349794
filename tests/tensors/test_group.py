"""Packed charges against arithmetic on their tuples."""

import numpy as np
import pytest

from mtbl.symmetry.packing import Packing
from mtbl.tensors.group import add_outer, negated

GROUPS = [[0], [0, 0], [2], [3], [0, 0, 2, 2, 2], [0, 2, 3], [4, 6, 0], [1023], [0] * 60]
GROUPS += [[2] * 90, [0, *[3] * 50], [0, 5] * 30]


@pytest.mark.parametrize("moduli", GROUPS, ids=lambda moduli: str(moduli[:5]))
def test_packing_respects_sums(moduli):
    moduli = np.array(moduli)
    pack = Packing(moduli, np.full(len(moduli), 8))
    a, b = np.random.default_rng(0).integers(-4, 5, (2, 30, len(moduli)))
    sums = (a[:, None] + b).reshape(-1, len(moduli))
    assert np.array_equal(add_outer(pack(a), pack(b)), pack(sums))
    assert np.array_equal(negated(pack(a)), pack(-a))
    assert not pack(moduli[None]).any()
    distinct = np.unique(np.where(moduli, sums % moduli.clip(1), sums), axis=0)
    assert len(set(pack(distinct))) == len(distinct)
