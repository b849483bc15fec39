"""Formulas and their integrals as functions of mpmath's numbers. No code is generated."""

import math
import operator
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp, mpf
from sympy.core.function import AppliedUndef
from sympy.utilities.lambdify import MPMATH_TRANSLATIONS

from crossfeed_sym._numeric.by_mpmath.rules import Rule
from crossfeed_sym._numeric.pointwise.breakpoints import (
    STEPS,
    SWITCHES,
    as_polynomial,
    boundaries,
    peaks,
)

Values = dict[sp.Symbol, mpf]
Compiled = Callable[[Values], Any]
FUNCTIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda first, *others: sum(others, first),
    sp.Pow: operator.pow,
    sp.Max: max,
    sp.Min: min,
    sp.Heaviside: lambda x, at_zero: mpf(x > 0) if x else at_zero,
    sp.lowergamma: lambda a, x: mp.gammainc(a, 0, x),
    sp.uppergamma: mp.gammainc,
    sp.And: lambda *truths: all(truths),
    sp.Or: lambda *truths: any(truths),
    sp.Not: operator.not_,
    **{kind: getattr(operator, name) for kind, name in ((sp.Eq, "eq"), (sp.Ne, "ne"))},
    **{kind: getattr(operator, name) for kind, name in ((sp.Lt, "lt"), (sp.Le, "le"))},
    **{kind: getattr(operator, name) for kind, name in ((sp.Gt, "gt"), (sp.Ge, "ge"))},
}


class BeyondMpmath(Exception):
    """The formula holds something that mpmath cannot evaluate."""


def integral(body: sp.Expr, *limits: tuple[Any, ...]) -> sp.Integral:
    """As it is written. SymPy's constructor would lift a Piecewise out of an inner integral."""
    made = sp.Expr.__new__(sp.Integral, body, *(sp.Tuple(*limit) for limit in limits))
    made.is_commutative = True
    return made


@lru_cache(maxsize=1024)
def compiled(expr: sp.Basic, rule: Rule) -> Compiled:
    """At the rule's precision, which must be mpmath's of the moment."""
    if expr.is_Symbol:
        return operator.itemgetter(expr)
    if expr.is_Atom:
        constant = _constant(expr)
        return lambda _: constant
    function = _operation(expr, rule)
    if expr.free_symbols:
        return function
    value = function({})
    return lambda _: value


def _constant(expr: sp.Basic) -> Any:
    if expr in (sp.true, sp.false):
        return bool(expr)
    if not expr.is_number or expr in (sp.nan, sp.zoo):
        raise BeyondMpmath(expr)
    special = {sp.I: mp.j, sp.oo: mp.inf, -sp.oo: mp.ninf}
    return special.get(expr) or mpf(expr.evalf(mp.dps + 5))


def _operation(expr: sp.Basic, rule: Rule) -> Compiled:
    if isinstance(expr, sp.Integral):
        return _integral(expr, rule)
    if expr.is_Piecewise:
        pieces = [(compiled(value, rule), compiled(where, rule)) for value, where in expr.args]
        return lambda at: next((value(at) for value, where in pieces if where(at)), mp.nan)
    if expr.is_Mul:
        return _product([compiled(factor, rule) for factor in expr.args])
    name = type(expr).__name__
    function = FUNCTIONS.get(type(expr)) or getattr(mp, MPMATH_TRANSLATIONS.get(name, name), None)
    if function is None or isinstance(expr, AppliedUndef):
        raise BeyondMpmath(name)
    parts = [compiled(part, rule) for part in expr.args]
    return lambda at: function(*[part(at) for part in parts])


def _product(factors: list[Compiled]) -> Compiled:
    first, *others = factors

    def multiply(at: Values) -> Any:
        total = first(at)
        for factor in others:
            if not total:  # Where a density vanishes, the other factors may have no value.
                break
            total *= factor(at)
        return total

    return multiply


def _integral(expr: sp.Integral, rule: Rule) -> Compiled:
    """Cut at its kinks and peaks, across which mpmath is wrong without a warning."""
    *inner, (x, *limits) = expr.limits
    if len(limits) != 2:
        raise BeyondMpmath("an integral without limits")
    whole = integral(expr.function, *inner) if inner else expr.function
    outside, body = _separated(whole, x)
    factor, integrand = compiled(outside, rule), compiled(body, rule)
    ends = [compiled(end, rule) for end in limits]
    found = boundaries(body) | (peaks(body, x) if rule.cuts_at_peaks else frozenset())
    polynomials = (as_polynomial(boundary, x) for boundary in found if boundary.has(x))
    cuts = [[compiled(c, rule) for c in p.all_coeffs()] for p in polynomials if p is not None]

    symbols = list(expr.free_symbols)

    @lru_cache(maxsize=1)  # It may stand in several terms of a sum.
    def integrate(*values: mpf) -> mpf:
        at = dict(zip(symbols, values, strict=True))

        def height(place: mpf) -> mpf:
            try:
                value = integrand({**at, x: place})
            except ZeroDivisionError:  # A node was rounded onto a singular end.
                return mp.zero
            return value if mp.isfinite(value) else mp.zero

        start, stop = (end(at) for end in ends)
        low, high = sorted((start, stop))
        zeros = (z for cut in cuts for z in _real_zeros([c(at) for c in cut]))
        marks = sorted({low, high, *(z for z in zeros if low < z < high)})
        marks = [low, mp.zero, high] if marks == [mp.ninf, mp.inf] else marks
        total = mp.fsum(rule.take(height, a, b) for a, b in pairwise(marks))
        return factor(at) * (total if start < stop else -total)

    return lambda at: integrate(*(at[symbol] for symbol in symbols))


def is_cut_everywhere(expr: sp.Expr) -> bool:
    """Only the zeros of polynomials are found. Other kinks and peaks may escape every rule."""
    for part in expr.atoms(sp.Integral):
        kinks = frozenset().union(*map(boundaries, part.function.atoms(*SWITCHES, *STEPS)))
        for x in part.variables:
            if any(as_polynomial(b, x) is None for b in kinks | peaks(part.function, x)):
                return False
    return True


def _separated(body: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The factor that is free of x, and the rest."""
    factors = sp.Mul.make_args(body)
    inside = [factor for factor in factors if x in factor.free_symbols]
    return math.prod((f for f in factors if f not in inside), start=sp.S.One), sp.Mul(*inside)


def _real_zeros(coefficients: list[mpf]) -> list[mpf]:
    if len(coefficients) < 2:
        return []
    if not coefficients[0]:
        return _real_zeros(coefficients[1:])
    if len(coefficients) == 2:
        return [-coefficients[1] / coefficients[0]]
    if len(coefficients) == 3:
        return _quadratic_zeros(*coefficients)
    roots = mp.polyroots(coefficients, maxsteps=20 * mp.dps, extraprec=mp.prec)
    return [root for root in roots if not mp.im(root)]


def _quadratic_zeros(a: mpf, b: mpf, c: mpf) -> list[mpf]:
    """In the form that loses no digits to cancellation."""
    discriminant = mp.fmul(b, b, exact=True) - mp.fmul(4 * a, c, exact=True)
    if discriminant < 0:
        return []
    q = -(b + mp.sqrt(discriminant) * (-1 if b < 0 else 1)) / 2
    return [q / a, c / q] if q else [mp.zero]
