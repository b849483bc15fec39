"""The mass outside the ellipse, by quadrature.

With s = X + Y and Z in units of eta, a point is outside if |s| > minor, or else if
|(X - Y)/2 - Z| > major * h, where h = sqrt(1 - (s/minor)^2). By symmetry the second chance is

    4 * Integral(f_X(x) f_Y(x - s) F_Z(x - s/2 - major*h), (x, -oo, oo), (s, 0, minor)).

Each factor is smooth between boundaries x = a + b*s + c*h. Cutting s where two cross leaves
patches on which the whole integrand is smooth.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, pairwise, product
from math import isqrt
from typing import NamedTuple

import numpy as np

from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.balls import rounded
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.rows import Integrand, integrate_twice
from crossfeed_sym._numeric.quadrature.spans import Points, Span, finite, place, stretch
from crossfeed_sym._numeric.quadrature.symmetric import Symmetric, log_ratio, sum_tail, unseen
from crossfeed_sym._numeric.quadrature.tables import Goal

ZERO, ONE = Fraction(0), Fraction(1)
Patch = tuple[Integrand, tuple[float, float]]  # With the depth of its features in each direction.


class Boundary(NamedTuple):
    """a + b*s + c*h"""

    a: Fraction
    b: Fraction
    c: Fraction

    def minus(self, other: "Boundary") -> "Boundary":
        return Boundary(*(p - q for p, q in zip(self, other, strict=True)))

    def at(self, s: Fraction, h: Fraction) -> Fraction:
        return self.a + self.b * s + self.c * h


@dataclass(frozen=True)
class Factor:
    """A density or a distribution function, read at x - (b*s + c*h)."""

    law: Symmetric
    read: Callable[[int, Points], Array]
    is_alive: Callable[[int], bool]
    b: Fraction
    c: Fraction

    @cached_property
    def boundaries(self) -> list[Boundary | None]:
        return [
            Boundary(Fraction(m), self.b, self.c) if finite(m) else None for m in self.law.marks
        ]


@dataclass(frozen=True)
class Strip:
    """The part of the plane with |s| <= minor."""

    x: Symmetric
    z: Symmetric
    minor: Fraction
    major: Fraction
    goal: Goal

    @cached_property
    def factors(self) -> list[Factor]:
        x, z = self.x, self.z
        densities = [Factor(x, x.density, x.has_density, b, ZERO) for b in (ZERO, ONE)]
        return [*densities, Factor(z, z.below, z.has_begun, ONE / 2, self.major)]

    @cached_property
    def digits(self) -> int:
        """Of the cuts: enough to tell them apart, however unequal the scales."""
        marks = [abs(Fraction(m)) for m in (*self.x.marks[1:-1], *self.z.marks[1:-1])]
        sizes = [size for size in (self.minor, self.major, *marks, ONE) if size]
        return 100 + int(4 * log_ratio(max(sizes), min(sizes)))

    def root(self, square: Fraction) -> Fraction:
        """Exact where it is rational."""
        unit = square.denominator * 10 ** (2 * self.digits)
        return Fraction(isqrt(square.numerator * unit**2 // square.denominator), unit)

    def height(self, s: Fraction) -> Fraction:
        return self.root(1 - (s / self.minor) ** 2) if s else ONE

    def is_zero(self, boundary: Boundary, s: Fraction, h: Fraction) -> bool:
        size = abs(boundary.a) + abs(boundary.b * s) + abs(boundary.c)
        return abs(boundary.at(s, h)) * 10 ** (self.digits // 2) <= size

    def zeros(self, boundary: Boundary) -> list[Fraction]:
        """Where a line meets the circle of r = s/minor and h."""
        a, b, c = boundary.a, boundary.b * self.minor, boundary.c
        if not c:
            return [-boundary.a / boundary.b]
        norm = b**2 + c**2
        if norm < a**2:
            return []
        half = self.root(norm - a**2)
        points = [((-a * b + c * d) / norm, (-a * c - b * d) / norm) for d in (half, -half)]
        return [self.minor * Fraction(rounded(r, self.digits)) for r, h in points if h > 0]

    def spans(self) -> Iterator[Span]:
        cuts = {ZERO, self.minor}
        for first, second in combinations(self.factors, 2):
            for p, q in product(filter(None, first.boundaries), filter(None, second.boundaries)):
                for s in self.zeros(p.minus(q)):
                    x = p.at(s, ZERO)
                    if 0 < s < self.minor and max(abs(x), abs(x - s)) <= self.x.extent:
                        cuts.add(s)
        gap = self.minor / 10 ** (self.digits - 10)  # Nearer cuts are one cut, rounded twice.
        return (Span(low, high) for low, high in pairwise(sorted(cuts)) if high - low > gap)

    def at_atoms(self) -> Array:
        """The chance of (X - Y)/2 - Z > major*h with both X and Y on atoms."""
        number = self.goal.arithmetic.number
        return sum(
            number(p * q) * self.z.below_place((x - y) / 2 - self.major * self.height(x + y))
            for (x, p), (y, q) in product(self.x.atoms.items(), repeat=2)
            if abs(x + y) <= self.minor
        )


class Band:
    """A span of s in which no boundaries cross."""

    def __init__(self, strip: Strip, span: Span) -> None:
        self.strip, self.span, self.number = strip, span, strip.goal.arithmetic.number
        self.ends = [(s, strip.height(s)) for s in (Fraction(span.low), Fraction(span.high))]
        self.middle = span.inside, strip.height(span.inside)
        self.length = self.number(span.length)
        self.shares = [
            np.array([self.number(value) for value in (s / strip.minor, 1 - s / strip.minor, h)])
            for s, h in self.ends
        ]

    def patches(self) -> Iterator[Patch]:
        x, y, z = factors = self.strip.factors
        boundaries = [boundary for factor in factors for boundary in factor.boundaries if boundary]
        boundaries.sort(key=lambda boundary: boundary.at(*self.middle))
        for low, high in pairwise([None, *boundaries, None]):
            yield from self._patch(factors, low, high, ONE)
        for (at, weight), (own, other) in product(x.law.atoms.items(), ((x, y), (y, x))):
            boundary = Boundary(at, own.b, own.c)
            yield from self._patch([other, z], boundary, boundary, weight)

    def _patch(
        self, factors: list[Factor], low: Boundary | None, high: Boundary | None, weight: Fraction
    ) -> Iterator[Patch]:
        """Between two boundaries, or on one where a variable has an atom."""
        s, h = self.middle
        ends = [boundary.at(s, h) for boundary in (low, high) if boundary]
        inside = sum(ends, ZERO) / len(ends) + (high is None) - (low is None)
        pieces = [(f, f.law.piece(inside - f.b * s - f.c * h)) for f in factors]
        if not all(factor.is_alive(piece) for factor, piece in pieces):
            return
        lengths = self.strip.x.lengths
        across = max(ends[1] - ends[0] if ends[1:] else max(lengths), Fraction(self.span.high))
        depths = log_ratio(self.span.length, min(lengths)), log_ratio(across, min(lengths))
        readers = [self._reader(factor, piece, low, high) for factor, piece in pieces]
        width = self._gap(high, low) or (lambda s: 0 * s.left + self.number(max(lengths)))

        def integrand(outer: Array, inner: Array) -> Array:
            along = place(outer, self.length, True, True)
            if low == high:  # There is nothing to integrate across: spread the atom over (0, 1).
                x, values = Points(0 * outer, 0 * outer), stretch(place(inner, 1, True, True))
            else:
                x = place(inner, width(along), low is not None, high is not None)
                values = stretch(x)
            values = values * readers[0](along, x) * stretch(along) * self.number(weight)
            for reader in readers[1:]:
                values = values * reader(along, x)
            return values

        yield integrand, depths

    def _reader(
        self, factor: Factor, piece: int, low: Boundary | None, high: Boundary | None
    ) -> Callable[[Points, Points], Array]:
        start, stop = factor.boundaries[piece : piece + 2]
        gaps = self._gap(low, start), self._gap(stop, high)

        def read(along: Points, x: Points) -> Array:
            own = Points(
                *(gap and (d + gap(along)).ravel() for d, gap in zip(x, gaps, strict=True))
            )
            return factor.read(piece, own).reshape(stretch(x).shape)

        return read

    def _gap(
        self, upper: Boundary | None, lower: Boundary | None
    ) -> Callable[[Points], Array] | None:
        """The distance between two boundaries, from the nearer end, where it may vanish."""
        if upper is None or lower is None:
            return None
        if upper == lower:
            return lambda _: 0
        boundary, strip = upper.minus(lower), self.strip
        starts = [ZERO if strip.is_zero(boundary, *end) else boundary.at(*end) for end in self.ends]
        return partial(self._moved, *map(self.number, (boundary.b, boundary.c, *starts)))

    def _moved(self, b: Array, c: Array, first: Array, last: Array, along: Points) -> Array:
        near = along.left <= along.right
        r, rest, h_end = (np.where(near, *pair) for pair in zip(*self.shares, strict=True))
        ds = np.where(near, along.left, -along.right)
        dr = ds / self.number(self.strip.minor)
        dh = -dr * (2 * r + dr) / (np.sqrt((rest - dr) * (1 + r + dr)) + h_end)
        return abs(np.where(near, first, last) + b * ds + c * dh)


def mass_outside(
    x: Symmetric, z: Symmetric, minor: Fraction, major: Fraction, goal: Goal
) -> Estimate:
    """P((X + Y)^2/minor^2 + ((X - Y)/2 - Z)^2/major^2 > 1), for Y distributed as X."""
    strip, arithmetic = Strip(x, z, minor, major, goal), goal.arithmetic
    beyond = sum_tail(x, x, minor, goal)
    rest = (arithmetic.number(beyond.value) + strip.at_atoms()) / 2
    bands = (Band(strip, span) for span in strip.spans()) if x.lengths else ()
    patches = [patch for band in bands for patch in band.patches()]
    slack = goal.tolerance * goal.floor / 10 / max(len(patches), 1)
    found = [integrate_twice(*patch, slack, goal) for patch in progress(patches, "integrating")]
    value, error = 4 * sum((part for part, _ in found), rest), 4 * sum(e for _, e in found)
    error += 2 * unseen(x, value) + unseen(z, value) + value * (goal.noise + goal.tolerance / 10)
    return Estimate(arithmetic.fraction(value), arithmetic.fraction(error) + 2 * beyond.error)
