"""SymPy's integrals and limits, where they are plain real formulas. None is taken on trust:
whatever is built from them is confirmed numerically."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from crossfeed_sym._exact.ranges import between
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._probability.signs import Signs

u, w = sp.Dummy("u", real=True), sp.Dummy("w", real=True)
POSITIVE = {u: sp.Dummy("u", positive=True), w: sp.Dummy("w", positive=True)}
UNWANTED: tuple[object, ...]
UNWANTED = (sp.Integral, sp.Limit, sp.Piecewise, sp.RootSum, sp.hyper, sp.meijerg, sp.exp_polar)
UNWANTED += (sp.I, sp.nan, sp.zoo, sp.AccumBounds, sp.arg, sp.lerchphi)


@lru_cache(maxsize=1000)
def _by_sympy(method: Callable[..., sp.Expr], *arguments: object) -> sp.Expr | None:
    try:
        found = method(*arguments)
    except (
        NotImplementedError,
        ValueError,
        TypeError,
        ArithmeticError,
        sp.PoleError,
        sp.PolynomialError,
    ):
        return None
    return None if found.has(*UNWANTED) else found


def _required(found: sp.Expr | None) -> sp.Expr:
    if found is None:
        raise NoClosedForm
    return found


def _integrated(integrand: sp.Expr, over: object) -> sp.Expr:
    return _required(_by_sympy(sp.integrate, integrand, over))


def limit(formula: sp.Expr, place: sp.Expr, side: str, signs: Signs) -> sp.Expr:
    """As u tends to the place, from above if the side is "+"."""

    def found(formula: sp.Expr, place: sp.Expr) -> sp.Expr:
        value = sp.nan if place.is_infinite else formula.xreplace({u: place})
        if not value.has(sp.oo, -sp.oo, *UNWANTED):
            return value
        return _required(_by_sympy(sp.limit, formula, u, place, side))

    return signs.applied(found, formula, place)


def primitive(density: sp.Expr, low: sp.Expr, high: sp.Expr, signs: Signs) -> sp.Expr:
    """An integral of the density in u, between those ends."""
    side = 1 if signs.evident(low) > 0 or low == 0 else -1 if high.is_nonpositive else 0
    own = POSITIVE[u] if side else u

    def found(density: sp.Expr) -> sp.Expr:
        density = density.xreplace({u: (side or 1) * own})
        return (side or 1) * _integrated(sp.powsimp(sp.expand(density)), own)

    integral = signs.applied(found, density).xreplace({own: (side or 1) * u})
    return _real_logarithms(integral, {u: between(low, high)}, signs)


def _real_logarithms(formula: sp.Expr, point: dict[sp.Symbol, sp.Expr], signs: Signs) -> sp.Expr:
    """An integral of 1/v is log(-v) where v is negative."""
    negative = (f for f in formula.atoms(sp.log) if signs.evident(f.args[0].xreplace(point)) < 0)
    return formula.xreplace({f: sp.log(-f.args[0]) for f in negative})


def integral(
    integrand: sp.Expr, low: sp.Expr, high: sp.Expr, inside: sp.Expr, signs: Signs
) -> sp.Expr:
    """Over w, between limits that depend on u. It is to hold around u = inside."""
    point = {u: inside, w: between(low, high).xreplace({u: inside})}
    if integrand.is_rational_function(w) and low.is_infinite and high.is_infinite:
        return signs.applied(_over_the_line, integrand)
    if integrand.is_rational_function(w) and not (low.is_infinite or high.is_infinite):
        whole = signs.applied(lambda f: _integrated(sp.apart(f, w), w), integrand)
        whole = _real_logarithms(whole, point, signs)
        return whole.xreplace({w: high}) - whole.xreplace({w: low})
    is_positive = {
        u: signs.evident(inside) > 0,
        w: low == 0 or signs.evident(low.xreplace(point)) > 0,
    }
    known = {name: POSITIVE[name] for name in (u, w) if is_positive[name]}
    parts = (part.xreplace(known) for part in (integrand, known.get(w, w), low, high))
    return signs.applied(_definite, *parts).xreplace({POSITIVE[u]: u})


def _definite(integrand: sp.Expr, name: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    integrand = sp.expand(integrand)
    if low.is_infinite or high.is_infinite:
        return _integrated(sp.powsimp(integrand), (name, low, high))
    if any(p.base.has(name) and not p.exp.is_Integer for p in integrand.atoms(sp.Pow)):
        share = POSITIVE[w]  # As in Euler's beta integral, the roots then come apart.
        scaled = integrand.xreplace({name: low + (high - low) * share}) * (high - low)
        return _integrated(sp.factor(sp.powsimp(scaled), deep=True), (share, 0, 1))
    return _integrated(sp.powsimp(integrand), (name, low, high))


def _over_the_line(integrand: sp.Expr) -> sp.Expr:
    """A sum of terms (a*w + b)/(p*w**2 + q*w + r), whose logarithms cancel at infinity."""
    terms = []
    for term in sp.Add.make_args(sp.apart(integrand, w)):
        top, bottom = (sp.Poly(side, w) for side in term.as_numer_denom())
        if bottom.degree() != 2 or top.degree() > 1:
            raise NoClosedForm
        p, q, r = bottom.all_coeffs()
        spread = sp.sqrt(sp.factor(4 * r / p - (q / p) ** 2))
        terms.append(sp.pi * (2 * top.nth(0) - top.nth(1) * q / p) / (p * spread))
    return sp.factor(sp.Add(*terms))
