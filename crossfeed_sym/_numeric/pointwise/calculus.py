"""Compiling integrals, sums, derivatives and limits."""

import math
from functools import partial
from itertools import product

import sympy as sp
from flint import acb, arb, ctx, fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.pointwise import oscillatory
from crossfeed_sym._numeric.pointwise.breakpoints import STEPS, SWITCHES
from crossfeed_sym._numeric.pointwise.compiler import (
    GOAL,
    OPERATORS,
    Compiled,
    Scope,
    compiled,
    key,
)
from crossfeed_sym._numeric.pointwise.functions import (
    NOTHING,
    Number,
    as_sympy,
    is_real,
    tiny,
    widened,
)
from crossfeed_sym._numeric.pointwise.integrals import Integrand
from crossfeed_sym._numeric.pointwise.sums import compiled_series

FAR = sp.S(10) ** 60


def _integral(expr: sp.Integral) -> Compiled:
    *inner, outer = expr.limits
    if len(outer) != 3:
        raise UndecidedError("an integral without limits has no one value")
    x, low, high = outer
    body = expr.function
    for limits in inner:
        body = _factored_out(body, limits)
    if low == high:
        return lambda _: NOTHING if low.is_infinite else fmpq(0)
    if (arranged := _arranged(body, x, low, high)) is not None:
        return compiled(arranged)
    integrand, ends = Integrand(body, x), [compiled(end) for end in (low, high)]
    oscillates = high == sp.oo and oscillatory.oscillates(body, x, FAR)

    def integrate(scope: Scope) -> Number:
        scope = dict(scope)  # The caller goes on changing its own.
        a = None if low == -sp.oo else partial(ends[0], scope)
        b = None if high == sp.oo else partial(ends[1], scope)
        if not all(is_real(end()) for end in (a, b) if end):
            return NOTHING
        if oscillates and a:
            try:
                return oscillatory.to_infinity(integrand, scope, a)
            except UndecidedError:
                pass  # If the oscillations are damped, the plain rules may still converge.
        return integrand.between(scope, a, b)

    return integrate


def _factored_out(body: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    """An inner integral, which is computed only once if what is left in it is free of the outer."""
    split = body.replace(sp.exp, lambda u: sp.expand_power_exp(sp.exp(sp.expand_mul(u))))
    outside, inside = split.as_independent(limits[0], as_Add=False)
    rest = sp.Integral(inside, limits)
    if rest.free_symbols < sp.Integral(body, limits).free_symbols:
        return outside * rest
    return sp.Integral(body, limits)


def _arranged(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """The same integral with its limits in order, and endless oscillation only at infinity."""
    if low == sp.oo or high == -sp.oo:
        return -sp.Integral(body, (x, high, low))
    if not oscillatory.phases(body, x):
        return None
    u = sp.Dummy("u", positive=True)
    if low == -sp.oo:
        split = 0 if high == sp.oo else high
        mirrored = sp.Integral(body.subs(x, -x), (x, -split, sp.oo))
        return mirrored + (sp.Integral(body, (x, 0, high)) if high == sp.oo else 0)
    centre = low + 1 if high == sp.oo else (low + high) / 2
    for end, rest in ((low, (x, centre, high)), (high, (x, low, centre))):
        if end != sp.oo and oscillatory.oscillates(body, x, end + (centre - end) / FAR):
            inverted = body.subs(x, end + (centre - end) / u) * (rest[1 + (end == high)] - end)
            sign = 1 if end == low else -1
            return sign * sp.Integral(inverted / u**2, (u, 1, sp.oo)) + sp.Integral(body, rest)
    return None


def _derivative(expr: sp.Derivative) -> Compiled:
    """By rule where the formula is smooth and explicit, and by differences where it is not."""
    body, orders = expr.expr, expr.variable_count
    if not all(x.is_Symbol and n.is_Integer for x, n in orders):
        raise UndecidedError("a derivative needs a whole number as its order")
    if not body.has(*OPERATORS, *SWITCHES, *STEPS, sp.re, sp.im, sp.arg, sp.conjugate):
        explicit = expr.doit()
        if not explicit.has(sp.Derivative, sp.Subs):
            return compiled(explicit)
    function, order = compiled(body), int(expr.derivative_count)

    def quotient(scope: Scope, step: fmpq) -> Number:
        total = fmpq(0)
        for picks in product(*(range(n + 1) for _, n in orders)):
            moved, weight = dict(scope), 1
            for (x, n), j in zip(orders, picks, strict=True):
                if x in body.free_symbols:
                    moved[key(x)] = moved[key(x)] + (int(n) - 2 * j) * step / 2
                weight *= (-1) ** j * math.comb(n, j)
            total = total + weight * function(moved)
        return total / step**order

    def differentiate(scope: Scope) -> Number:
        bits = scope[GOAL] // 2 + 10
        with ctx.workprec(ctx.prec + order * (bits + 4)):
            finer = scope | {GOAL: scope[GOAL] + order * (bits + 4)}
            coarse, fine = (quotient(finer, fmpq(1, 2**n)) for n in (bits, bits + 2))
        return widened(fine, abs(acb(fine - coarse)))

    return differentiate


def _limit(expr: sp.Limit, scope: Scope) -> Number:
    """SymPy's limit, if the values on the way there bear it out."""
    body, x, place, side = expr.args
    if any(type(scope[key(s)]) is not fmpq for s in expr.free_symbols):
        raise UndecidedError("cannot take a limit inside an integral")
    point = {s: as_sympy(scope[key(s)]) for s in expr.free_symbols}
    place = place.subs(point)
    body = body.subs({s: value for s, value in point.items() if s != x})
    value = limit_of(body, x, place, side.name)
    return NOTHING if value.is_infinite else compiled(value)(scope)


def limit_of(body: sp.Expr, x: sp.Symbol, place: sp.Expr, side: str) -> sp.Expr:
    """The limit of a formula in x alone. It may be infinite."""
    failure = UndecidedError("a limit does not exist, or cannot be found")
    try:
        explicit = body.doit()
        value = sp.limit(explicit, x, place, side)
    except Exception:  # SymPy gives up with errors of many kinds.
        raise failure from None
    if value.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo) or value.free_symbols:
        raise failure
    for direction in [1] if place.is_infinite else [int(f"{s}1") for s in side]:
        gaps = []
        for far in (sp.S(10) ** 20, sp.S(10) ** 80):
            near = sp.sign(place) * far if place.is_infinite else place + direction / far
            with ctx.workprec(8000):
                scope = {GOAL: 100, key(x): acb(compiled(near)({}))}
                gap = compiled(1 / explicit if value.is_infinite else explicit - value)(scope)
                gaps.append(abs(acb(gap)))
        if not (gaps[1] < gaps[0] * arb(0.75) or gaps[1] < tiny(200)):
            raise failure
    return value


COMPILERS = {
    sp.Integral: _integral,
    sp.Derivative: _derivative,
    sp.Limit: lambda expr: partial(_limit, expr),
    sp.Sum: compiled_series,
    sp.Product: compiled_series,
}
