"""A glance at formulas in floating point, to choose among many guesses those worth judging.

It gives no verdict. An opaque term is some smooth function of its arguments.
"""

import math
import random
from collections.abc import Iterator, Mapping
from functools import lru_cache

import mpmath
import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._numeric.double_exponential import Array, log_odds, trapezoidal

RANGES = ((0.08, 0.45), (0.1, 0.95), (1.2, 3.0), (0.15, 2.0))
COUNTERS = frozenset("ijklmnN")  # Letters that may stand for whole numbers without a word said.
TOLERANCE, MAX_TERMS = 1e-9, 200
FUNCTIONS = {
    **{name: getattr(math, name) for name in ("exp", "log", "sin", "cos", "tan", "floor")},
    **{"Abs": abs, "Min": min, "Max": max, "ceiling": math.ceil, "LambertW": mpmath.lambertw},
}
GRID = np.arange(-16, 17) / 4
FAILURES = (ArithmeticError, ValueError, TypeError, AttributeError, NotImplementedError)


class Knob(sp.Function):
    """``Knob(x, k, n)`` is the n-th derivative of factor*x**power + shift, for knob number k.

    Until the knob is turned, that function is x itself.
    """

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        part, number, order = self.args
        return Knob(part, number, order + 1) * part.diff(x)

    def _eval_evalf(self, precision: int) -> None:
        return None


@lru_cache(maxsize=20_000)
def _chance(name: object, trial: int) -> float:
    return random.Random(f"{trial} {name}").random()


@lru_cache(maxsize=50_000)
def _knobs(expr: sp.Basic) -> frozenset[int]:
    own = [int(expr.args[1])] if isinstance(expr, Knob) else []
    return frozenset(own).union(*map(_knobs, expr.args))


class Point:
    """Every symbol has a value here, which depends on its name alone unless it is ``given``."""

    def __init__(
        self, trial: int, whole: frozenset[sp.Basic], given: Mapping[sp.Basic, float] | None = None
    ) -> None:
        self.trial, self.whole, self.given = trial, whole, dict(given or {})
        self._known = dict(self.given)
        self._group: frozenset[int] = frozenset()
        self._turn: dict[str, float] = {}

    def moved(self, changes: Mapping[sp.Basic, float]) -> "Point":
        point = Point(self.trial, self.whole, {**self.given, **changes})
        point._group, point._turn = self._group, self._turn
        return point

    def value(self, expr: sp.Basic) -> float:
        """Not a number, where there is no real value or it would take long to find."""
        try:
            return self._of(expr)
        except FAILURES:
            return math.nan

    def turned(self, expr: sp.Basic, group: tuple[int, ...], turn: str, number: float) -> float:
        self._group, self._turn = frozenset(group), {turn: number}
        try:
            return self.value(expr)
        finally:
            self._group = frozenset()

    def _of(self, expr: sp.Basic) -> float:
        if self._group and not self._group.isdisjoint(_knobs(expr)):
            return self._computed(expr)
        if (known := self._known.get(expr)) is None:
            try:
                known = self._computed(expr)
            except FAILURES:
                known = math.nan
            self._known[expr] = known
        return known

    def _computed(self, expr: sp.Basic) -> float:
        if expr.is_Add:
            return sum(map(self._of, expr.args))
        if expr.is_Mul:
            return math.prod(map(self._of, expr.args))
        if expr.is_Pow:
            return math.pow(*map(self._of, expr.args))
        if isinstance(expr, Knob):
            return self._knob(expr)
        if expr.is_Symbol or isinstance(expr, sp.Derivative | sp.Subs):
            chance, (low, high) = _chance(expr, self.trial), RANGES[self.trial]
            return 2 + int(5 * chance) if expr in self.whole else low + (high - low) * chance
        if expr.is_Atom:
            return expr.p / expr.q if expr.is_Rational else float(expr)
        if isinstance(expr, sp.Sum | sp.Product):
            return self._series(expr)
        if isinstance(expr, AppliedUndef | sp.Integral):
            return self._integral(expr) if isinstance(expr, sp.Integral) else self._opaque(expr)
        name = type(expr).__name__
        return float((FUNCTIONS.get(name) or getattr(mpmath, name))(*map(self._of, expr.args)))

    def _knob(self, knob: Knob) -> float:
        part, number, order = knob.args
        x, turn = self._of(part), self._turn if number.p in self._group else {}
        power = turn.get("power", 1)
        factor = turn.get("factor", 1) * math.prod(power - k for k in range(order.p))
        return factor and factor * math.pow(x, power - order.p) + turn.get("shift", 0) * (
            not order.p
        )

    def _opaque(self, term: sp.Expr) -> float:
        phase = 7 * _chance(term.name, self.trial)
        phase += sum((1.3 + 0.7 * k) * self._of(arg) for k, arg in enumerate(term.args))
        low, high = RANGES[self.trial]
        return low + (high - low) * (1 + math.sin(phase)) / 2

    def _series(self, series: sp.Expr) -> float:
        *inner, (index, low, high) = series.limits
        body = series.func(series.function, *inner) if inner else series.function
        first, last = self._of(low), self._of(high)
        is_endless = last == math.inf and isinstance(series, sp.Sum)
        if not (is_endless or (abs(last - first) <= MAX_TERMS and (last - first) % 1 == 0)):
            raise ValueError
        terms: list[float] = []
        for k in range(MAX_TERMS if is_endless else int(last - first) + 1):
            terms.append(self.moved({index: first + k})._of(body))
            if math.isnan(terms[-1]):
                break
            if is_endless and k > 8 and max(map(abs, terms[-3:])) < 1e-15 * abs(sum(terms)):
                return sum(terms)
        if is_endless:
            raise ValueError
        return sum(terms) if isinstance(series, sp.Sum) else math.prod(terms)

    def _integral(self, integral: sp.Expr) -> float:
        ((x, low, high),), body = integral.limits, integral.function
        a, b = self._of(low), self._of(high)
        if body.has(sp.Integral) or a == math.inf or b == -math.inf:
            raise ValueError

        def term(u: float) -> float:
            place, weight = _node(a, b, u)
            found = self.moved({x: place}).value(body) * weight
            return found if math.isfinite(found) or abs(u) < 3 else 0  # It overflows far out.

        def terms(_: Array, t: Array) -> Array:
            u, slopes = log_odds(t, 0, 0, slope=0)
            return np.array([list(map(term, u.tolist()))]) * slopes

        with np.errstate(all="ignore"):
            (total,), (error,), changes = trapezoidal(terms, GRID, 1e-11, np.zeros(1), 3)
        return float(total) if error <= 1e-10 * changes.size[0] else math.nan


