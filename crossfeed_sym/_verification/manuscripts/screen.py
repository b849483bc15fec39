"""A glance at formulas in floating point, to choose among many guesses those worth judging.

It gives no verdict. An opaque term is some smooth function of its arguments.
"""

import math
import zlib
from collections.abc import Iterator, Mapping
from functools import lru_cache

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

RANGES = ((0.08, 0.45), (0.1, 0.95), (1.2, 3.0), (0.15, 2.0))
COUNTERS = frozenset("ijklmnN")  # Letters that may stand for whole numbers without a word said.
TOLERANCE, MAX_TERMS = 1e-9, 200
FUNCTIONS = {
    **{name: getattr(math, name) for name in ("exp", "log", "sin", "cos", "tan", "floor")},
    **{"Abs": abs, "Min": min, "Max": max, "ceiling": math.ceil, "LambertW": mpmath.fp.lambertw},
}


@lru_cache(maxsize=20_000)
def _chance(name: str, trial: int) -> float:
    return (zlib.crc32(f"{trial} {name}".encode()) * 0.6180339887498949) ** 1.1 % 1


class Point(dict[sp.Basic, float]):
    """Every symbol has a value here, which depends on its name alone."""

    def __init__(self, trial: int, whole: frozenset[sp.Basic]) -> None:
        self.trial, self.whole = trial, whole

    def __missing__(self, x: sp.Basic) -> float:
        chance, (low, high) = _chance(str(x), self.trial), RANGES[self.trial]
        self[x] = 2 + int(5 * chance) if x in self.whole else low + (high - low) * chance
        return self[x]

    def value(self, expr: sp.Basic, changed: Mapping[sp.Basic, float] | None = None) -> float:
        """Not a number, where there is no real value or it would take long to find."""
        point = Point(self.trial, self.whole)
        point.update({**self, **changed}) if changed else None
        try:
            return float((point if changed else self)._of(expr))
        except (ArithmeticError, ValueError, TypeError, AttributeError, NotImplementedError):
            return math.nan

    def _of(self, expr: sp.Basic) -> float:
        if expr.is_Symbol:
            return self[expr]
        if expr.is_Atom:
            return expr.p / expr.q if expr.is_Rational else float(expr)
        if isinstance(expr, sp.Sum | sp.Product):
            return self._series(expr)
        if isinstance(expr, sp.Derivative | sp.Subs):
            return self[expr]
        if isinstance(expr, AppliedUndef):
            return self._opaque(expr)
        if isinstance(expr, sp.Integral | sp.Limit | sp.Order):
            raise ValueError
        values = [self._of(arg) for arg in expr.args]
        if expr.is_Add or expr.is_Mul:
            return sum(values) if expr.is_Add else math.prod(values)
        if expr.is_Pow:
            return math.pow(*values)
        name = type(expr).__name__
        return float((FUNCTIONS.get(name) or getattr(mpmath, name))(*values))

    def _opaque(self, term: sp.Expr) -> float:
        phase = 7 * _chance(str(term.func), self.trial)
        for k, arg in enumerate(term.args):
            phase += (1.3 + 0.7 * k) * (self._of(arg) if isinstance(arg, sp.Expr) else self[arg])
        low, high = RANGES[self.trial]
        return low + (high - low) * (1 + math.sin(phase)) / 2

    def _series(self, series: sp.Expr) -> float:
        *inner, (index, low, high) = series.limits
        body = series.func(series.function, *inner) if inner else series.function
        first, last = self._of(low), self._of(high)
        if not abs(last - first) <= MAX_TERMS or (last - first) % 1:
            raise ValueError
        terms = [self.value(body, {index: first + k}) for k in range(int(last - first) + 1)]
        return sum(terms) if isinstance(series, sp.Sum) else math.prod(terms)


def points(*formulas: sp.Basic) -> list[Point]:
    both = sp.Tuple(*formulas)
    limits = [limit for series in both.atoms(sp.Sum, sp.Product) for limit in series.limits]
    whole = {x for _, *ends in limits for end in ends for x in end.free_symbols}
    counters = {x for x in both.free_symbols if x.name in COUNTERS}
    return [Point(k, frozenset(whole | counters if k == 1 else whole)) for k in range(len(RANGES))]


def is_close(a: float, b: float) -> bool:
    return abs(a - b) <= TOLERANCE * max(abs(a), abs(b)) or max(abs(a), abs(b)) < 1e-13


def matches(left: sp.Expr, right: sp.Expr) -> Iterator[bool]:
    """Whether the sides look equal, at each point where both have a value."""
    for point in points(left, right):
        a, b = point.value(left), point.value(right)
        if math.isfinite(a) and math.isfinite(b):
            yield is_close(a, b)


def may_hold(left: sp.Expr, right: sp.Expr) -> bool:
    found = list(matches(left, right))
    return any(found) or not found


def seems_to_hold(left: sp.Expr, right: sp.Expr) -> bool:
    """At the first two points that give values."""
    found = matches(left, right)
    return next(found, False) and next(found, True)


def letters_that_matter(expr: sp.Expr) -> set[sp.Symbol]:
    """The symbols on which the value depends: not the b of (a + b) - b."""
    for point in points(expr):
        if math.isfinite(here := point.value(expr)):
            moved = {x: point[x] + (1 if x in point.whole else 0.037) for x in expr.free_symbols}
            return {x for x in moved if not is_close(here, point.value(expr, {x: moved[x]}))}
    return set(expr.free_symbols)
