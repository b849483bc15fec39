"""The symbols, laws and tools that the two-species derivations share. It states no claim."""

from collections.abc import Mapping
from functools import cache
from itertools import product

import sympy as sp

import crossfeed_sym

eta, lam = sp.symbols("eta lam", positive=True)
s, t, x, y, z, X, Y, Z = sp.symbols("s t x y z X Y Z", real=True)
xi_alpha, xi_beta = sp.symbols("xi_alpha xi_beta")
E_a, E_b = sp.symbols("Ecal_alpha Ecal_beta")
E_aa, E_ab = sp.symbols("Ecal_alphaalpha Ecal_alphabeta")
E_ba, E_bb = sp.symbols("Ecal_betaalpha Ecal_betabeta")
r_aa, r_ab, r_ba, r_bb = sp.symbols("r_alphaalpha r_alphabeta r_betaalpha r_betabeta")

ETA = "0 < eta <= 1"
HALF = sp.S.Half
EVALUATED = "The printed integral is shown evaluated."
DIFFERENCES = {E_ab: X + E_aa, E_ba: Y + E_bb, E_a: Z + E_b}
TREE = {E_aa: r_aa * E_a, E_ab: r_ab * E_a, E_ba: r_ba * E_b, E_bb: r_bb * E_b}


def coordinates(model: Mapping[sp.Expr, sp.Expr] | None = None) -> tuple[sp.Expr, sp.Expr]:
    """xi_alpha and xi_beta: what the rare species gains beyond the resident, alpha or beta."""
    among_alpha = (E_b + eta * E_ab) - (E_a + eta * E_aa)
    among_beta = (E_a + eta * E_ba) - (E_b + eta * E_bb)
    first, second = (sp.expand(gain.subs(model or {})) for gain in (among_alpha, among_beta))
    return first, second


@cache
def engine(law: str, model: str = "independent") -> sp.Expr:
    """The probability of coexistence by the library's route, which is not the thesis's."""
    return crossfeed_sym.derive(law, model=model).expression.subs(crossfeed_sym.eta, eta)


@cache
def density(formula: str, law: str, at: sp.Symbol) -> sp.Expr:
    """The library's density of a formula in A, B, C and D, independent draws from the law."""
    names = ",".join(name for name in "ABCD" if name in formula)
    found = crossfeed_sym.density(formula, let=f"{names} ~ {law}", at=at.name)
    own = {symbol.name: symbol for symbol in (eta, lam, at)}
    return found.xreplace({symbol: own[symbol.name] for symbol in found.free_symbols})


def triangular(at: sp.Symbol) -> sp.Expr:
    return density("A - B", "uniform", z).subs(z, at)


def laplace(at: sp.Symbol) -> sp.Expr:
    return density("A - B", "exponential(lam)", z).subs(z, at)


def scaled_triangular(at: sp.Symbol) -> sp.Expr:
    """The density of 1 - eta*(r - r') for uniform r and r'."""
    return triangular(z).subs(z, (1 - at) / eta) / eta


def near(formula: sp.Expr, point: Mapping[sp.Symbol, object]) -> sp.Expr:
    """The piece of a formula that holds around a point, which must lie inside it for every eta."""
    place = {eta: HALF, lam: 1, **point}
    return formula.replace(
        sp.Piecewise, lambda *pieces: next(value for value, where in pieces if where.subs(place))
    )


def indicator(condition: sp.Basic) -> sp.Expr:
    return sp.Piecewise((1, condition), (0, True))


def extremes(formula: sp.Expr, box: Mapping[sp.Symbol, tuple[int, int]]) -> tuple[sp.Expr, sp.Expr]:
    """The least and greatest value of a formula that is linear in each variable: at corners."""
    corners = (dict(zip(box, corner, strict=True)) for corner in product(*box.values()))
    values = {formula.subs(corner) for corner in corners}
    ordered = sorted(values, key=lambda value: value.subs(eta, HALF))
    # The values are linear in eta, so an order that holds at 0 and at 1 holds between.
    gaps = [gap for value in values for gap in (value - ordered[0], ordered[-1] - value)]
    if any(gap.subs(eta, end) < 0 for gap in gaps for end in (0, 1)):
        raise ValueError("the extremes move from corner to corner with eta")
    return ordered[0], ordered[-1]


@cache
def evaluated(expr: sp.Expr) -> sp.Expr:
    """Integrals of polynomials times exponentials, carried out from the inside, term by term."""
    if not isinstance(expr, sp.Integral):
        return expr.func(*map(evaluated, expr.args)) if expr.has(sp.Integral) else expr
    body = evaluated(expr.function)
    for variable, low, high in expr.limits:
        body = sp.Add(*(_between(*term, variable, low, high) for term in _exponentials(body)))
    return sp.Add(*(sp.factor(factor) * sp.exp(power) for power, factor in _exponentials(body)))


def _exponentials(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each exponent, with the factor of its exponential."""
    if expr.func is sp.exp:
        return [(sp.expand(expr.exp), sp.S.One)]
    if not expr.has(sp.exp):
        return [(sp.S.Zero, expr)]
    parts = [_exponentials(arg) for arg in expr.args]
    terms = [term for part in parts for term in part]
    if expr.is_Mul:
        choices = (list(zip(*choice, strict=True)) for choice in product(*parts))
        terms = [(sp.Add(*powers), sp.Mul(*factors)) for powers, factors in choices]
    powers = dict.fromkeys(power for power, _ in terms)
    return [(power, sp.Add(*(factor for own, factor in terms if own == power))) for power in powers]


def _between(
    power: sp.Expr, polynomial: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    rate = sp.factor(power.diff(variable))
    if polynomial == 0:
        return sp.S.Zero
    if rate == 0:
        factor = sp.Poly(polynomial, variable).integrate().as_expr()
    else:  # By parts.
        orders = range(sp.degree(polynomial, variable) + 1)
        factor = sum(polynomial.diff(variable, k) / rate / (-rate) ** k for k in orders)

    def primitive(end: sp.Expr) -> sp.Expr:
        if not end.is_infinite:
            return factor.subs(variable, end) * sp.exp(sp.expand(power.subs(variable, end)))
        if not (rate * end).subs({eta: HALF, lam: 1}).is_extended_negative:
            raise ArithmeticError("the integral diverges")
        return sp.S.Zero

    return primitive(high) - primitive(low)
