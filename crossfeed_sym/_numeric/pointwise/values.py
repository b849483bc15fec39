"""The value of a formula, or the truth of a condition, at a point."""

from collections.abc import Mapping

import sympy as sp
from flint import ctx, fmpq

from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._numeric.pointwise import calculus
from crossfeed_sym._numeric.pointwise.compiler import (
    GOAL,
    OPERATOR_COMPILERS,
    OPERATORS,
    Scope,
    compiled,
    key,
)
from crossfeed_sym._numeric.pointwise.functions import (
    NOTHING,
    Number,
)

OPERATOR_COMPILERS.update(calculus.COMPILERS)
Point = Mapping[sp.Symbol, sp.Expr]
BOUNDED = (sp.Piecewise, sp.Abs, sp.sign, sp.Heaviside, sp.sin, sp.cos, sp.log)


def bits_for(digits: int) -> int:
    return int(3.33 * digits) + 12


def scope_of(point: Point, bits: int) -> Scope:
    values = {key(x): as_fmpq(v) if v.is_Rational else compiled(v)({}) for x, v in point.items()}
    return values | {GOAL: bits}


def value_at(expr: sp.Expr, point: Point, digits: int) -> Number:
    """The value to about that many digits, or as near as cancellation allows."""
    goal = bits_for(digits)
    if expr.has(*OPERATORS) or not all(value.is_Rational for value in point.values()):
        try:
            expr = substituted(expr, point)
        except (TypeError, ValueError, ZeroDivisionError):  # As for a comparison with 1/0.
            return NOTHING
    function, before = compiled(expr), None
    for precision in (goal + 40, 4 * goal + 200, 20 * goal + 2000):
        with ctx.workprec(precision):
            value = function(scope_of(point, goal))
        if type(value) is fmpq or (value.is_finite() and value.rel_accuracy_bits() >= goal - 10):
            break
        if expr.has(sp.Integral, sp.Sum, sp.Product) and (value.is_finite() or before is not None):
            break  # Their error is set by the goal, which more precision does not move.
        before = value
    return value


def substituted(expr: sp.Basic, point: Point) -> sp.Basic:
    """The point put into integrals and sums, whose plan depends on it, and irrational values
    put in everywhere, since balls cannot tell that they lie on a boundary."""
    irrational = {x: value for x, value in point.items() if not value.is_Rational}
    if isinstance(expr, sp.Integral | sp.Sum | sp.Product):
        return expr if expr.has(sp.Derivative, sp.Limit) else expr.subs(_tame(expr, point))
    if isinstance(expr, OPERATORS):
        return expr
    if not expr.has(*OPERATORS):
        return expr.xreplace(irrational)
    return expr.func(*(substituted(part, point) for part in expr.args))


def _tame(expr: sp.Basic, point: Point) -> Point:
    """SymPy would write out 2**n or n! exactly, however long, so such symbols stay symbols."""
    growing = [p.exp for p in expr.atoms(sp.Pow)]
    growing += [f for f in expr.atoms(sp.Function) if not isinstance(f, BOUNDED)]
    wild = set().union(*(part.free_symbols for part in growing))
    return {
        x: v for x, v in point.items() if x not in wild or not v.is_Rational or abs(v.p) + v.q < 300
    }


def truth_at(condition: sp.Basic, point: Point) -> bool | None:
    """None where the condition has no meaning, or cannot be told."""
    if not all(value.is_Rational for value in point.values()):
        try:
            condition = substituted(condition, point)
        except (TypeError, ValueError, ZeroDivisionError):
            return None
    for precision in (256, 4096):
        with ctx.workprec(precision):
            if (truth := compiled(condition)(scope_of(point, 100))) is not None:
                return bool(truth)
    return None
