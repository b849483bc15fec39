"""Many integrals at once by the double-exponential rule, each refined only as far as it needs."""

from collections.abc import Callable
from math import asinh

import numpy as np

from crossfeed_sym._numeric.double_exponential import odds
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.tables import Goal

FIRST_STEP = 0.25
MAX_HALVINGS = 9
MAX_ENTRIES = 200_000  # In one array, which bounds the memory.
Integrand = Callable[[Array, Array], Array]


def integrate_rows(integrand: Integrand, slack: Array, goal: Goal) -> Array:
    """The integrals over all u of integrand(rows, exp(u)), each to the goal or to its slack."""
    # Neighbouring rows are felt over the same range. Small groups pay only where numbers are dear.
    size = 400 if goal.arithmetic.is_machine else 24
    groups = np.array_split(np.arange(len(slack)), 1 + len(slack) // size)
    return np.concatenate([_integrate(integrand, rows, slack[rows], goal) for rows in groups])


def _integrate(integrand: Integrand, rows: Array, slack: Array, goal: Goal) -> Array:
    arithmetic = goal.arithmetic

    def terms(which: Array, t: Array) -> tuple[Array, Array]:
        places, slopes = odds(arithmetic.array(t), 2, 2)
        return integrand(rows[which], places[None, :]), slopes

    def sums(which: Array, t: Array) -> Array:
        chunks = np.array_split(which, min(len(which), 1 + len(which) * len(t) // MAX_ENTRIES))
        return np.concatenate([arithmetic.weighted(*terms(chunk, t)) for chunk in chunks])

    def allowed(values: Array, which: Array) -> Array:
        return abs(values) * max(goal.tolerance, goal.noise) + slack[which]

    half = int(asinh(min(arithmetic.reach, 40 * goal.reach)) / FIRST_STEP)
    open_, grid = np.arange(len(rows)), np.arange(-half, half + 1) * FIRST_STEP
    heights, weights = terms(open_, grid)
    first = arithmetic.tidy(heights * weights)
    values = first.sum(axis=1) * FIRST_STEP
    # A peak between two nodes shows at them only by its flank, hence the wide margin.
    felt = abs(first) > allowed(values, open_)[:, None] * 1e-4
    open_, step = open_[felt.any(axis=1)], FIRST_STEP
    changes = abs(values)
    for halving in range(MAX_HALVINGS):
        if not len(open_):
            break
        used = grid[felt[open_].any(axis=0)]
        low, high = max(used[0] - FIRST_STEP, grid[0]), min(used[-1] + FIRST_STEP, grid[-1])
        coarse, step = values[open_], step / 2
        values[open_] = coarse / 2 + sums(open_, np.arange(low + step, high, 2 * step)) * step
        change = abs(values[open_] - coarse)
        # The rule converges ever faster: the next change is at most this one times its last gain.
        expected = np.minimum(
            change,
            arithmetic.tidy(change * change / changes[open_]) + (changes[open_] == 0) * change,
        )
        changes[open_] = change
        if halving:
            open_ = open_[(expected if halving > 1 else change) > allowed(values[open_], open_)]
    return values
