"""Floating-point guesses at a diagonal D > 0 that makes DA + (DA)^T negative definite."""

from collections.abc import Iterator, Sequence

import numpy as np

from crossfeed_sym._numeric.flows.log_flow import Array
from crossfeed_sym._numeric.flows.margin import widest_margin

ROUNDS = 60


def diagonal_guesses(
    matrix: Sequence[Sequence[float]], is_large: bool
) -> Iterator[tuple[int, ...]]:
    """Whole numbers, not to be trusted unchecked. The diagonal of the matrix must be negative.

    For a large matrix, cutting planes and proofs are dear: so the reciprocals of the diagonal are
    tried first, and fewer roundings.
    """
    diagonal = -np.diag(matrix)
    root = np.sqrt(diagonal)
    a = np.array(matrix) / np.outer(root, root)  # A congruence, which leaves D as it is.

    def roundings(guess: Array) -> Iterator[tuple[int, ...]]:
        for power in (0, 2, 6) if is_large else range(13):
            weights = tuple(round(10**power * d / min(guess)) for d in guess)
            scaled = np.array(weights, float)[:, None] * a
            if not is_large or np.linalg.eigvalsh(scaled + scaled.T)[-1] < 0:
                yield weights

    if is_large:
        yield from roundings(1 / diagonal)
    if (guess := _cutting_planes(a)) is not None:
        yield from roundings(guess)


def _cutting_planes(a: Array) -> Array | None:
    """Kelley's method: each direction that fails is a linear condition on D."""
    weights, cuts = np.ones(len(a)), []
    for _ in range(ROUNDS):
        values, vectors = np.linalg.eigh(weights[:, None] * a + a.T * weights)
        if values[-1] < 0:
            return weights
        cuts += [-v * (a @ v) for v in vectors.T[values >= 0]]
        weights = np.array(widest_margin(cuts, [])[0])
        if not len(weights) or min(weights.min(), (cuts @ weights).min()) <= 0:
            break
    return None