def _node(a: float, b: float, u: float) -> tuple[float, float]:
    if math.isfinite(a + b):
        return a + (b - a) / (1 + math.exp(-u)), (b - a) / (2 + 2 * math.cosh(u))
    if math.isfinite(a) or math.isfinite(b):
        return (a + math.exp(u) if math.isfinite(a) else b - math.exp(u)), math.exp(u)
    return math.sinh(u), math.cosh(u)


@lru_cache(maxsize=256)
def points(*formulas: sp.Basic) -> tuple[Point, ...]:
    both = sp.Tuple(*formulas)
    limits = [limit for series in both.atoms(sp.Sum, sp.Product) for limit in series.limits]
    whole = {x for _, *ends in limits for end in ends for x in end.free_symbols}
    counters = {x for x in both.atoms(sp.Symbol) if x.name in COUNTERS}
    return tuple(
        Point(k, frozenset(whole | counters if k == 1 else whole)) for k in range(len(RANGES))
    )


def usable(left: sp.Expr, right: sp.Expr) -> list[Point]:
    """The points where both sides have a value."""
    return [p for p in points(left, right) if math.isfinite(p.value(left) + p.value(right))]


def is_close(a: float, b: float) -> bool:
    size = max(abs(a), abs(b))
    return math.isfinite(a + b) and (abs(a - b) <= TOLERANCE * size or size < 1e-13)


def matches(left: sp.Expr, right: sp.Expr) -> Iterator[bool]:
    return (is_close(point.value(left), point.value(right)) for point in usable(left, right))


def may_hold(left: sp.Expr, right: sp.Expr) -> bool:
    found = list(matches(left, right))
    return any(found) or not found


def seems_to_hold(left: sp.Expr, right: sp.Expr) -> bool:
    """At the first two points that give values."""
    found = matches(left, right)
    return next(found, False) and next(found, True)


def depends_on(expr: sp.Expr, x: sp.Expr) -> bool:
    """False for the b of (a + b) - b."""
    for point in usable(expr, expr)[:1] if expr.has(x) else ():
        moved = point.moved({x: point.value(x) + (1 if x in point.whole else 0.037)})
        return not is_close(point.value(expr), moved.value(expr))
    return True
