"""Intervals whose points are held as distances from the ends.

Densities are singular, kinked or sharply peaked at the ends of a span. A point 1e-40 from an end
keeps all its digits as a distance, where as a position it would be the end itself.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Arithmetic, Array

End = Fraction | float  # A float only for plus or minus infinity.


class Points(NamedTuple):
    """Distances from the low and the high end; None from an end at infinity."""

    left: Array
    right: Array

    def take(self, rows: Array) -> "Points":
        return Points(*(None if side is None else side[rows] for side in self))


def finite(end: End) -> bool:
    return end not in (inf, -inf)


@dataclass(frozen=True)
class Span:
    """An interval, or a half-line with the spread of what lives on it.

    Its coordinate u = log(left/right) runs over the whole line, and turns a power of the
    distance from an end into an exponential.
    """

    low: End
    high: End
    spread: Fraction = Fraction(1)

    @property
    def is_bounded(self) -> bool:
        return finite(self.low) and finite(self.high)

    @property
    def length(self) -> Fraction:
        return Fraction(self.high - self.low) if self.is_bounded else self.spread

    @property
    def inside(self) -> Fraction:
        half = self.length / 2
        return Fraction(self.low) + half if finite(self.low) else Fraction(self.high) - half

    def points(self, u: Array, arithmetic: Arithmetic) -> Points:
        length = arithmetic.number(self.length)
        return place(np.exp(u), length, finite(self.low), finite(self.high))

    def coordinate(self, points: Points, arithmetic: Arithmetic) -> Array:
        left, right = (arithmetic.number(self.spread) if d is None else d for d in points)
        return np.log(left / right)

    def holding(self, low: End, high: End, points: Points, arithmetic: Arithmetic) -> Points:
        """Points between low and high, a part of this span, as distances from its own ends."""
        sides = ((points.left, low, self.low), (points.right, high, self.high))
        return Points(
            *(
                d + arithmetic.number(abs(Fraction(a - b))) if finite(b) else None
                for d, a, b in sides
            )
        )

    def ahead(self, mark: Fraction, points: Points, arithmetic: Arithmetic) -> Array:
        """mark - x, without cancellation, for a mark that is not inside the span."""
        if mark >= self.high:
            return points.right + arithmetic.number(mark - Fraction(self.high))
        return -(points.left + arithmetic.number(Fraction(self.low) - mark))


def place(odds: Array, length: Array, low_is_finite: bool, high_is_finite: bool) -> Points:
    """The points with left/right = odds, the length standing in for a distance from infinity."""
    if not high_is_finite:
        return Points(odds * length, None)
    if not low_is_finite:
        return Points(None, (1 / odds) * length)
    share = 1 / (1 + odds)
    return Points((odds * share) * length, share * length)


def stretch(points: Points) -> Array:
    """dx/du"""
    left, right = points
    if left is None or right is None:
        return right if left is None else left
    return left * (right / (left + right))
