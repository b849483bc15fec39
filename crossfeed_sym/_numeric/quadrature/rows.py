"""Many integrals at once, and double ones. Integrands are densities in the log of the odds."""

from collections.abc import Callable
from math import log
from typing import NamedTuple

import numpy as np

from crossfeed_sym._numeric.double_exponential import log_odds, trapezoidal
from crossfeed_sym._numeric.quadrature.arithmetic import Array, Unsuited
from crossfeed_sym._numeric.quadrature.tables import Goal

Integrand = Callable[[Array, Array], Array]


class Grid(NamedTuple):
    """In the log of the odds it is even as far as `depth`, where features may still lie."""

    depth: float = 0
    step: float = 1 / 4
    halvings: int = 9
    reach: float = 2  # In units of the arithmetic's.


def integrate_rows(
    integrand: Integrand, slack: Array, goal: Goal, grid: Grid
) -> tuple[Array, Array]:
    """The integrals of integrand(rows, odds) and their errors, each to the goal or to its slack."""
    arithmetic, (depth, step, halvings, reach) = goal.arithmetic, grid
    half = int((depth + log(reach * min(arithmetic.reach, 40 * goal.reach))) / step)
    first, tolerance = np.arange(-half, half + 1) * step, max(goal.tolerance, goal.noise)

    def integrate(rows: Array) -> tuple[Array, Array]:
        def terms(which: Array, t: Array) -> Array:
            u, slopes = log_odds(arithmetic.array(t), -depth, depth, slope=int(depth > 0))
            return arithmetic.tidy(integrand(rows[which], np.exp(u)[None, :]) * slopes)

        return trapezoidal(terms, first, tolerance, slack[rows], halvings)[:2]

    # Neighbouring rows are felt over the same range. Small groups pay only where numbers are dear.
    size = 400 if arithmetic.is_machine else 24
    groups = np.array_split(np.arange(len(slack)), 1 + len(slack) // size)
    values, errors = np.concatenate([integrate(rows) for rows in groups], axis=1)
    return values, errors


def integrate_twice(
    integrand: Integrand, depths: tuple[float, float], slack: Array, goal: Goal
) -> tuple[Array, Array]:
    """The double integral of integrand(outer odds, inner odds) and its error, in machine floats."""
    if max(depths) + 30 > goal.arithmetic.reach:
        raise Unsuited
    # Far out in a light tail, mass gathers in a peak as narrow as 1/sqrt(log(chance)).
    step = 1 if max(depths) > 12 else min(1, 2 * goal.floor_digits**-0.5)
    along, across = (Grid(max(1, depth), step, 6, 0.9) for depth in depths)
    seen = np.zeros(2, goal.arithmetic.dtype)  # The sums of all inner integrals and their errors.

    def inner(_: Array, odds: Array) -> Array:
        outer = odds.T
        shares = slack / (along.depth + np.log(odds[0]) ** 2) / 10
        found = integrate_rows(lambda k, x: integrand(outer[k], x), shares, goal, across)
        seen[:] += np.sum(found, axis=1)
        return found[0][None, :]

    (value,), (error,) = integrate_rows(inner, np.array([slack]), goal, along)
    return value, error + (value * seen[1] / seen[0] if seen[0] else 0)
