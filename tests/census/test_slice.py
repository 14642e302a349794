"""The default solver on cheap problems of the census."""

import pytest

import mtbl
from census import judge
from census.families import problem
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
        ("spin_glass", 9001),  # a level has a flipped cluster, whose wall costs much on the way
        ("ladder", 0),  # the rival phase is among the levels, with excitations of its own
        ("ladder", 11012),  # a bubble of two triplets, which no term of H leads to
        ("vacancies", 5),
        ("vacancies", 10001),  # a vacancy at an end rearranges the whole chain
        ("vacancies", 17013),  # and so comes out above more than k states of higher levels
        ("toric_code", 0),  # a level is a kink between the code's two states
        ("torus_glass", 0),
        ("droplet", 3),
    ],
)
def test_right_and_converged(family, seed):
    row = examine(family, seed, VARIANTS["default"])
    assert row["outcome"] == judge.RIGHT, row["note"]


def test_a_level_that_the_random_start_of_lanczos_hardly_holds():
    """Its weight there is 4e-6 of the usual, which a risk of 1% would rule out."""
    p = problem("clusters", 376, L=24)
    assert mtbl.eigsh(p.H, 1, **p.options).energies == pytest.approx(p.levels[:1], abs=1e-7)


@pytest.mark.filterwarnings("ignore::mtbl.MultipletWarning")
@pytest.mark.parametrize("seed", [3, 9, 12])
def test_a_domain_that_differs_from_the_known_ones_by_both_its_walls(seed):
    """Six triplets fit on eight rungs in three ways. Seven lie above the kth level."""
    p = problem("ladder", 13049)
    result = mtbl.eigsh(p.H, p.k, **p.options | {"seed": seed})
    assert result.energies == pytest.approx(p.levels[: p.k], abs=1e-5)
