"""The default solver on four of the census's cheapest uneven chains."""

import pytest

from census import judge
from census.run import examine
from census.variants import VARIANTS


@pytest.mark.parametrize(
    ("family", "seed"), [("trap", 2), ("quasiperiodic", 0), ("strong_disorder", 3), ("wells", 8)]
)
def test_right_and_converged(family, seed):
    row = examine(family, seed, VARIANTS["default"])
    assert row["outcome"] == judge.RIGHT, row["note"]
