"""The law of X - Y or X / Y for two draws from one law, by quadrature.

By symmetry only the lower half is kept: differences below 0, ratios below 1.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise, product
from math import inf

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Arithmetic, Array
from crossfeed_sym._numeric.quadrature.densities import Arc, Distribution
from crossfeed_sym._numeric.quadrature.rows import Grid, integrate_rows
from crossfeed_sym._numeric.quadrature.spans import End, Points, Span, finite, place, stretch
from crossfeed_sym._numeric.quadrature.tables import Goal, Table, tabulate


class Difference:
    """x = y + z"""

    lowest: End = -inf
    tie = Fraction(0)

    def between(self, x: End, y: End) -> End | None:
        return x - y if finite(x) and finite(y) else None

    def y_for(self, x: End, z: Fraction) -> End:
        return x - z if finite(x) else x

    def lead(self, x: End, y: End, span: Span, z: Points, arithmetic: Arithmetic) -> Array:
        """y_for(x, z) - y"""
        return span.ahead(Fraction(x - y), z, arithmetic)

    def slope(self, span: Span, z: Points, arithmetic: Arithmetic) -> Array:
        """dx/dy"""
        return None


class Ratio(Difference):
    """x = y * z"""

    lowest = Fraction(0)
    tie = Fraction(1)

    def between(self, x: End, y: End) -> End | None:
        return x / y if finite(x) and finite(y) and y else None

    def y_for(self, x: End, z: Fraction) -> End:
        return x / z if finite(x) else x

    def lead(self, x: End, y: End, span: Span, z: Points, arithmetic: Arithmetic) -> Array:
        ratio = self.slope(span, z, arithmetic)
        if not y:
            return (1 / ratio) * arithmetic.number(Fraction(x))
        return span.ahead(Fraction(x / y), z, arithmetic) * arithmetic.number(Fraction(y)) / ratio

    def slope(self, span: Span, z: Points, arithmetic: Arithmetic) -> Array:
        return -span.ahead(Fraction(0), z, arithmetic)


@dataclass(frozen=True)
class Comparison:
    """Tables that fill the lower half, and the atoms in it and at the tie."""

    tables: tuple[Table, ...]
    atoms: dict[Fraction, Fraction]
    tie: Fraction

    @property
    def arithmetic(self) -> Arithmetic:
        return self.tables[0].arithmetic

    @property
    def marks(self) -> list[End]:
        return [table.span.low for table in self.tables] + [self.tie]

    @cached_property
    def _before(self) -> list[Array]:
        """The chance of lying at or below each mark."""
        running, sums = self.arithmetic.number(0), []
        for mark, table in zip(self.marks, (None, *self.tables), strict=True):
            running = running + self.arithmetic.number(self.atoms.get(mark, 0))  # type: ignore[arg-type]
            running = running + (table.total if table else 0)
            sums.append(running)
        return sums

    @property
    def deficit(self) -> Array:
        """How far the total mass is from 1: a check of everything that went into the tables."""
        return abs(2 * self._before[-1] - self.arithmetic.number(1 + self.atoms.get(self.tie, 0)))

    def coarse(self) -> "Comparison":
        return replace(self, tables=tuple(table.coarse() for table in self.tables))

    def index(self, inside: Fraction) -> int:
        return bisect_right(self.marks, inside) - 1

    def below(self, index: int, points: Points) -> Array:
        """The distribution function at points of one table's span."""
        return self.tables[index].mass_below(points) + self._before[index]

    def below_place(self, z: Fraction) -> Array:
        """The chance of lying strictly below a place in the lower half."""
        index, number = self.index(z), self.arithmetic.number
        if z == self.marks[index]:
            return self._before[index] - number(self.atoms.get(z, 0))
        span = self.tables[index].span
        left = np.array([number(z - Fraction(span.low))]) if finite(span.low) else None
        return self.below(index, Points(left, np.array([number(Fraction(span.high) - z)])))[0]


def compare(law: Distribution, kind: Difference, goal: Goal) -> Comparison:
    """Tabulate the law of the difference or ratio between the places where it is not smooth."""
    atoms = Counter[Fraction]()
    for (a, p), (b, q) in product(law.atoms, repeat=2):
        if a <= b:
            atoms[kind.between(a, b)] += p * q  # type: ignore[index,assignment]
    ends = {end for arc in law.arcs for end in (arc.span.low, arc.span.high)}
    ends |= {place for place, _ in law.atoms}
    found = {kind.between(a, b) for a in ends for b in ends if a < b}
    marks = sorted({kind.lowest, kind.tie} | {mark for mark in found if mark is not None})
    spread = max((arc.span.length for arc in law.arcs), default=Fraction(1))
    tables = []
    for low, high in pairwise(marks):
        span = Span(low, high, spread)
        terms = list(_terms(law, kind, span, goal))
        tables.append(tabulate(partial(_sum, terms), span, goal))
    return Comparison(tuple(tables), dict(atoms), kind.tie)  # type: ignore[arg-type]


