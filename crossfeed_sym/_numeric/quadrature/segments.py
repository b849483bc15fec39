"""A law, or the law of its logarithm, cut into segments on which its density is smooth.

A segment is sampled on an even grid in u = log(left/right), six nodes to a cell, and looked over
for the scales that a quadrature rule should know of.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from math import inf, log, log1p
from operator import or_

import numpy as np
from numpy.polynomial import chebyshev, legendre

from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Array
from crossfeed_sym._numeric.quadrature.densities import Arc, Distribution
from crossfeed_sym._numeric.quadrature.grading import MAX_DEPTH, Scales
from crossfeed_sym._numeric.quadrature.spans import End, Points, finite, place, stretch

NODES, WEIGHTS = (column / 2 for column in legendre.leggauss(6))  # A cell is (-1/2, 1/2).
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True)).T
SURVEY = np.arange(-4 * MAX_DEPTH, 4 * MAX_DEPTH + 1) / 4
MAX_KINKS = 6


def distance(low: Fraction, high: Fraction, is_log: bool) -> float:
    """high - low, or log(high/low), with no cancellation."""
    if high < low:
        return -distance(high, low, is_log)
    return log1p((high - low) / low) if is_log else float(high - low)


def powers(values: Array) -> Array:
    """The quintic through each row. Taking out a constant first keeps rounding small."""
    series = (values - values[:, :1]) @ TO_POWERS
    series[:, 0] += values[:, 0]
    return series


@dataclass(frozen=True)
class Segment:
    """Its ends are values of the variable itself; its distances may be those of the logarithm."""

    low: End
    high: End
    arcs: tuple[Arc, ...]
    is_log: bool

    @property
    def bounds(self) -> tuple[bool, bool]:
        return finite(self.low) and not (self.is_log and self.low == 0), finite(self.high)

    @property
    def unit(self) -> float:
        """The length, or what stands in for the distance from an end at infinity."""
        if all(self.bounds):
            return distance(Fraction(self.low), Fraction(self.high), self.is_log)
        spread = max((arc.span.spread for arc in self.arcs), default=Fraction(1))
        if not self.is_log:
            return float(spread)
        return log1p(spread / self.low) if self.bounds[0] else 1.0

    def points(self, u: Array) -> Points:
        return place(np.exp(u), self.unit, *self.bounds)

    def unlogged(self, points: Points) -> tuple[Points, Array]:
        """Distances in the variable itself, and its derivative."""
        if not self.is_log:
            return points, 1.0
        (left, right), low, high = points, float(self.low), float(self.high)
        value = high * np.exp(-right) if left is None else low * np.exp(left)
        left = value if left is None else low * np.expm1(left)
        return Points(left, None if right is None else -high * np.expm1(-right)), value

    def densities(self, points: Points) -> Array:
        """One row for each arc."""
        (left, right), slope = self.unlogged(points)
        rows = []
        for arc in self.arcs:
            start, stop = arc.span.low, arc.span.high
            below = left + float(self.low - start) if finite(start) else None
            above = right + float(stop - self.high) if finite(stop) else None
            rows.append(DOUBLE.tidy(arc.density(Points(below, above), DOUBLE) * slope))
        return np.array(rows)


class Cells:
    """The density of a segment, on a grid that reaches until the mass is negligible."""

    def __init__(self, segment: Segment, negligible: float) -> None:
        self.segment, self.scales, self.spill = segment, Scales(), 0.0
        self.start, self.rate, self.misfits = 0, 1, np.zeros(0)
        self.density = self.mass = np.zeros((2, len(NODES)))
        self.kinks: set[Fraction] = set()
        if not segment.arcs:
            return
        points = segment.points(SURVEY)
        densities = segment.densities(points)
        masses = abs(densities) * stretch(points)
        felt = SURVEY[masses.sum(axis=0) > negligible]
        if not len(felt):
            return
        self.spill = MAX_DEPTH * masses[:, [0, -1]].sum()
        bulk = reduce(or_, (_bulk(segment, row) for row in masses if row.any()))
        self.scales = bulk | _smoothness(segment, densities.sum(axis=0), bulk.fine)
        low, high = int(felt[0]) - 2, int(felt[-1]) + 2
        self._sample(low, high, 64)
        self.kinks = set(self._kinks())
        while self.misfits.sum() > 1e-13 and len(self.mass) < 25_000:
            self._sample(low, high, 4 * self.rate)

    def _sample(self, low: int, high: int, rate: int) -> None:
        self.start, self.rate = low * rate, rate
        points = self.segment.points((np.arange(low * rate, high * rate)[:, None] + NODES) / rate)
        self.density = self.segment.densities(points).sum(axis=0)
        self.density[[0, -1]] = 0  # Whatever lies beyond the grid is read from these.
        self.mass = self.density * stretch(points) / rate
        # Neighbouring quintics disagree at their border by about their error.
        ends = powers(self.mass[1:-1]) @ np.vander([-0.5, 0.5], len(NODES), increasing=True).T
        self.misfits = abs(ends[1:, 0] - ends[:-1, 1])

    def _kinks(self) -> Iterator[Fraction]:
        """Lone places that no quintic fits, as a density known only by its values may have."""
        segment, misfits = self.segment, self.misfits
        for k in np.flatnonzero(misfits > 1e-14):
            around = misfits[max(k - 20, 0) : k + 21]
            u = (self.start + k + 1.5) / self.rate
            # Very near an end, it is the rounding of the argument that makes steps.
            if abs(u) > 20 or not around.max() == misfits[k] > 100 * np.median(around):
                continue
            for width in 1.5 / self.rate / 4.0 ** np.arange(20):
                trials = u + width * np.linspace(-1, 1, 25)
                bends = np.diff(segment.densities(segment.points(trials)).sum(axis=0), 4)
                u = trials[2 + abs(bends).argmax()]
            (left, right), _ = segment.unlogged(segment.points(u))
            step = Fraction(-right if left is None else left)
            found = Fraction(segment.high if left is None else segment.low) + step
            short = found.limit_denominator(1000)
            yield short if abs(short - found) < abs(step) * 1e-11 else found


def _bulk(segment: Segment, masses: Array) -> Scales:
    """Where most of one arc lies, and how slowly the rest thins out."""
    shares = np.cumsum(masses) / masses.sum()
    least, low, high, most = SURVEY[np.searchsorted(shares, [1e-9, 0.3, 0.7, 1 - 1e-9])]
    power = min(1.0, log(0.3 / 1e-9) / max(low - least, most - high, 1))
    sizes = np.concatenate([d for d in segment.points(np.array([low, high])) if d is not None])
    return Scales(sizes.min(), sizes.max(), inf, power)


def _smoothness(segment: Segment, surveyed: Array, fine: float) -> Scales:
    """How far from its ends the density is as good as a polynomial of moderate degree."""
    is_bounded, everywhere = all(segment.bounds), segment.points(SURVEY)
    places = chebyshev.chebpts1(20)

    def fit(side: int, size: float) -> Array:
        """The size of each Chebyshev term, or None if they miss the density somewhere."""
        near = size * (1 + places) / 2
        rest = segment.unit - near if is_bounded else None
        values = segment.densities(Points(rest, near) if side else Points(near, rest)).sum(axis=0)
        series, inside = chebyshev.chebfit(places, values, 19), everywhere[side] <= size
        missed = (
            chebyshev.chebval(2 * everywhere[side][inside] / size - 1, series) - surveyed[inside]
        )
        return abs(series) * size if abs(missed) @ stretch(everywhere)[inside] < 1e-13 else None

    if is_bounded and (terms := fit(0, segment.unit)) is not None:
        degree = int(np.flatnonzero(terms > 1e-14).max(initial=0))
        return Scales(degree=degree if terms[degree] > 1e-4 and degree < 19 else inf)
    for size in fine * 2.0 ** np.arange(4, -5, -1):
        fits = (fit(side, size) is not None for side in (0, 1) if segment.bounds[side])
        if not (is_bounded and size >= segment.unit) and all(fits):
            return Scales(analytic=2 * size, degree=inf)
    return Scales(analytic=0, degree=inf)


def cut(law: Distribution, is_log: bool, negligible: float) -> tuple[list[Fraction], list[Cells]]:
    """The marks, which are atoms, ends of arcs and kinks, and the segments around them."""

    def between(marks: set[Fraction]) -> tuple[list[Fraction], list[Cells]]:
        cells = []
        for low, high in pairwise([Fraction(0) if is_log else -inf, *sorted(marks), inf]):
            arcs = tuple(arc for arc in law.arcs if arc.span.low <= low and high <= arc.span.high)
            cells.append(Cells(Segment(low, high, arcs, is_log), negligible))
        return sorted(marks), cells

    spans = [arc.span for arc in law.arcs]
    marks = {Fraction(end) for span in spans for end in (span.low, span.high) if finite(end)}
    marks |= {at for at, _ in law.atoms}
    if is_log:  # The logarithm makes a peak of the bulk of a half-line that starts near 0.
        marks |= {s.spread for s in spans if not s.is_bounded and s.spread > 8 * s.low}
        marks -= {0}
    found = between(marks)
    kinks = {kink for cells in found[1] for kink in cells.kinks}
    return between(marks | kinks) if 0 < len(kinks) <= MAX_KINKS else found
