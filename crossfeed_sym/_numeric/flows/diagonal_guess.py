"""A floating-point guess at a diagonal D > 0 that makes DA + (DA)^T negative definite."""

from collections.abc import Sequence

import numpy as np

from crossfeed_sym._numeric.flows.margin import widest_margin

ROUNDS = 60


def diagonal_guess(matrix: Sequence[Sequence[float]]) -> list[float] | None:
    """Kelley's cutting planes: each direction that fails is a linear condition on D.

    The diagonal of the matrix must be negative. The answer is not to be trusted unchecked.
    """
    scale = np.sqrt(-np.diag(matrix))
    a = np.array(matrix) / np.outer(scale, scale)  # A congruence, which leaves D as it is.
    weights, cuts = np.ones(len(a)), []
    for _ in range(ROUNDS):
        values, vectors = np.linalg.eigh(weights[:, None] * a + a.T * weights)
        if values[-1] < 0:
            return list(weights)
        cuts += [-v * (a @ v) for v in vectors.T[values >= 0]]
        weights = np.array(widest_margin(cuts, [])[0])
        if not len(weights) or min(weights.min(), (cuts @ weights).min()) <= 0:
            break
    return None
