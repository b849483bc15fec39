"""Local polynomial interpolation, as matrices that serve many functions at once."""

import numpy as np
from scipy.sparse import csr_array

from crossfeed_sym._numeric.quadrature.arithmetic import Array


def interpolation(nodes: Array, places: Array, width: int) -> csr_array:
    """From values at rising nodes to those at the places, each from so many nodes around it."""
    width = min(width, len(nodes))
    first = np.clip(np.searchsorted(nodes, places) - width // 2, 0, len(nodes) - width)
    near = first + np.arange(width)[:, None]
    around, weights = nodes[near], np.ones(near.shape)
    for i in range(width):  # Lagrange's formula
        for k in set(range(width)) - {i}:
            weights[i] *= (places - around[k]) / (around[i] - around[k])
    starts = width * np.arange(len(places) + 1)
    return csr_array((weights.T.ravel(), near.T.ravel(), starts), (len(places), len(nodes)))
