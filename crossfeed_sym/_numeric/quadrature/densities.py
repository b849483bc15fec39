"""A law as quadrature sees it: smooth arcs with every sharp feature at an end, and atoms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import inf

import numpy as np
import sympy as sp

from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._numeric.balls import ball, fraction
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Arithmetic, Array, Compiled
from crossfeed_sym._numeric.quadrature.spans import End, Points, Span, finite, stretch
from crossfeed_sym._numeric.quadrature.tables import Goal, Table, summed, tabulate

x = sp.Symbol("x")
PLACE_DIGITS = 160  # Irrational places become fractions, far finer than any quadrature here.
SCOUT = Arithmetic.of_digits(40)  # It never underflows, so a far peak shows by its flank.
MAX_PEAKS = 8
NARROW = 1 / 4  # In u. Quadrature resolves a wider peak as it is.


def place_of(number: sp.Expr) -> End:
    if number.is_Rational:
        return as_fraction(number)
    if number in (sp.oo, -sp.oo):
        return float(number)
    return fraction(ball(resolved(number, Arithmetic.of_digits(110)), PLACE_DIGITS))


@lru_cache(maxsize=1000)
def _from_end(density: sp.Expr, end: sp.Expr, side: int, arithmetic: Arithmetic) -> Compiled:
    """The density by the distance from an end. SymPy cancels 1 - (1 - x) before any rounding."""
    moved = resolved(density, arithmetic).xreplace({x: end + side * x})
    return arithmetic.compile(moved.replace(lambda f: f.is_Pow or f.is_Function, _opened), x)


def _opened(node: sp.Expr) -> sp.Expr:
    """With an argument multiplied out where it is linear, or a polynomial that vanishes at 0."""
    inner, *others = node.args
    if inner.is_polynomial(x) and inner.has(x) and inner.count_ops() < 50:
        degree = (
            sp.degree(inner, x) if all(p.exp < 30 for p in inner.atoms(sp.Pow) if p.has(x)) else 0
        )
        if degree == 1 or (degree > 1 and inner.subs(x, 0) == 0):
            return node.func(sp.expand(inner, log=False, power_exp=False), *others)
    return node


def resolved(expr: sp.Expr, arithmetic: Arithmetic) -> sp.Expr:
    """With fractions for the constants that are integrals, as in the density of a truncation."""
    if isinstance(expr, sp.Integral):
        return _integral(expr, arithmetic)
    if not expr.has(sp.Integral):
        return expr
    return expr.func(*(resolved(arg, arithmetic) for arg in expr.args))


@lru_cache(maxsize=100)
def _integral(integral: sp.Integral, arithmetic: Arithmetic) -> sp.Rational:
    variable, low, high = integral.limits[0]
    found = arcs(integral.function.xreplace({variable: x}), low, high)
    wide = Arithmetic.of_digits(arithmetic.digits + 10)
    if scout_for(integral) is DOUBLE:
        return sp.Rational(total_mass(found, Goal(DOUBLE, 14))[0])
    with wide.working():
        size = sum((arc.table(Goal(wide, 6)).total for arc in found), wide.number(0))
        goal = Goal(wide, arithmetic.digits + 3, max(1, 1 - int(float(size.log()) / 2.3)))
        return sp.Rational(wide.fraction(sum(arc.table(goal).total for arc in found)))


@dataclass(frozen=True)
class Arc:
    """A formula between two ends, moved by an affine map onto its span."""

    formula: sp.Expr
    ends: tuple[sp.Expr, sp.Expr]
    span: Span
    scale: Fraction = Fraction(1)

    def density(self, points: Points, arithmetic: Arithmetic) -> Array:
        left, right = points
        if left is None or right is None:
            return self._beside(int(left is None), right if left is None else left, arithmetic)
        left, right = np.broadcast_arrays(left, right)
        values, near = np.empty_like(left), left <= right
        values[near] = self._beside(0, left[near], arithmetic)
        values[~near] = self._beside(1, right[~near], arithmetic)
        return values

    def _beside(self, end: int, distances: Array, arithmetic: Arithmetic) -> Array:
        function = _from_end(self.formula, self.ends[end], 1 - 2 * end, arithmetic)
        if self.scale == 1:
            return np.broadcast_to(function(distances), distances.shape)
        scale = arithmetic.number(self.scale)
        return np.broadcast_to(function(distances / scale) / scale, distances.shape)

    def table(self, goal: Goal) -> Table:
        return tabulate(lambda points: self.density(points, goal.arithmetic), self.span, goal)

    def affine(self, location: Fraction, scale: Fraction) -> "Arc":
        span = self.span
        low, high = (location + scale * e if finite(e) else e for e in (span.low, span.high))
        return replace(self, span=Span(low, high, scale * span.spread), scale=scale * self.scale)


@dataclass(frozen=True)
class Distribution:
    """Arcs, which may overlap, and atoms as (place, weight)."""

    arcs: tuple[Arc, ...]
    atoms: tuple[tuple[Fraction, Fraction], ...] = ()

    def affine(self, location: Fraction, scale: Fraction) -> "Distribution":
        return Distribution(
            tuple(arc.affine(location, scale) for arc in self.arcs),
            tuple((location + scale * place, weight) for place, weight in self.atoms),
        )


@lru_cache(maxsize=200)
def arcs(formula: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int = 0) -> tuple[Arc, ...]:
    """A smooth formula on an interval, cut at its narrow peaks."""
    if low.is_infinite and high.is_infinite:
        halves = (arcs(formula, low, sp.S.Zero, 3), arcs(formula, sp.S.Zero, high, 3))
        cuts = sorted({peak for (half,) in halves for peak in _narrow_peaks(half)}) or [sp.S.Zero]
    else:
        arc = _with_spread(Arc(formula, (low, high), Span(place_of(low), place_of(high))))
        cuts = sorted(set(_narrow_peaks(arc))) if depth < 3 else []
        if not 0 < len(cuts) <= MAX_PEAKS:
            return (arc,)
    return tuple(
        a for ends in pairwise([low, *cuts, high]) for a in arcs(formula, *ends, depth + 1)
    )


def scout_for(formula: sp.Expr) -> Arithmetic:
    """The arithmetic in which to look a density over."""
    return DOUBLE if formula.atoms(sp.core.function.AppliedUndef) else SCOUT


def _with_spread(arc: Arc) -> Arc:
    """On a half-line, the spread is the distance at which most of the mass lies."""
    if arc.span.is_bounded:
        return arc
    scout, powers = scout_for(arc.formula), np.arange(-200, 201, 2)
    with scout.working():
        distances = scout.array(2.0**powers)
        points = Points(distances, None) if arc.span.high == inf else Points(None, distances)
        masses = abs(scout.tidy(arc.density(points, scout) * stretch(points)))
    return replace(arc, span=replace(arc.span, spread=Fraction(2) ** int(powers[masses.argmax()])))


def _narrow_peaks(arc: Arc) -> Iterator[sp.Rational]:
    """Maxima much narrower than their distance from the ends. A term may hide one from the sum."""
    terms = sp.Add.make_args(arc.formula.as_independent(x, as_Add=False)[1])
    hidden = [term for term in terms if len(terms) > 1 and not term.is_polynomial(x)]
    for formula in hidden or [arc.formula]:
        for u, width in extrema(replace(arc, formula=formula), 1):
            if width < NARROW:
                yield _nearby(arc.span, u, width)


def extrema(arc: Arc, sign: int) -> list[tuple[Array, float]]:
    """The local maxima of sign * density in u, each with the width over which it stays level."""
    scout = scout_for(arc.formula)

    def heights(u: Array) -> Array:
        return scout.tidy(sign * arc.density(arc.span.points(u, scout), scout))

    found = []
    with scout.working():
        grid = scout.array(np.sinh(np.arange(-60, 61) / 14))
        level = heights(grid)
        margin = level[1:-1] - abs(level[1:-1]) * 1e-12  # Rounding makes ripples on a plateau.
        peaks = (level[1:-1] >= level[:-2]) & (level[1:-1] >= level[2:])
        peaks &= (margin > level[:-2]) | (margin > level[2:])
        for i in np.flatnonzero(peaks)[: 4 * MAX_PEAKS]:
            u, width = grid[i + 1], float(grid[i + 2] - grid[i]) / 2
            for _ in range(40):
                trial = u + scout.array(np.arange(-4, 5) * width / 4)
                around = heights(trial)
                u, top = trial[around.argmax()], around.max()
                if top - around.min() <= abs(top) / 4:
                    break
                width /= 4
            beside = heights(u + scout.array(np.array([-NARROW, NARROW])))
            is_broad = top - beside.min() <= abs(top) / 4 and width > NARROW / 8
            found.append((u, 2 * NARROW if is_broad else 2 * width))
    return found


def _nearby(span: Span, u: Array, width: float) -> sp.Rational:
    """A short fraction well within the peak."""
    scout = SCOUT if isinstance(u, type(SCOUT.number(0))) else DOUBLE
    with scout.working():
        left, right = points = span.points(u, scout)
        unit = Fraction(10) ** int(np.floor(np.log10(float(stretch(points)) * width / 4)))
        if left is None or (right is not None and right < left):
            peak = Fraction(span.high) - scout.fraction(right)
        else:
            peak = Fraction(span.low) + scout.fraction(left)
    return sp.Rational(round(peak / unit) * unit)


def total_mass(found: Sequence[Arc], goal: Goal) -> tuple[Fraction, Fraction]:
    """The integral over the arcs, and its error."""
    with goal.arithmetic.working():
        mass, error = summed(arc.table(goal) for arc in found)
        return goal.arithmetic.fraction(mass), goal.arithmetic.fraction(error)