def _sum(terms: list[Callable[[Points], Array]], z: Points) -> Array:
    return sum((term(z) for term in terms), 0 * z.right)


def _terms(
    law: Distribution, kind: Difference, span: Span, goal: Goal
) -> Iterator[Callable[[Points], Array]]:
    """The parts of the density on a span: one for each arc with an arc or an atom that it meets."""
    arithmetic, number = goal.arithmetic, goal.arithmetic.number
    lead = partial(kind.lead, span=span, arithmetic=arithmetic)

    def atom_as_y(p: Arc, y: Fraction, weight: Fraction, z: Points) -> Array:
        sides, slope = ((-1, p.span.low), (1, p.span.high)), kind.slope(span, z, arithmetic)
        gaps = Points(*(s * lead(e, y, z=z) if finite(e) else None for s, e in sides))
        jacobian = 1 if slope is None else y
        return p.density(_scaled(gaps, slope), arithmetic) * number(weight * jacobian)

    def atom_as_x(q: Arc, x: Fraction, weight: Fraction, z: Points) -> Array:
        sides, slope = ((1, q.span.low), (-1, q.span.high)), kind.slope(span, z, arithmetic)
        gaps = Points(*(s * lead(x, e, z=z) if finite(e) else None for s, e in sides))
        values = q.density(gaps, arithmetic) * number(weight)
        return values if slope is None else values * number(x) / (slope * slope)

    z = span.inside
    for p in law.arcs:
        low, high = kind.y_for(p.span.low, z), kind.y_for(p.span.high, z)
        for q in law.arcs:
            if max(low, q.span.low) < min(high, q.span.high):
                yield partial(_overlap, p, q, kind, span, goal)
        for at, weight in law.atoms:
            if low < at < high:
                yield partial(atom_as_y, p, at, weight)
            if p.span.low < kind.y_for(at, z) < p.span.high:
                yield partial(atom_as_x, p, at, weight)


def _scaled(points: Points, slope: Array) -> Points:
    return points if slope is None else Points(*(None if d is None else d * slope for d in points))


def _overlap(p: Arc, q: Arc, kind: Difference, span: Span, goal: Goal, z: Points) -> Array:
    """The integral of p(x) q(y) dx/dz over the y that keep both on their arcs."""
    arithmetic, number = goal.arithmetic, goal.arithmetic.number
    lead = partial(kind.lead, span=span, z=z, arithmetic=arithmetic)
    slope = kind.slope(span, z, arithmetic)
    x_low, x_high, y_low, y_high = p.span.low, p.span.high, q.span.low, q.span.high
    p_starts = kind.y_for(x_low, span.inside) > y_low
    p_stops = kind.y_for(x_high, span.inside) < y_high
    has_low, has_high = finite(x_low) or finite(y_low), finite(x_high) or finite(y_high)
    length = number(q.span.length)
    if has_low and has_high and (p_starts or p_stops):
        if p_starts and p_stops:
            length = number(p.span.length) if slope is None else (1 / slope) * number(p.span.length)
        else:
            length = -lead(x_low, y_high) if p_starts else lead(x_high, y_low)
    low_gap = lead(x_low, y_low) if finite(x_low) and finite(y_low) else None
    high_gap = -lead(x_high, y_high) if finite(x_high) and finite(y_high) else None

    def integrand(rows: Array, odds: Array) -> Array:
        def pick(values: Array) -> Array:
            return values[rows, None] if isinstance(values, np.ndarray) else values

        def beyond(distance: Array, end: End, gap: Array, sign: int, own: bool) -> Array:
            """From the end of the overlap to an arc's own end, which may lie further out."""
            if not finite(end):
                return None
            return distance if own else distance + sign * pick(gap)

        y = place(odds, pick(length), has_low, has_high)
        on_p = Points(
            beyond(y.left, x_low, low_gap, -1, p_starts),
            beyond(y.right, x_high, high_gap, -1, p_stops),
        )
        on_q = Points(
            beyond(y.left, y_low, low_gap, 1, not p_starts),
            beyond(y.right, y_high, high_gap, 1, not p_stops),
        )
        weight = q.density(on_q, arithmetic) * stretch(y)
        if slope is not None:
            weight = weight * (on_q.left + number(Fraction(y_low)))
        values = p.density(_scaled(on_p, pick(slope)), arithmetic) * weight
        return np.broadcast_to(values, (len(rows), odds.size))

    slack = (1 / stretch(z)) * (goal.tolerance * goal.floor / 10)
    return integrate_rows(integrand, slack, goal, Grid())[0]
