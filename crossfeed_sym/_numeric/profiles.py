"""A law, or the law of its logarithm, tabulated in double precision to be read millions of times.

Its marks (atoms, and ends of arcs) cut the line into segments. On each, the density and the smaller
tail are quintics on an even grid in u = log(left/right), so both keep their relative accuracy.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from math import inf, log, log1p
from operator import or_

import numpy as np
from numpy.polynomial import chebyshev, legendre

from crossfeed_sym._numeric.arithmetic import DOUBLE, Array
from crossfeed_sym._numeric.densities import Arc, Distribution
from crossfeed_sym._numeric.grading import MAX_DEPTH, Scales
from crossfeed_sym._numeric.spans import End, Points, finite, place, stretch

# A cell is (-1/2, 1/2). The matrices take values at its nodes to powers, and to running integrals.
NODES, WEIGHTS = (column / 2 for column in legendre.leggauss(6))
_POWERS = np.arange(1, 7)[:, None]
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True)).T
TO_INTEGRALS = TO_POWERS @ ((NODES**_POWERS - (-0.5) ** _POWERS) / _POWERS)


def distance(low: End, high: End, is_log: bool) -> float:
    """high - low, or log(high/low), rounded once."""
    if not (finite(low) and finite(high)) or (is_log and low == 0):
        return inf
    if high < low:
        return -distance(high, low, is_log)
    return log1p((high - low) / low) if is_log else float(high - low)


@dataclass(frozen=True)
class Segment:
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
            return distance(self.low, self.high, self.is_log)
        spread = max((arc.span.spread for arc in self.arcs), default=Fraction(1))
        if not self.is_log:
            return float(spread)
        return distance(self.low, self.low + spread, True) if self.bounds[0] else 1.0

    def points(self, u: Array) -> Points:
        return place(np.exp(u), self.unit, *self.bounds)

    def densities(self, points: Points) -> Array:
        """One row for each arc."""
        (left, right), slope = points, 1.0
        if self.is_log:
            low, high = float(self.low), float(self.high)
            slope = high * np.exp(-right) if left is None else low * np.exp(left)
            left = slope if left is None else low * np.expm1(left)
            right = None if right is None else -high * np.expm1(-right)
        rows = []
        for arc in self.arcs:
            start, stop = arc.span.low, arc.span.high
            below = left + float(self.low - start) if finite(start) else None
            above = right + float(stop - self.high) if finite(stop) else None
            rows.append(DOUBLE.tidy(arc.density(Points(below, above), DOUBLE) * slope))
        return np.array(rows)


class Cells:
    """The density of a segment on a grid that reaches until the mass is negligible."""

    def __init__(self, segment: Segment, negligible: float) -> None:
        self.segment, self.scales, self.spill, self.misfit = segment, Scales(), 0.0, 0.0
        self.start, self.rate = 0, 1
        self.density = self.mass = np.zeros((2, len(NODES)))
        if not segment.arcs:
            return
        u = np.arange(-MAX_DEPTH, MAX_DEPTH + 0.1, 0.25)
        points = segment.points(u)
        masses = abs(segment.densities(points)) * stretch(points)
        felt = u[masses.sum(axis=0) > negligible]
        if len(felt):
            self.spill = MAX_DEPTH * masses[:, [0, -1]].sum()
            self.scales = reduce(or_, (self._scales(u, row) for row in masses)) | self._smoothness()
            for rate in (64, 256, 1024):
                self._sample(int(felt[0]) - 2, int(felt[-1]) + 2, rate)
                if self.misfit < 1e-13 or len(self.mass) > 100_000:
                    break

    def _sample(self, low: int, high: int, rate: int) -> None:
        self.start, self.rate = low * rate, rate
        points = self.segment.points((np.arange(low * rate, high * rate)[:, None] + NODES) / rate)
        self.density = self.segment.densities(points).sum(axis=0)
        self.density[[0, -1]] = 0  # Whatever lies beyond the grid is read from these.
        self.mass = self.density * stretch(points) / rate
        # Neighbouring quintics disagree at their border by about their error.
        ends = powers(self.mass[1:-1]) @ np.vander([-0.5, 0.5], len(NODES), increasing=True).T
        self.misfit = abs(ends[1:, 0] - ends[:-1, 1]).sum()

    def _scales(self, u: Array, masses: Array) -> Scales:
        """Where the bulk of one arc begins and ends, and how slowly the rest thins out."""
        if not masses.any():
            return Scales()
        shares = np.cumsum(masses) / masses.sum()
        least, low, high, most = u[np.searchsorted(shares, [1e-9, 0.3, 0.7, 1 - 1e-9])]
        power = min(1.0, log(0.3e9) / max(low - least, most - high, 1))
        left, right = self.segment.points(np.array([low, high]))
        sizes = np.concatenate([side for side in (left, right) if side is not None])
        return Scales(sizes.min(), sizes.max(), inf, power)

    def _smoothness(self) -> Scales:
        """How far from its ends the density is as good as a polynomial of moderate degree."""
        segment, places = self.segment, chebyshev.chebpts1(24)
        is_bounded = all(segment.bounds)
        for halvings in range(0 if is_bounded else -2, 7):
            size = segment.unit / 2**halvings
            near = size * (1 + places) / 2
            rest = segment.unit - near if is_bounded else None
            ends = zip((Points(near, rest), Points(rest, near)), segment.bounds, strict=True)
            values = np.array([segment.densities(at).sum(axis=0) for at, is_end in ends if is_end])
            series = abs(values @ chebyshev.chebvander(places, 23)).max(axis=0) * size / 12
            degree = max(np.flatnonzero(series > 1e-14), default=0)
            if degree < 20 and is_bounded and not halvings:
                is_exact = not segment.is_log and series[degree] > 1e-4
                return Scales(degree=degree if is_exact else inf)
            if degree < 20 and series[0] > 1e-9:
                return Scales(analytic=2 * size, degree=inf)
        return Scales(analytic=0, degree=inf)


def powers(values: Array) -> Array:
    """The quintic through each row. Taking out a constant first keeps rounding small."""
    series = (values - values[:, :1]) @ TO_POWERS
    series[:, 0] += values[:, 0]
    return series


class Profile:
    """Segment k lies between marks k - 1 and k. Masses below `negligible` may be left out."""

    def __init__(self, law: Distribution, is_log: bool, negligible: float) -> None:
        self.is_log, self.marks = is_log, _marks(law, is_log)
        self.atoms = {self.marks.index(at): float(weight) for at, weight in law.atoms if weight}
        self.apart = np.array([[distance(a, b, is_log) for b in self.marks] for a in self.marks])
        segments = [
            Segment(
                a, b, tuple(c for c in law.arcs if c.span.low <= a and b <= c.span.high), is_log
            )
            for a, b in pairwise([Fraction(0) if is_log else -inf, *self.marks, inf])
        ]
        self.cells = cells = [Cells(segment, negligible) for segment in segments]
        self.has_mass = np.array([c.mass.any() for c in cells])
        self.units = np.array([[inf if end else s.unit for end in s.bounds] for s in segments])
        self.degree = max(c.scales.degree for c in cells)
        self.scales = reduce(or_, (c.scales for c in cells))
        self._tabulate()
        self.spill = sum(c.spill for c in cells) + 100 * negligible
        self.misfit = sum(c.misfit for c in cells)

    def _tabulate(self) -> None:
        sizes = np.array([len(c.mass) for c in self.cells])
        self._firsts = np.cumsum(sizes) - sizes
        self._grids = np.array([(c.rate, c.start, c.start + len(c.mass) - 1) for c in self.cells])
        mass = np.concatenate([c.mass for c in self.cells])
        whole = (mass @ WEIGHTS).astype(np.longdouble)
        jumps = np.zeros_like(whole)  # An atom comes just before the first cell of a segment.
        jumps[self._firsts[[mark + 1 for mark in self.atoms]]] = list(self.atoms.values())
        self._below = (np.cumsum(whole + jumps) - whole).astype(float)
        self._above = (np.cumsum((whole + jumps)[::-1])[::-1] - jumps).astype(float)
        self.deficit = abs(float(1 - whole.sum() - jumps.sum()))
        self._median = np.searchsorted(self._below, 0.5)
        tails = powers(mass @ TO_INTEGRALS)
        tails[:, 0] += np.where(np.arange(len(mass)) < self._median, self._below, -self._above)
        self._tails = tails.T.copy()
        self._densities = powers(np.concatenate([c.density for c in self.cells])).T.copy()

    def far(self, negligible: float) -> float:
        """The distance beyond the outermost marks past which the mass is negligible."""
        low, high = self.cells[0], self.cells[-1]
        first = np.searchsorted(self._below[: len(low.mass)], negligible) - 1
        last = np.searchsorted(-self._above[self._firsts[-1] :], -negligible)
        reaches = (
            low.segment.unit * np.exp(-(low.start + first) / low.rate),
            high.segment.unit * np.exp((high.start + last) / high.rate),
        )
        return float(max(np.array(reaches)[self.has_mass[[0, -1]]], default=0))

    def density(self, segment: Array, left: Array, right: Array) -> Array:
        """At points in those segments, given by their distances from the two ends."""
        return self._read(self._densities, segment, left, right)[0]

    def tails(self, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        """The mass up to each point, and that above it."""
        signed, cell = self._read(self._tails, segment, left, right)
        is_upper = cell >= self._median
        return signed + is_upper, ~is_upper - signed

    def _read(self, table: Array, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        rate, start, stop = (column[segment] for column in self._grids.T.astype(float))
        t = np.minimum(left, self.units[segment, 0]) / np.minimum(right, self.units[segment, 1])
        np.log(t, out=t)
        t *= rate
        np.fmin(np.fmax(t, start, out=t), stop, out=t)
        whole = np.rint(t)
        t -= whole
        cell = (whole + (self._firsts[segment] - start)).astype(np.intp)
        values = table[-1].take(cell, mode="clip")
        for row in table[-2::-1]:
            values *= t
            values += row.take(cell, mode="clip")
        return values, cell


def _marks(law: Distribution, is_log: bool) -> list[Fraction]:
    ends = {end for arc in law.arcs for end in (arc.span.low, arc.span.high) if finite(end)}
    ends |= {at for at, _ in law.atoms}
    if is_log:  # The logarithm makes a peak of the bulk of a half-line that starts near 0.
        spans = [arc.span for arc in law.arcs if not arc.span.is_bounded]
        ends = (ends | {span.spread for span in spans if span.spread > 8 * span.low}) - {0}
    return sorted(map(Fraction, ends))
