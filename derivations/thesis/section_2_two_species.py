"""The probability that two random species coexist. Appendix B has the steps."""

from functools import partial

import sympy as sp
from sympy import Integral, Lambda, Piecewise, exp, oo

from crossfeed_sym.claims import Section

from . import appendix_b_2_1_uniform_independent as uniform
from . import appendix_b_2_3_uniform_tree as uniform_tree
from . import appendix_b_2_3_uniform_tree_terms as uniform_terms
from . import appendix_b_2_4_exponential_tree as exponential_tree
from .findings import DERIVATIVE, LOGARITHM, SPURIOUS_RATE
from .integration import carried_out
from .section_1_3_model import slope
from .tree_integrals import over_plane
from .two_species import (
    DIFFERENCES,
    ETA,
    INDICATOR,
    TREE,
    E_a,
    E_aa,
    E_ab,
    E_b,
    E_ba,
    E_bb,
    Ical,
    X,
    Y,
    Z,
    coordinates,
    engine,
    eta,
    extremes,
    f_S,
    f_T,
    f_X,
    f_Y,
    f_Z,
    invasions,
    lam,
    laplace,
    r_aa,
    r_ab,
    r_ba,
    r_bb,
    s,
    t,
    triangular,
    x,
    y,
    z,
)

page = Section("thesis", "Vessman (2015), Section 2.1", "The independent model", assume=ETA)
page.omit("a definition", "2.3", "2.12")
page.omit("the assumption of independence", "2.8")


def repels(end: int) -> sp.Basic:
    return slope(end) > 0


for number, printed, name, end in (
    ("2.1", eta * (E_ab - E_aa) - (E_a - E_b) > 0, "beta invades alpha", 1),
    ("2.2", eta * (E_ba - E_bb) - (E_b - E_a) > 0, "alpha invades beta", 0),
):
    page.criterion(number, printed, partial(repels, end), name=name, verdict="proved")
page.formula(
    "2.3/range",
    (-1 - eta, 1 + eta),
    lambda: extremes(coordinates()[0], dict.fromkeys((E_a, E_b, E_aa, E_ab), (0, 1))),
    name="the range of xi_alpha",
    verdict="proved",
)
page.formula(
    "2.4",
    Piecewise((0, (z < -1) | (z >= 1)), (1 + z, z < 0), (1 - z, True)),
    lambda: triangular(z),
    name="f_Z",
    verdict="proved",
)
page.formula(
    "2.5", eta * X - Z, lambda: coordinates(DIFFERENCES)[0], name="xi_alpha", verdict="proved"
)
page.formula(
    "2.6", eta * Y + Z, lambda: coordinates(DIFFERENCES)[1], name="xi_beta", verdict="proved"
)
over_space = Integral(uniform.integrand, *((variable, -oo, oo) for variable in (z, y, x)))
page.formula(
    "2.7",
    over_space,
    partial(engine, "uniform"),
    lead="With `Ical(u)` for the indicator of `u > 0`,",
    name="P",
    notation=uniform.NOTATION,
    evaluate=carried_out,
    verdict="proved",
)
page.criterion("2.9", eta * X > Z, lambda: coordinates(DIFFERENCES)[0] > 0, verdict="proved")
page.criterion("2.10", -eta * Y < Z, lambda: coordinates(DIFFERENCES)[1] > 0, verdict="proved")
page.formula(
    "2.11", eta / 30 * (7 - 2 * eta), partial(engine, "uniform"), name="P", verdict="proved"
)
page.sign(
    "2.11/increasing",
    "positive",
    lambda: engine("uniform").diff(eta),
    name="slope of P",
    verdict="proved",
)
page.fact(
    "2.11/maximum",
    True,
    lambda: bool((P := engine("uniform")).diff(eta, 2) < 0 and sp.solve(P.diff(eta))[0] > 1),
    name="P is a concave quadratic whose maximum lies beyond eta = 1",
    verdict="proved",
)

