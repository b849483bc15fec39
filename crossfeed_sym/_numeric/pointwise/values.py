"""Formulas and conditions compiled to functions of a point. No code is generated."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpq_poly

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._numeric.pointwise.functions import (
    CONSTANTS,
    FUNCTIONS,
    NOTHING,
    Number,
    as_sympy,
    has_value,
    real,
    real_roots,
    sign,
    through_mpmath,
    whole_power,
)

Point = Mapping[sp.Symbol, sp.Expr]
Scope = dict[str, Any]  # Values by key(symbol), and under GOAL the bits wanted of an integral.
Compiled = Callable[[Scope], Number]
GOAL = ""
OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
BOUNDED = (sp.Piecewise, sp.Abs, sp.sign, sp.Heaviside, sp.sin, sp.cos, sp.log)
SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def key(symbol: sp.Symbol) -> str:
    return f"{symbol.name} {symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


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


@lru_cache(maxsize=20_000)
def compiled(expr: sp.Basic) -> Compiled:
    """A function that gives a formula's value, or a condition's truth (None if unknown)."""
    if expr.is_Atom and not isinstance(expr, sp.CRootOf):
        return _atom(expr)
    if isinstance(expr, OPERATORS):
        from crossfeed_sym._numeric.pointwise.calculus import compiled_operator

        return compiled_operator(expr)
    if not isinstance(expr, sp.Expr):
        return _condition(expr)
    if expr.is_Piecewise:
        return _piecewise(expr)
    if expr.is_Add or expr.is_Mul:
        return _folded([compiled(part) for part in expr.args], expr.is_Add)
    if expr.is_Pow and expr.exp.is_Integer:
        base, n = compiled(expr.base), int(expr.exp)
        return lambda scope: whole_power(base(scope), n)
    return _call(expr)


def _atom(expr: sp.Basic) -> Compiled:
    if expr.is_Symbol:
        name = key(expr)
        return lambda scope: scope[name]
    if expr in CONSTANTS:
        constant = CONSTANTS[expr]
        return lambda _: acb(constant())
    if expr.is_Number or expr in (sp.true, sp.false):
        value = as_fmpq(expr) if expr.is_Number else bool(expr)
        return lambda _: value
    return lambda _: through_mpmath(expr)


def _folded(parts: list[Compiled], is_sum: bool) -> Compiled:
    first, *others = parts

    def add(scope: Scope) -> Number:
        total = first(scope)
        for part in others:
            total = total + part(scope)
        return total

    def multiply(scope: Scope) -> Number:
        total = first(scope)
        for part in others:
            total = total * part(scope)
        return total

    return add if is_sum else multiply


def _call(expr: sp.Expr) -> Compiled:
    if isinstance(expr, sp.CRootOf) and expr.is_real:
        polynomial = fmpq_poly([as_fmpq(c) for c in expr.poly.all_coeffs()[::-1]])
        return lambda _: acb(sorted(real_roots(polynomial), key=arb.mid)[expr.index])
    function = FUNCTIONS.get(type(expr).__name__)
    if function is None or isinstance(expr, sp.core.function.AppliedUndef):
        symbols = list(expr.free_symbols)

        def general(scope: Scope) -> Number:
            if not all(has_value(scope[key(x)]) for x in symbols):
                return NOTHING
            return through_mpmath(expr.xreplace({x: as_sympy(scope[key(x)]) for x in symbols}))

        return general
    parts = [compiled(part) for part in expr.args]
    if len(parts) == 1:
        (inner,) = parts
        return lambda scope: function(inner(scope))
    return lambda scope: function(*[part(scope) for part in parts])


def _piecewise(expr: sp.Piecewise) -> Compiled:
    pieces = [(compiled(value), compiled(condition)) for value, condition in expr.args]

    def choose(scope: Scope) -> Number:
        for value, condition in pieces:
            truth = condition(scope)
            if truth is not False:
                return value(scope) if truth else NOTHING
        return NOTHING

    return choose


def _condition(expr: sp.Basic) -> Compiled:
    if expr.is_Relational:
        difference, allowed = compiled(expr.lhs - expr.rhs), SIGNS[expr.rel_op]
        if expr.rhs.is_infinite or expr.lhs.is_infinite:
            difference = compiled(expr.lhs if expr.lhs.is_infinite else -expr.rhs)
        return lambda scope: None if (s := sign(difference(scope))) is None else s in allowed
    if isinstance(expr, sp.Contains) and expr.args[1] == sp.S.Integers:
        number = compiled(expr.args[0])
        return lambda scope: _is_whole(real(number(scope)))
    if isinstance(expr, sp.Not):
        inner = compiled(expr.args[0])
        return lambda scope: None if (truth := inner(scope)) is None else not truth
    if isinstance(expr, sp.And | sp.Or):
        parts, decisive = [compiled(part) for part in expr.args], isinstance(expr, sp.Or)

        def joined(scope: Scope) -> bool | None:
            found: bool | None = not decisive
            for part in parts:
                if (truth := part(scope)) is None:
                    found = None
                elif truth == decisive:
                    return decisive
            return found

        return joined
    if isinstance(expr, sp.logic.boolalg.BooleanFunction):
        return compiled(expr.to_nnf(simplify=False))
    raise UndecidedError(f"cannot evaluate {type(expr).__name__}")


def _is_whole(x: Any) -> bool | None:
    return x.q == 1 if type(x) is fmpq else None if x.contains_integer() else False
