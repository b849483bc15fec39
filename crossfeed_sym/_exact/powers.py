"""Densities that are sums of c * x**p * exp(-b * x**k) on x > 0, by Euler's integral."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

MAX_TERMS = 40


class Power(NamedTuple):
    """c * x**p * exp(-b * x**k), with k = 0 when b = 0."""

    c: sp.Expr
    p: sp.Expr
    b: sp.Expr
    k: sp.Expr


def powers(density: sp.Expr, x: sp.Symbol) -> list[Power] | None:
    """The density's terms, if they are all of this form."""
    y = sp.Dummy(positive=True)
    terms = sp.Add.make_args(sp.expand_mul(density.xreplace({x: y})))
    found = []
    for term in terms[:MAX_TERMS]:
        c, rest = term.as_independent(y, as_Add=False)
        p, exponent = sp.S.Zero, sp.S.Zero
        for base, power in (
            factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1
        ):
            if base == y and not power.has(y):
                p += power
            elif base is sp.E:
                exponent += power
            else:
                return None
        rate, k = exponent.as_coeff_exponent(y)
        if rate.has(y) or not (p + k + rate).is_number or (exponent != 0 and not rate < 0 < k):
            return None
        found.append(Power(c, p, -rate, k))
    return found if len(terms) <= MAX_TERMS else None


def _primitive(p: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Of x**p, at an end that may be 0 or infinite."""
    if end in (0, sp.oo):
        if (p + 1 <= 0) if end == 0 else (p + 1 >= 0):
            raise ArithmeticError("the integral diverges")
        return sp.S.Zero
    return sp.log(end) if p == -1 else end ** (p + 1) / (p + 1)


def _integral(term: Power, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    c, p, b, k = term
    if b == 0:
        return c * (_primitive(p, high) - _primitive(p, low))
    if (low, high) != (0, sp.oo):
        return None
    _primitive(p, low)
    return c * sp.gamma((p + 1) / k) / (k * b ** ((p + 1) / k))


def power_mass(density: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    terms = powers(density, x) if low.is_nonnegative else None
    if terms is None or (len(terms) > 1 and any(term.b != 0 and term.p <= -1 for term in terms)):
        return None  # Terms that diverge apart may converge together.
    integrals = [_integral(term, low, high) for term in terms]
    return None if None in integrals else sp.Add(*integrals)


def power_ratio(
    parts: Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]], x: sp.Symbol, t: sp.Symbol, near: sp.Rational
) -> sp.Expr | None:
    """The density of the ratio of two draws, Integral(y f(y) f(t y)), for t around a number."""
    total = sp.S.Zero
    for top, top_low, top_high in parts:
        for bottom, low, high in parts:
            start = max(low, top_low / t, key=lambda end: end.subs(t, near))
            stop = min(high, top_high / t, key=lambda end: end.subs(t, near))
            if start.subs(t, near) >= stop.subs(t, near):
                continue
            upper, lower = powers(top, x), powers(bottom, x)
            if upper is None or lower is None:
                return None
            for f in upper:
                for g in lower:
                    if f.k != g.k:
                        return None
                    term = Power(f.c * g.c * t**f.p, f.p + g.p + 1, f.b * t**f.k + g.b, f.k)
                    integral = _integral(term, start, stop)
                    if integral is None:
                        return None
                    total += integral
    return total
