"""`--seed-offset=N` moves every solver run to other random numbers, which no test may mind."""

import numpy as np
import pytest


def pytest_addoption(parser):
    parser.addoption("--seed-offset", type=int, default=0, help="added to each seed of eigsh")


@pytest.fixture(autouse=True, scope="session")
def seed_offset(request):
    def moved(seeds):
        return np.random.default_rng([seeds[0] + offset, *seeds[1:]])

    offset = request.config.getoption("--seed-offset")
    with pytest.MonkeyPatch.context() as patch:
        # Also by 0, so that every run fails if the solver's generator moves.
        patch.setattr("mtbl.solver.loop.default_rng", moved)
        yield offset
