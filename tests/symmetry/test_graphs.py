import numpy as np
from scipy.sparse.csgraph import connected_components

from mtbl.graphs import leaders


def test_each_node_is_led_by_the_first_of_its_component():
    rng = np.random.default_rng(0)
    for size in rng.integers(1, 40, 50):
        links = rng.random((size, size)) < 0.7 / size
        owners = connected_components(links, directed=False)[1].tolist()
        assert leaders(links).tolist() == [owners.index(owner) for owner in owners]
