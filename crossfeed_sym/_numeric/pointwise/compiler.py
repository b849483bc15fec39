"""Formulas and conditions compiled to functions of a point. No code is generated."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._core.real_roots import real_roots
from crossfeed_sym._core.symbols import ALLOWED
from crossfeed_sym._numeric.pointwise.functions import (
    CONSTANTS,
    FUNCTIONS,
    NOTHING,
    Number,
    as_sympy,
    has_value,
    real,
    sign,
    through_mpmath,
    whole_power,
)

Scope = dict[str, Any]  # Values by key(symbol), and under GOAL the bits wanted of an integral.
Compiled = Callable[[Scope], Number]
GOAL = ""
OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
# An operator compiles its body in turn, so its compiler lies above this file and is entered here.
OPERATOR_COMPILERS: dict[type, Callable[[sp.Expr], Compiled]] = {}


def key(symbol: sp.Symbol) -> str:
    return f"{symbol.name} {symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


@lru_cache(maxsize=20_000)
def compiled(expr: sp.Basic) -> Compiled:
    """A function that gives a formula's value, or a condition's truth (None if unknown)."""
    if expr.is_Atom and not isinstance(expr, sp.CRootOf):
        return _atom(expr)
    if isinstance(expr, OPERATORS):
        return OPERATOR_COMPILERS[type(expr)](expr)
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
        root = real_roots(expr.poly)[expr.index]
        return lambda _: acb(root.ball())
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
        difference, allowed = compiled(expr.lhs - expr.rhs), ALLOWED[expr.rel_op]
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
