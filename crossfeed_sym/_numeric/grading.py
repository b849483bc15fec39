"""Quadrature rules for many pieces at once, each graded to the scales near its ends.

A short piece of an analytic integrand gets Gauss's rule. Any other gets the trapezoid rule in the
logarithm of the distance from its ends: even steps through the scales where something happens (the
core), and steps that grow exponentially beyond them, where only a power of the distance is left.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, inf, log
from typing import NamedTuple

import numpy as np

from crossfeed_sym._numeric.arithmetic import Array

BLOCK = 12_000  # Nodes at a time, so that they stay in the processor's cache.
MAX_DEPTH = 300
CORES = np.unique(np.ceil(1.2 ** np.arange(38))) - 1  # Few lengths, so that pieces share rules.


@dataclass(frozen=True)
class Scales:
    """The lengths on which an integrand varies. They affect only how fast the rules converge."""

    fine: float = inf
    coarse: float = 0
    analytic: float = inf  # The longest piece for Gauss's rule; 0 if an end may be singular.
    power: float = 1  # The mass near an end, or in a tail, falls at least as this power.
    degree: float = 0  # That of a polynomial integrand, or infinity.

    def times(self, unit: float) -> "Scales":
        return Scales(self.fine * unit, self.coarse * unit, self.analytic * unit, self.power, inf)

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

    @property
    def digits(self) -> float:
        """About as many as the rules give for a mild integrand."""
        return 3 * 1.22**self.number

    @property
    def negligible(self) -> float:
        return 10 ** -min(self.digits + 2.5, 17)

    @property
    def step(self) -> float:
        return 3 / self.digits


class Pieces(NamedTuple):
    """Intervals, with the distance from each end to the next break outside."""

    length: Array
    before: Array
    after: Array
    opens: Array  # 1 or -1 if the integrand dies out towards the high or the low end, else 0.


class Nodes(NamedTuple):
    """One row for each of some pieces: distances from its two ends, and weights."""

    pieces: Array
    left: Array
    right: Array
    weights: Array


def nodes(pieces: Pieces, scales: Scales, level: Level, far: float) -> Iterator[Nodes]:
    """Rules for all the pieces, in blocks. An open piece is followed for the distance `far`."""
    length, before, after, opens = pieces
    depth = min(-log(level.negligible) / scales.power, MAX_DEPTH)
    least = scales.fine * (1 if scales.analytic else np.exp(-depth / 3))
    inner = np.clip(np.where(opens < 0, after, before), least, scales.fine)
    outer = np.clip(after, least, scales.fine)
    is_gauss = (opens == 0) & (length <= scales.analytic)
    kinds = np.where(opens == 0, is_gauss, 3 + opens)
    top = np.minimum(far, 50 * np.maximum(scales.coarse, np.where(opens < 0, after, before)))
    first = np.where(
        is_gauss, _order(length, scales, level), _core(np.where(opens, far, length / 2) / inner)
    )
    second = np.where(is_gauss, 0, np.where(opens, _core(far / top, -1), _core(length / 2 / outer)))
    keys = ((first * 64 + second) * 8 + kinds).astype(int)
    order = np.argsort(keys, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else ():
        kind, a, b = int(kinds[group[0]]), int(first[group[0]]), int(second[group[0]])
        if kind == 1:
            left, right, weights = _gauss(a)
        else:
            left, right, weights = _trapezoid(CORES[a], CORES[b], kind > 1, level.step, depth)
        for rows in np.array_split(group, ceil(len(group) * len(left) / BLOCK)):
            size = length[rows, None]
            if kind <= 1:
                yield Nodes(rows, size * left, size * right, size * weights)
            else:
                near = np.broadcast_to(far * left, (len(rows), len(left)))
                ends = (near, size - near) if kind == 4 else (size - near, near)
                yield Nodes(rows, *ends, np.broadcast_to(far * weights, near.shape))


def _core(ratio: Array, shift: int = 0) -> Array:
    """The index of the shortest core that spans the ratio."""
    return np.clip(np.searchsorted(CORES, np.log(ratio) - 0.3) + shift, 0, len(CORES) - 1)


def _order(length: Array, scales: Scales, level: Level) -> Array:
    share = np.minimum(length / min(scales.fine * 4, scales.analytic), 1) ** 0.4
    wanted = 2 + level.number + np.floor(share * level.digits * 0.5)
    return wanted if scales.degree == inf else np.full_like(wanted, scales.degree // 2 + 1)


@lru_cache(maxsize=200)
def _gauss(order: int) -> tuple[Array, Array, Array]:
    places, weights = np.polynomial.legendre.leggauss(order)
    return (1 + places) / 2, (1 - places) / 2, weights / 2


@lru_cache(maxsize=2000)
def _trapezoid(
    low: float, high: float, is_open: bool, step: float, depth: float
) -> tuple[Array, Array, Array]:
    """On (0, 1), in u = log(left/right) with the core (-low, high).

    If it is open, in u = log(left) with the core (-low, -high), and nothing beyond u = 0.
    """
    high = -high if is_open else high
    t = step * np.arange(-ceil((low + 8) / step), ceil((high + 8) / step))
    below, above = np.exp(-low - 1 - t), np.exp(t - high - 1)
    u, slope = t - below + above, step * (1 + below + above)
    kept = (u > -low - depth) & (u < (min(0, high + depth) if is_open else high + depth))
    u, slope = u[kept], slope[kept]
    if is_open:
        return np.exp(u), None, np.exp(u) * slope
    left, right = 1 / (1 + np.exp(-u)), 1 / (1 + np.exp(u))
    return left, right, left * right * slope
