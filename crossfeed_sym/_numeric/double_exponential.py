"""The double-exponential rule (Takahasi and Mori 1974), for arrays of floats or of balls.

A point is given by its odds: its distance from the low end over that from the high end. On a
half-line they are the distance from the one end. In their logarithm a singular end or a heavy tail
falls exponentially, and after one more substitution so fast that the trapezoidal rule suits it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Array = Any
Terms = Callable[[Array, Array], Array]  # For some rows and some t, the integrand times dx/dt.
MAX_ENTRIES = 20_000  # In one array, which then fits in the processor's cache.
FLANK = 1e-4  # A peak between two nodes shows at them only by its flank, hence this wide margin.


def log_odds(t: Array, low: float, high: float, slope: int = 1) -> tuple[Array, Array]:
    """With its derivative. It keeps its slope from low to high, and grows exponentially outside.

    With no slope it is a multiple of sinh(t), the best choice if all features have one scale.
    """
    below, above = np.exp(low - t), np.exp(t - high)
    return slope * t - below + above, slope + below + above


class Changes(NamedTuple):
    """By how much the last two refinements moved a sum of that size."""

    last: Array
    before: Array
    size: Array

    def gain(self, factor: float) -> Array:
        """Whether the digits that hold have grown by that factor."""
        return self.last / self.size < (self.before / self.size) ** factor

    @property
    def error(self) -> Array:
        """A refinement should double the digits. If the last did, some more gain is trusted."""
        share = self.before / self.size
        return self.last * np.where(self.gain(1.7) & (share < 3e-4), share**0.85, 1)


def trapezoidal(
    terms: Terms, grid: Array, tolerance: Array, slack: Array, halvings: int
) -> tuple[Array, Array, Changes]:
    """The integral of each row over an even grid of t, with its error and its last changes.

    A row is refined until its error is within its slack plus that share of the integral of its
    absolute value, or until the step has been halved so often.
    """
    rows, step = np.arange(len(slack)), grid[1] - grid[0]
    first = terms(rows, grid)
    values, sizes = first.sum(axis=1) * step, abs(first).sum(axis=1) * step
    changes, errors = Changes(0 * sizes, 0 * sizes, sizes), 0 * sizes
    spill = abs(first[:, 0]) + abs(first[:, -1])  # About what lies beyond the grid.
    allowed = sizes * tolerance + slack
    is_felt = abs(first) > allowed[:, None] * FLANK
    is_felt |= ~(allowed > 0)[:, None] & (abs(grid) <= 2)  # If nothing shows, search the middle.
    rows, felt = rows[is_felt.any(axis=1)], grid[is_felt.any(axis=0)]
    for halving in range(halvings):
        if not len(rows):
            break
        low, high = max(felt.min() - step, grid[0]), min(felt.max() + step, grid[-1])
        coarse, step = values[rows], step / 2
        between = np.arange(low + step, high, 2 * step)
        chunks = min(len(rows), 1 + len(rows) * len(between) // MAX_ENTRIES)
        for chunk in np.array_split(rows, chunks):
            heights = abs(added := terms(chunk, between))
            values[chunk] = values[chunk] / 2 + added.sum(axis=1) * step
            sizes[chunk] = sizes[chunk] / 2 + heights.sum(axis=1) * step
            felt = np.append(felt, between[(heights > allowed[chunk, None] * FLANK).any(axis=0)])
        allowed = sizes * tolerance + slack
        if halving:  # The first grid is too coarse for the change from it to mean anything.
            changes.before[rows] = changes.last[rows]
            changes.last[rows] = abs(values[rows] - coarse)
            errors[rows] = Changes(*(part[rows] for part in changes)).error
            rows = rows[errors[rows] > allowed[rows] + spill[rows]]
    return values, errors + spill, changes
