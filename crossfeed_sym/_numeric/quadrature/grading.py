"""Quadrature rules for many pieces at once, each graded to the scales near its ends.

The variable is the logarithm of the distance from the ends, and the core is its range of scales at
which something happens. An analytic integrand gets Gauss's rule on the core. One with a singular
end or a heavy tail gets the trapezoid rule, with steps that grow exponentially outside the core,
where only a power of the distance is left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import exp, inf, log
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from crossfeed_sym._numeric.double_exponential import log_odds
from crossfeed_sym._numeric.quadrature.arithmetic import Array

BLOCK = 12_000  # Nodes at a time, so that they stay in the processor's cache.
MAX_DEPTH = 300
BOUNDED = 0.9  # A measured power from this on stands for 1 or more.
CORES = np.unique(np.ceil(1.2 ** np.arange(38))) - 1  # Few lengths, so that pieces share rules.
Rule = tuple[Array, Array, Array]  # On (0, 1): distances from the two ends, and weights.


@dataclass(frozen=True)
class Scales:
    """The lengths on which an integrand varies. They affect only how fast the rules converge."""

    fine: float = inf
    coarse: float = 0
    analytic: float = inf  # How far it is like a polynomial; 0 if an end may be singular.
    power: float = 1  # The mass near an end, or in a tail, falls at least as this power.
    degree: float = 0  # That of a polynomial integrand, or infinity.
    finest: float = inf  # Breaks this close together still matter, if that is below `fine`.

    def times(self, unit: float) -> "Scales":
        return Scales(self.fine * unit, self.coarse * unit, self.analytic * unit, self.power, inf)

    def smoothed(self) -> "Scales":
        """Those of an overlap of such densities. If they are bounded, it is so nearly smooth at
        its ends that Gauss's rule needs only a little grading."""
        if self.analytic or self.power < BOUNDED:
            return self
        return replace(self, analytic=2 * self.fine)

    def __or__(self, other: "Scales") -> "Scales":
        return Scales(
            min(self.fine, other.fine),
            max(self.coarse, other.coarse),
            min(self.analytic, other.analytic),
            min(self.power, other.power),
            self.degree + other.degree,
        )


@dataclass(frozen=True)
class Level:
    """One of a sequence of ever finer rules. No piece has the same nodes at two levels."""

    number: int
    lead: int = 0  # How many levels long pieces are ahead of short ones.

    def ahead(self, levels: int) -> "Level":
        """So many levels finer, or coarser. Below the first, only long pieces are coarser."""
        number = self.number + levels
        return Level(max(number, 0), self.lead + min(number, 0))

    @property
    def digits(self) -> float:
        """About as many as the rules give for a mild integrand."""
        return 3 * 1.22 ** (self.number + self.lead)

    @property
    def negligible(self) -> float:
        return 10 ** -min(self.digits + 2.5, 17)

    def depth(self, power: float) -> float:
        """The logarithm of the factor in distance over which such a power becomes negligible."""
        return min(-log(self.negligible) / power, MAX_DEPTH)


class Pieces(NamedTuple):
    """Intervals, with the distance from each end to the next break outside."""

    length: Array
    before: Array
    after: Array
    opens: Array  # 1 or -1 if the integrand dies out towards the high or the low end, else 0.

    def take(self, rows: Array) -> "Pieces":
        return Pieces(*(column[rows] for column in self))


class Nodes(NamedTuple):
    """One row for each of some pieces: distances from its two ends, and weights."""

    pieces: Array
    left: Array
    right: Array
    weights: Array


