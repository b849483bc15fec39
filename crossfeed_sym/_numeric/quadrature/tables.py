"""Integrals over a span by adaptive Chebyshev panels, kept so that they can be read anywhere."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count, pairwise
from math import log

import numpy as np
import sympy as sp

from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.quadrature.arithmetic import Arithmetic, Array
from crossfeed_sym._numeric.quadrature.spans import Points, Span, stretch

MAX_PANELS = 600
MIN_WIDTH = 2.0**-12
TAIL = 3  # The last coefficients of a panel, which measure its error.


@dataclass(frozen=True)
class Goal:
    """Values should be good to `digits`, except that below `floor` they are measured against it."""

    arithmetic: Arithmetic
    digits: int
    floor_digits: int = 1

    @property
    def tolerance(self) -> Array:
        return self.arithmetic.number(10) ** -self.digits

    @property
    def floor(self) -> Array:
        return self.arithmetic.number(10) ** -self.floor_digits

    @property
    def noise(self) -> Array:
        """The relative error that rounding alone may cause."""
        return self.arithmetic.epsilon * 200

    @property
    def reach(self) -> float:
        """How far in u the mass of a bounded density is still felt."""
        return (self.digits + self.floor_digits) * log(10)


@dataclass(frozen=True)
class Table:
    """A density times dx/du, as one row of Chebyshev coefficients for each panel in u."""

    span: Span
    arithmetic: Arithmetic
    edges: Array
    coefficients: Array

    @cached_property
    def _primitive(self) -> Array:
        """Coefficients of the integral from the low end of the span."""
        c = self.coefficients
        n = c.shape[1]
        padded = np.concatenate([2 * c[:, :1], c[:, 1:], 0 * c[:, :2]], axis=1)
        weights = self.arithmetic.array(np.diff(self.edges))[:, None]
        body = (
            (padded[:, :n] - padded[:, 2:])
            * weights
            / self.arithmetic.array(4 * np.arange(1, n + 1))
        )
        masses = 2 * body[:, ::2].sum(axis=1)
        before = np.concatenate([0 * masses[:1], np.cumsum(masses)[:-1]])
        start = before + body[:, ::2].sum(axis=1) - body[:, 1::2].sum(axis=1)
        return np.concatenate([start[:, None], body], axis=1)

    @property
    def total(self) -> Array:
        return self._primitive[-1].sum()

    @property
    def error(self) -> Array:
        return abs(self.total - self.coarse().total)

    @property
    def spill(self) -> Array:
        """An estimate of the mass beyond the edges."""
        first, last = self.coefficients[0], self.coefficients[-1]
        below = abs(first[::2].sum() - first[1::2].sum()) * float(-self.edges[0])
        return below + abs(last.sum()) * float(self.edges[-1])

    def coarse(self) -> "Table":
        """The same table at a lower order: what differs between the two is not to be trusted."""
        return replace(self, coefficients=self.coefficients[:, :-TAIL])

    def density(self, points: Points) -> Array:
        values, outside = self._read(self.coefficients, points)
        return np.where(outside, 0 * values, values / stretch(points))

    def mass_below(self, points: Points) -> Array:
        return self._read(self._primitive, points)[0]

    def _read(self, series: Array, points: Points) -> tuple[Array, Array]:
        u = self.span.coordinate(points, self.arithmetic)
        rough = u.astype(float)
        inside = np.clip(rough, self.edges[0], self.edges[-1])
        u = np.where(rough == inside, u, self.arithmetic.array(inside))
        panel = np.searchsorted(self.edges[1:-1], inside)
        low, high = (self.arithmetic.array(self.edges[panel + i]) for i in (0, 1))
        twice, rows = 2 * (2 * u - low - high) / (high - low), series[panel]
        b1 = b2 = 0 * twice
        for k in range(series.shape[1] - 1, 0, -1):  # Clenshaw's recurrence
            b1, b2 = rows[:, k] + twice * b1 - b2, b1
        return self.arithmetic.tidy(rows[:, 0] + twice * b1 / 2 - b2), rough != inside


def summed(tables: Iterable[Table]) -> tuple[Array, Array]:
    """The whole integral, and its error, in which the mass beyond the edges counts."""
    parts = [(table.total, table.error + table.spill) for table in tables]
    return sum(total for total, _ in parts), sum(error for _, error in parts)


@cache
def _chebyshev(arithmetic: Arithmetic, n: int) -> tuple[Array, Array]:
    """The nodes, and the matrix that takes values there to coefficients."""
    quarter = np.cos(arithmetic.array(np.arange(n + 1)) * arithmetic.constant(sp.pi) / (2 * n))
    half = np.concatenate([quarter, -quarter[-2:0:-1]])
    cosines = np.concatenate([half, -half])
    odd = 2 * np.arange(n) + 1
    matrix = cosines[np.outer(odd, np.arange(n)) % (4 * n)] * 2 / n
    matrix[:, 0] = matrix[:, 0] / 2
    return cosines[odd], matrix


def tabulate(density: Callable[[Points], Array], span: Span, goal: Goal, reach: float = 0) -> Table:
    """Halve the panels until each resolves the density. The reach in u is at least that given."""
    arithmetic = goal.arithmetic
    nodes, matrix = _chebyshev(arithmetic, goal.digits + 12)

    def sample(u: Array) -> Array:
        points = span.points(u.ravel(), arithmetic)
        return arithmetic.tidy(density(points) * stretch(points)).reshape(u.shape)

    waiting = np.array(list(pairwise(_edges(sample, goal, max(reach, goal.reach)))))
    done: list[tuple[float, float, Array]] = []
    for _ in progress(count(), "refining the quadrature"):
        low, high = arithmetic.array(waiting[:, :1]), arithmetic.array(waiting[:, 1:])
        values = sample((low + high) / 2 + (high - low) / 2 * nodes)
        series = arithmetic.tidy(values @ matrix)
        good = _resolved(values, series, goal) | (waiting[:, 1] - waiting[:, 0] <= MIN_WIDTH)
        good |= len(done) + 2 * len(waiting) > MAX_PANELS
        done += zip(*waiting[good].T, series[good], strict=True)
        halves = [h for a, b in waiting[~good] for h in ((a, (a + b) / 2), ((a + b) / 2, b))]
        if not halves:
            break
        waiting = np.array(halves)
    lows, highs, rows = zip(*sorted(done, key=lambda panel: panel[0]), strict=True)
    return Table(span, arithmetic, np.array([*lows, highs[-1]]), np.array(rows))


def _edges(sample: Callable[[Array], Array], goal: Goal, reach: float) -> list[float]:
    """Panels that double in width outwards, until the density is negligible and falling."""
    arithmetic, edges = goal.arithmetic, [0.0]
    for side in (-1, 1):
        u = 2.0
        while True:
            edges.append(side * u)
            if u >= arithmetic.reach:
                break
            if u >= reach:
                inner, outer = abs(sample(arithmetic.array([side * u / 2, side * u])))
                if not (outer > inner or outer * u > goal.tolerance * goal.floor):
                    break
            u *= 2
    return sorted(edges)


def _resolved(values: Array, series: Array, goal: Goal) -> Array:
    """Whether each panel is accurate even where it is least, or as accurate as rounding allows."""
    tail = abs(series[:, -TAIL:]).max(axis=1)
    least, most = abs(values).min(axis=1), abs(values).max(axis=1)
    scale = np.maximum(least, goal.floor)
    # A value exp(-n) carries the rounding of its exponent, which is n times that of a plain number.
    noise = goal.noise / 20 * (1 + abs(np.log(np.maximum(most, scale))) / 4)
    return (tail <= scale * goal.tolerance) | ((most <= 30 * scale) & (tail <= most * noise))
