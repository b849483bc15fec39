"""Events in one or two variables by quadrature, for inequalities between rational functions.

The x axis is cut wherever boundary curves meet, turn, or cross a place where a law is not smooth.
Between cuts the event is a stack of bands, and the chance of each is a difference of two values
of the distribution function of y.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp

from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._core.real_roots import by_formula, real_roots
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.densities import Arc, Distribution, place_of, x
from crossfeed_sym._numeric.quadrature.estimates import Estimate, estimate
from crossfeed_sym._numeric.quadrature.spans import End, Points, Span, finite
from crossfeed_sym._numeric.quadrature.tables import Goal, Table, summed, tabulate
from crossfeed_sym._probability.question import Question, gaps

MAX_DEGREE = 12
ROOT_BITS = 500
y = sp.Dummy("y")
Band = tuple[sp.Expr, sp.Expr]


class Strip(NamedTuple):
    """A stretch of x within one arc of its law, and the bands of y in which the event holds."""

    arc: Arc
    span: Span
    bands: list[Band]


def plane_chance(question: Question, digits: int) -> Estimate:
    """The question must be standardised. NoClosedForm if it is not of this kind."""
    names = sorted(question.laws, key=str)
    if len(names) > 2 or any(law.atoms for law in question.laws.values()):
        raise NoClosedForm
    options = []
    for order in (names, names[::-1]):
        event = question.event.xreplace(dict(zip(order, (x, y), strict=False)))
        boundaries = _boundaries(event)
        degree = max((sp.degree(boundary, y) for boundary in boundaries), default=0)
        options.append((degree, order, event, boundaries))
    degree, order, event, boundaries = min(options, key=lambda option: option[0])
    if degree > 2:
        raise NoClosedForm
    outer, *inner = (question.laws[name].distribution for name in order)
    arcs = inner[0].arcs if inner else ()
    if not (strips := list(_strips(event, boundaries, outer, arcs))):
        return Estimate(Fraction(0), Fraction(0))
    return estimate(lambda goal: _integral(strips, arcs, goal), digits, Fraction(1, 10))


def _boundaries(event: sp.Basic) -> set[sp.Expr]:
    """The irreducible polynomials, with rational coefficients, at whose zeros the event changes."""
    boundaries = set()
    for gap in gaps(event):
        if not gap.is_rational_function(x, y) or gap.has(sp.oo, -sp.oo):
            raise NoClosedForm
        if any(abs(p.exp) > MAX_DEGREE for p in gap.atoms(sp.Pow) if p.has(x, y)):
            raise NoClosedForm
        for side in sp.together(gap).as_numer_denom():
            terms = sp.Poly(side, x, y).as_dict()
            near = sp.Poly({powers: sp.Rational(place_of(c)) for powers, c in terms.items()}, x, y)
            boundaries |= {factor.as_expr() for factor, _ in near.factor_list()[1]}
    return boundaries


def _roots(polynomial: sp.Expr) -> Iterator[Fraction]:
    """Exactly if they are rational, and else far finer than any quadrature."""
    return (as_fraction(root.near(ROOT_BITS)) for root in real_roots(sp.Poly(polynomial, x)))


def _strips(
    event: sp.Basic, boundaries: set[sp.Expr], outer: Distribution, inner: Sequence[Arc]
) -> Iterator[Strip]:
    levels = {
        y - sp.Rational(e) for arc in inner for e in (arc.span.low, arc.span.high) if finite(e)
    }
    steep = [boundary for boundary in boundaries if boundary.has(y)]
    meetings = [sp.resultant(a, b, y) for a, b in combinations({*steep, *levels}, 2)]
    meetings += [sp.resultant(boundary, boundary.diff(y), y) for boundary in steep]
    cuts = {root for p in [*meetings, *(boundaries - set(steep))] if p.has(x) for root in _roots(p)}
    curves = [curve for b in steep for curve in by_formula(*sp.Poly(b, y).all_coeffs())]
    for arc in outer.arcs:
        low, high = arc.span.low, arc.span.high
        marks: list[End] = [low, *sorted(cut for cut in cuts if low < cut < high), high]
        for a, b in pairwise(marks):
            span = Span(a, b, arc.span.spread)
            if bands := list(_bands(event, curves, sp.Rational(span.inside), inner)):
                yield Strip(arc, span, bands)


def _bands(
    event: sp.Basic, curves: list[sp.Expr], place: sp.Rational, inner: Sequence[Arc]
) -> Iterator[Band]:
    heights = ((curve.xreplace({x: place}), curve) for curve in curves)
    real = {place_of(height): curve for height, curve in heights if height.is_real}
    for (a, lower), (b, upper) in pairwise(
        [(-np.inf, -sp.oo), *sorted(real.items()), (np.inf, sp.oo)]
    ):
        middle = Span(a, b).inside if real else 0
        has_mass = not inner or any(a < arc.span.high and arc.span.low < b for arc in inner)
        if has_mass and event.xreplace({x: place, y: sp.Rational(middle)}):
            yield lower, upper


def _integral(strips: list[Strip], inner: Sequence[Arc], goal: Goal) -> Estimate:
    fine = [arc.table(goal) for arc in inner]
    value, error = summed(_tabulated(strip, fine, goal) for strip in strips)
    error += value * goal.noise / 10
    if inner:
        coarse = [table.coarse() for table in fine]
        error += abs(value - sum(_tabulated(strip, coarse, goal).total for strip in strips))
        error += abs(sum(table.total for table in fine) - 1) + goal.noise / 100
    return Estimate(goal.arithmetic.fraction(value), goal.arithmetic.fraction(error))


def _tabulated(strip: Strip, inner: list[Table], goal: Goal) -> Table:
    arithmetic, (arc, span, bands) = goal.arithmetic, strip
    ends = tuple(sp.Rational(end) if finite(end) else sp.S(end) for end in (span.low, span.high))

    def along(formula: sp.Expr, points: Points) -> Array:
        return Arc(formula, ends, span).density(points, arithmetic)

    def below(curve: sp.Expr, table: Table, points: Points) -> Array:
        own = table.span
        height = (
            float(curve)
            if curve.is_infinite
            else place_of(curve.xreplace({x: sp.Rational(span.inside)}))
        )
        if not own.low < height < own.high:
            return table.total * int(height >= own.high)
        sides = ((1, own.low), (-1, own.high))
        distances = (
            abs(along(s * (curve - sp.Rational(e)), points)) if finite(e) else None
            for s, e in sides
        )
        return table.mass_below(Points(*distances))

    def integrand(points: Points) -> Array:
        masses = (below(b, t, points) - below(a, t, points) for a, b in bands for t in inner)
        density = arc.density(arc.span.holding(span.low, span.high, points, arithmetic), arithmetic)
        return density * sum(masses) if inner else density

    return tabulate(integrand, span, goal)