two_sided = lam / 2 * exp(-lam * sp.Abs(z))
page.formula("2.13", two_sided, lambda: laplace(z), name="f_Z", verdict="proved")
any_rate = partial(engine, "exponential(lam)")
page.formula(
    "2.14",
    over_space,
    any_rate,
    name="P",
    notation=INDICATOR | dict.fromkeys((f_X, f_Y, f_Z), Lambda(z, two_sided)),
    evaluate=carried_out,
    verdict="proved",
)
probability = eta * (3 + eta) / (2 * lam * (1 + eta) * (2 + eta))
derivative = (3 + 2 * eta) * (2 - eta) / (2 * lam * (1 + eta) ** 2 * (2 + eta) ** 2)
page.formula(
    "2.15",
    probability,
    any_rate,
    name="P",
    verdict="differs",
    holds_if="lam = 2",
    finding=SPURIOUS_RATE,
)
page.formula(
    "2.16",
    derivative,
    lambda: sp.factor(any_rate().diff(eta)),
    name="slope of P",
    verdict="differs",
    finding=DERIVATIVE,
)
page.formula(
    "2.16/from-2.15",
    derivative,
    lambda: sp.factor(probability.diff(eta)),
    name="slope of the printed (2.15)",
    verdict="differs",
    finding=DERIVATIVE,
)
page.sign(
    "2.16/increasing",
    "positive",
    lambda: sp.factor(any_rate().diff(eta)),
    name="slope of P",
    verdict="proved",
)

tree = Section("thesis", "Vessman (2015), Section 2.2", "The tree model", assume=ETA)
tree.omit("a definition", "2.17", "2.18", "2.23", "2.24", "2.31", "2.32", "2.34", "2.35")
tree.omit("the assumption of independence", "2.29", "2.39")

factor_alpha, factor_beta = 1 - eta * (r_ab - r_aa), 1 - eta * (r_ba - r_bb)
tree.formula(
    "2.19",
    E_b - E_a * factor_alpha,
    lambda: coordinates(TREE)[0],
    name="xi_alpha",
    verdict="proved",
)
tree.formula(
    "2.20", E_a - E_b * factor_beta, lambda: coordinates(TREE)[1], name="xi_beta", verdict="proved"
)
tree.criterion("2.21", E_b > E_a * factor_alpha, lambda: coordinates(TREE)[0] > 0, verdict="proved")
tree.criterion("2.22", E_a > E_b * factor_beta, lambda: coordinates(TREE)[1] > 0, verdict="proved")

triangle = eta**-2 * Piecewise(
    (0, (x < 1 - eta) | (x > 1 + eta)), (eta + x - 1, x < 1), (eta - x + 1, True)
)
for number, at in (("2.25", x), ("2.26", y), ("2.27", x), ("2.36", x), ("2.37", y)):
    tree.formula(
        number,
        triangle.subs(x, at),
        partial(exponential_tree.factor_density, at),
        name=f"f_{at.name.upper()}",
        verdict="proved",
    )
for number in ("2.28", "2.38"):
    tree.criterion(
        number,
        (t > s * x) & (s > t * y),
        lambda: sp.And(*invasions()),
        name="coexistence",
        verdict="proved",
    )

with_uniform, with_exponential = (
    partial(engine, law, "tree") for law in ("uniform", "exponential(lam)")
)
I_x, I_y = sp.symbols("I_x I_y", cls=sp.Function)
INNER = {  # (2.31) and (2.32)
    I_x: Lambda((s, t), Integral(f_X(x) * Ical(t - s * x), (x, 1 - eta, 1 + eta))),
    I_y: Lambda((s, t), Integral(f_Y(y) * Ical(s - t * y), (y, 1 - eta, 1 + eta))),
}
integrand = f_S(s) * f_T(t) * I_x(s, t) * I_y(s, t)
tree.formula(
    "2.30",
    Integral(integrand, (t, 0, 1), (s, 0, 1)),
    with_uniform,
    lead="With `I_x` and `I_y` for the chances of those two conditions, given `s` and `t`,",
    name="P",
    notation=uniform_tree.NOTATION | uniform_tree.ON_SQUARE | INNER,
    evaluate=over_plane,
    verdict="proved",
)
tree.formula("2.33", uniform_terms.probability, with_uniform, name="P", verdict="proved")
tree.sign("2.33/increasing", "positive", lambda: with_uniform().diff(eta), name="slope of P")

tree.formula(
    "2.40",
    Integral(integrand, (t, 0, oo), (s, 0, oo)),
    with_exponential,
    name="P",
    notation=exponential_tree.NOTATION | INNER,
    evaluate=over_plane,
    verdict="proved",
)
tree.formula(
    "2.41",
    exponential_tree.probability,
    with_exponential,
    name="P",
    verdict="differs",
    finding=LOGARITHM,
)


def rate_of_change(order: int) -> sp.Expr:
    return with_exponential().diff(eta, order)


for number, order, name in (
    ("2.41/increasing", 1, "slope of P"),
    ("2.41/convex", 2, "curvature of P"),
):
    tree.sign(
        number,
        "positive",
        partial(rate_of_change, order),
        name=name,
        note="Of the derived probability, not of the printed one.",
    )
