"""Many integrals at once by the double-exponential rule, each refined only as far as it needs."""

from collections.abc import Callable
from math import asinh

import numpy as np

from crossfeed_sym._numeric.arithmetic import Array
from crossfeed_sym._numeric.tables import Goal

FIRST_STEP = 0.25
MAX_HALVINGS = 9
MAX_ENTRIES = 200_000  # In one array, which bounds the memory.


def integrate_rows(integrand: Callable[[Array, Array], Array], slack: Array, goal: Goal) -> Array:
    """The integrals over all u of integrand(rows, exp(u)), each to the goal or to its slack."""
    arithmetic = goal.arithmetic

    def terms(rows: Array, t: Array) -> Array:
        t = arithmetic.array(t)
        return arithmetic.tidy(integrand(rows, np.exp(2 * np.sinh(t))[None, :]) * (2 * np.cosh(t)))

    def sums(rows: Array, t: Array) -> Array:
        chunks = np.array_split(rows, min(len(rows), 1 + len(rows) * len(t) // MAX_ENTRIES))
        return np.concatenate([terms(chunk, t).sum(axis=1) for chunk in chunks])

    def allowed(values: Array, rows: Array) -> Array:
        return abs(values) * max(goal.tolerance, goal.noise) + slack[rows]

    half = int(asinh(arithmetic.reach) / FIRST_STEP)
    rows, grid = np.arange(len(slack)), np.arange(-half, half + 1) * FIRST_STEP
    first = terms(rows, grid)
    values = first.sum(axis=1) * FIRST_STEP
    # A peak between two nodes shows at them only by its flank, hence the wide margin.
    felt = abs(first) > allowed(values, rows)[:, None] * 1e-4
    rows, step = rows[felt.any(axis=1)], FIRST_STEP
    for halving in range(MAX_HALVINGS):
        if not len(rows):
            break
        used = grid[felt[rows].any(axis=0)]
        low, high = max(used[0] - FIRST_STEP, grid[0]), min(used[-1] + FIRST_STEP, grid[-1])
        coarse, step = values[rows], step / 2
        values[rows] = coarse / 2 + sums(rows, np.arange(low + step, high, 2 * step)) * step
        if halving:
            rows = rows[abs(values[rows] - coarse) > allowed(values[rows], rows)]
    return values