def nodes(pieces: Pieces, scales: Scales, level: Level, fars: Sequence[float]) -> Iterator[Nodes]:
    """Rules for all the pieces, in blocks. `fars` are how far to follow open ones, down and up."""
    for side in np.unique(pieces.opens):
        rows = np.flatnonzero(pieces.opens == side)
        length, before, after, _ = pieces.take(rows)
        far = fars[int(side > 0)]
        reach = np.full(len(rows), far) if side else length
        if scales.analytic and not (side and far > 300 * scales.coarse):
            rules = _gauss_rules(reach, bool(side), scales, level)
        else:
            outside = (after, before) if side < 0 else (before, after)
            rules = _trapezoid_rules(reach, *outside, bool(side), scales, level)
        for group, rule in rules:
            for block in np.array_split(
                group, min(len(group), 1 + len(group) * len(rule[0]) // BLOCK)
            ):
                near, rest, weights = (reach[block, None] * column for column in rule)
                if side:
                    rest = length[block, None] - near
                yield Nodes(rows[block], *((rest, near) if side < 0 else (near, rest)), weights)


def _groups(first: Array, second: Array) -> Iterator[tuple[Array, int, int]]:
    """The rows that agree in two small whole numbers, with those numbers."""
    keys = (first * len(CORES) + second).astype(int)
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield rows, *divmod(int(keys[rows[0]]), len(CORES))


def _core(ratio: Array) -> Array:
    """The index of the shortest core that spans the ratio."""
    return np.minimum(np.searchsorted(CORES, np.log(ratio) - 0.3), len(CORES) - 1)


def _gauss_rules(
    length: Array, is_open: bool, scales: Scales, level: Level
) -> Iterator[tuple[Array, Rule]]:
    cores = _core(3 * length / scales.analytic)
    share = np.minimum(length, scales.analytic) / min(4 * scales.fine, scales.analytic)
    share = np.minimum(share, 1 if scales.analytic == inf else 4) ** 0.4
    share += CORES[cores] * (0.7 if is_open else 1)
    orders = 2 + level.number + np.floor(share * level.digits / 2)
    if scales.degree < inf:
        orders[:] = scales.degree // 2 + 1
    for rows, order, core in _groups(orders, cores):
        yield rows, _gauss(order, CORES[core], is_open)


@lru_cache(maxsize=500)
def _legendre(order: int) -> tuple[Array, Array]:
    """Gauss's rule, polished: NumPy's outer weights lose digits at high orders."""
    t: Array = leggauss(order)[0].astype(np.longdouble)
    for _ in range(2):  # Newton's method
        below, value = np.ones_like(t), t
        for k in range(2, order + 1):
            below, value = value, ((2 * k - 1) * t * value - (k - 1) * below) / k
        slope = order * (below - t * value) / (1 - t * t)
        t = t - value / slope
    return t.astype(float), (2 / ((1 - t * t) * slope**2)).astype(float)


@lru_cache(maxsize=2000)
def _gauss(order: int, core: float, is_open: bool) -> Rule:
    """In log((left + e)/(right + e)), or if open in log(left + e), with e about exp(-core)."""
    t, weights = _legendre(order)
    if not core:
        return (1 + t) / 2, (1 - t) / 2, weights / 2
    if is_open:
        left = np.expm1(core * (1 + t) / 2) / np.expm1(core)
        return left, 1 - left, (left + 1 / np.expm1(core)) * core * weights / 2
    bell = np.cosh(core * t / 2)
    left, right = (np.sinh(core * (1 + u) / 2) / (2 * bell * np.sinh(core / 2)) for u in (t, -t))
    return left, right, core * weights / (4 * bell**2 * np.tanh(core / 2))


def _trapezoid_rules(
    length: Array, before: Array, after: Array, is_open: bool, scales: Scales, level: Level
) -> Iterator[tuple[Array, Rule]]:
    """A singular break just outside a piece is a scale too, unless it is too near to matter."""
    depth = level.depth(scales.power)
    least = scales.fine if scales.analytic else min(scales.fine, scales.finest) * exp(-depth / 3)
    low, high = (length / np.clip(side, least, scales.fine) for side in (before, after))
    if is_open:
        top = np.maximum(_core(length / (50 * np.maximum(scales.coarse, before))) - 1, 0)
    cores = (_core(low), top) if is_open else (_core(low / 2), _core(high / 2))
    for rows, a, b in _groups(*cores):
        end = -CORES[b] if is_open else CORES[b]
        yield rows, _trapezoid(-CORES[a], end, is_open, 3 / level.digits, depth)


@lru_cache(maxsize=2000)
def _trapezoid(low: float, high: float, is_open: bool, step: float, depth: float) -> Rule:
    """In u = log(left/right), or if it is open in u = log(left), with the core (low, high)."""
    t = step * np.arange((low - 8) // step, (high + 8) // step)
    u, slope = log_odds(t, low - 1, high + 1)
    kept = (low - depth < u) & (u < min(high + depth, 0 if is_open else inf))
    u, slope = u[kept], step * slope[kept]
    if is_open:
        return np.exp(u), -np.expm1(u), np.exp(u) * slope
    left, right = 1 / (1 + np.exp(-u)), 1 / (1 + np.exp(u))
    return left, right, left * right * slope
