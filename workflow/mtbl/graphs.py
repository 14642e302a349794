"""The connected parts of a small graph. SciPy's own spends a millisecond on checking its input."""

import numpy as np


def leaders(links: np.ndarray) -> np.ndarray:
    """For each node, the first that it is connected to, given a boolean matrix of links."""
    links = links | links.T | np.eye(len(links), dtype=bool)
    first = np.arange(len(links))
    while not np.array_equal(first, nearer := np.where(links, first, first[:, None]).min(axis=1)):
        first = nearer[nearer]
    return first
