"""The default solver on cheap uneven chains of the census, and on clusters."""

import pytest

from census import judge
from census.run import examine
from census.variants import VARIANTS


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        ("trap", 2),
        ("quasiperiodic", 0),
        ("strong_disorder", 3),
        ("wells", 8),
        ("frustrated", 3),
        ("clusters", 4011),
        ("repeated_clusters", 0),
    ],
)
def test_right_and_converged(family, seed):
    row = examine(family, seed, VARIANTS["default"])
    assert row["outcome"] == judge.RIGHT, row["note"]
