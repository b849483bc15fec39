"""Functions of one parameter in ranges, and stretches of a variable between moving boundaries."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq_poly

from crossfeed_sym._core.rationals import as_fraction, as_rational
from crossfeed_sym._exact.functions import Function


class Range(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    value: Any

    @property
    def inside(self) -> sp.Rational:
        return between(self.low, self.high)


def between(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """A point of the interval at which nothing special is likely to happen."""
    share = sp.Rational(5, 11)
    if low.is_infinite:
        return share if high.is_infinite else high - 1 - share
    return low + 1 + share if high.is_infinite else low + (high - low) * share


def merged(ranges: Iterable[Range], same: Callable[[Any, Any], bool]) -> list[Range]:
    kept: list[Range] = []
    for low, high, value in ranges:
        if kept and same(kept[-1].value, value):
            low = kept.pop().low
        kept.append(Range(low, high, value))
    return kept


def ranges_of(function: Function, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Range]:
    """The formulas of a function that depends on this coordinate alone."""
    space = function.space
    index = space.coordinates.index(variable)
    alone = (f for f in function.boundaries() if f[index] and sum(map(bool, f[:-1])) == 1)
    marks = {sp.Rational(-form[-1], form[index]) for form in alone}
    spans = pairwise([low, *sorted(mark for mark in marks if low < mark < high), high])
    found = (Range(a, b, function.value_at({variable: between(a, b)})) for a, b in spans)
    return [Range(a, b, space.expression(v)) for a, b, v in merged(found, lambda p, q: not p - q)]


def joined(ranges: Sequence[Range], variable: sp.Expr) -> sp.Expr:
    """One formula for ranges that follow one another. Each holds up to and at its upper end."""
    pieces = [(value, variable <= high) for _, high, value in ranges[:-1]]
    return sp.Piecewise(*pieces, (ranges[-1].value, True))


def piece_at(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The piece that holds at those values; the whole formula if they do not decide."""
    for piece, condition in formula.args if formula.is_Piecewise else ():
        if (holds := condition.xreplace(values)) != sp.false:
            return piece if holds == sp.true else formula
    return formula


def poles(formula: sp.Expr, variable: sp.Symbol) -> set[sp.Rational]:
    """Where a linear factor of a denominator vanishes."""
    bases = {p.base for p in formula.atoms(sp.Pow) if p.exp.is_negative and p.base.has(variable)}
    slopes = ((base, base.diff(variable)) for base in bases)
    roots = (-base.subs(variable, 0) / slope for base, slope in slopes if slope.is_Rational)
    return {root for root in roots if root.is_Rational}


class Boundary(NamedTuple):
    """The curve t = (a + b*k)/(c + d*k)."""

    a: int
    b: int = 0
    c: int = 1
    d: int = 0

    def at(self, k: Any) -> Any:
        return (self.a + self.b * k) / (self.c + self.d * k)

    def crossings(self, other: "Boundary") -> set[sp.Rational]:
        """Boundaries that all meet at k = 0, or are level, cross nowhere but at rational k."""
        gap = fmpq_poly([self.a, self.b]) * fmpq_poly([other.c, other.d])
        gap -= fmpq_poly([other.a, other.b]) * fmpq_poly([self.c, self.d])
        return set() if gap.is_zero() else {as_rational(root) for root, _ in gap.roots()}


def stretches(
    boundaries: Iterable[Boundary], k: sp.Symbol, last: sp.Expr, end: sp.Expr
) -> Iterator[Range]:
    """For each range of 0 < k < last in which no boundaries cross, the stretches of 0 < t < end.

    A stretch is a range whose ends are formulas in k, and whose value is a point (k, t) of it.
    """
    boundaries = {Boundary(0), *boundaries, *([Boundary(end.p, 0, end.q)] if end.is_finite else [])}
    marks = set[sp.Rational]().union(*(a.crossings(b) for a, b in combinations(boundaries, 2)))
    for low, high in pairwise([sp.S.Zero, *sorted(m for m in marks if 0 < m < last), last]):
        inside = between(low, high)
        here = as_fraction(inside)
        places = {sp.Rational(w.at(here)): w for w in boundaries if w.c + w.d * here}
        ends = sorted((t, sp.factor(w.at(k))) for t, w in places.items() if 0 <= t <= end)
        ends += [] if end.is_finite else [(end, end)]
        spans = [Range(a, b, (inside, between(s, t))) for (s, a), (t, b) in pairwise(ends)]
        yield Range(low, high, spans)
