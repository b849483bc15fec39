"""The symbols, laws and notation that the two-species derivations share. It states no claim."""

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

# The thesis's notation. Its indicator of the event u > 0 is written Ical(u).
f_X, f_Y, f_Z, f_S, f_T, Ical = sp.symbols("f_X f_Y f_Z f_S f_T Ical", cls=sp.Function)
I_1, I_2, I_3, I_4 = sp.symbols("I_1:5")
INDICATOR = {Ical: sp.Lambda(z, sp.Heaviside(z))}
DIFFERENCES = {E_ab: X + E_aa, E_ba: Y + E_bb, E_a: Z + E_b}
TREE = {E_aa: r_aa * E_a, E_ab: r_ab * E_a, E_ba: r_ba * E_b, E_bb: r_bb * E_b}


def coordinates(model: Mapping[sp.Expr, sp.Expr] | None = None) -> tuple[sp.Expr, sp.Expr]:
    """xi_alpha and xi_beta: what the rare species gains beyond the resident, alpha or beta."""
    among_alpha = (E_b + eta * E_ab) - (E_a + eta * E_aa)
    among_beta = (E_a + eta * E_ba) - (E_b + eta * E_bb)
    first, second = (sp.expand(gain.subs(model or {})) for gain in (among_alpha, among_beta))
    return first, second


def coexistence() -> sp.Basic:
    """Each species invades the other, in the independent model, for X = x, Y = y and Z = z."""
    return sp.And(*(xi.subs({X: x, Y: y, Z: z}) > 0 for xi in coordinates(DIFFERENCES)))


def invasions() -> list[sp.Basic]:
    """xi_alpha > 0 and xi_beta > 0 in the tree model, in the variables (2.23)-(2.26)."""
    names = {E_a: s, E_b: t, r_ab: r_aa + (1 - x) / eta, r_ba: r_bb + (1 - y) / eta}
    return [sp.expand(xi.subs(names)) > 0 for xi in coordinates(TREE)]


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
