"""The integrals over (s, t) that both laws of the tree model need. It states no claim.

Given S = s and T = t, the chance that T > S*X is J_minus(s, t) from X < 1 and J_plus(s, t) from
X > 1. Both depend on t/s alone, so the plane falls into wedges on which they are rational.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import sympy as sp
from sympy import Integral, Piecewise

from .two_species import HALF, eta, evaluated, near, s, scaled_triangular, t, x

rho = sp.Symbol("rho", positive=True)
RAYS = (sp.S.Zero, 1 - eta, 1 / (1 + eta), sp.S.One)  # The values of t/s, below the diagonal.
SWAP = {s: t, t: s}

# Polynomials that the thesis prints again and again.
rising = (t + eta * s) ** 2 + s**2 * (1 - 2 * eta) - 2 * s * t
falling = (s - t) * (t * (2 * eta + 1) - s)


def swapped(formula: sp.Basic) -> sp.Basic:
    return formula.xreplace(SWAP)


def _below_ratio(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The chance that low < X < high and X < t/s."""
    density = near(scaled_triangular(x), {x: (low + high).subs(eta, HALF) / 2})
    part, whole = (evaluated(Integral(density, (x, low, end))) for end in (t / s, high))
    return Piecewise((0, t < low * s), (part, t < high * s), (whole, True))


@cache
def J_minus() -> sp.Expr:
    return _below_ratio(1 - eta, sp.S.One)


@cache
def J_plus() -> sp.Expr:
    return _below_ratio(sp.S.One, 1 + eta)


@cache
def wedges(integrand: sp.Expr, density: Callable[[sp.Expr], sp.Expr], end: sp.Expr) -> sp.Expr:
    """The integral over 0 < s, t < end. What lies above the diagonal is mirrored in it."""
    parts = []
    for low, high in pairwise(RAYS):
        inside = {s: 1, t: (low + high).subs(eta, HALF) / 2}
        formula = sp.factor(near(integrand, inside) + near(swapped(integrand), inside))
        if formula != 0:
            weighted = density(s) * density(t) * formula
            parts.append(Integral(weighted, (t, low * s, high * s), (s, 0, end)))
    return sp.Add(*parts)


@cache
def over_rays(integrals: sp.Expr) -> sp.Expr:
    """With t = rho*s, the integral over s is elementary and leaves a rational function of rho."""
    return integrals.xreplace({one: _over_rays(one) for one in integrals.atoms(Integral)})


@cache
def _over_rays(wedge: Integral) -> Integral:
    (_, low, high), outer = wedge.limits
    exponential = sp.Mul(*(f for f in sp.Mul.make_args(wedge.function) if f.func is sp.exp))
    rational = sp.factor(s * (wedge.function / exponential).subs(t, rho * s))
    along_ray = evaluated(Integral(rational * exponential.subs(t, rho * s), outer))
    return Integral(along_ray, (rho, sp.cancel(low / s), sp.cancel(high / s)))


@cache
def by_ratio(integrals: sp.Expr) -> sp.Expr:
    """Integrals over wedges in closed form."""
    single = over_rays(integrals)
    return tidy(
        single.xreplace({one: _by_partial_fractions(one) for one in single.atoms(Integral)})
    )


@cache
def _by_partial_fractions(integral: Integral) -> sp.Expr:
    ((_, low, high),) = integral.limits
    fractions = sp.Add.make_args(sp.apart(integral.function, rho))
    pairs = (fraction.as_independent(rho, as_Add=False) for fraction in fractions)
    primitive = sp.Add(*(constant * sp.integrate(part, rho) for constant, part in pairs))
    return primitive.subs(rho, high) - primitive.subs(rho, low)


def tidy(formula: sp.Expr) -> sp.Expr:
    """One factored coefficient for each logarithm."""
    formula = formula.replace(sp.log, lambda a: sp.expand_log(sp.log(sp.together(a)), force=True))
    marks = {logarithm: sp.Dummy() for logarithm in formula.atoms(sp.log)}
    marked = formula.xreplace(marks)
    rest = marked.xreplace(dict.fromkeys(marks.values(), sp.S.Zero))
    return sp.factor(rest) + sum(sp.factor(marked.diff(mark)) * log for log, mark in marks.items())


@cache
def products() -> dict[int, sp.Expr]:
    """The integrands of I_1 to I_4, numbered as in (B.106)-(B.109)."""
    minus, plus = J_minus(), J_plus()
    pairs = ((plus, plus), (minus, plus), (minus, minus), (plus, minus))
    return {k: first * swapped(second) for k, (first, second) in enumerate(pairs, 1)}
