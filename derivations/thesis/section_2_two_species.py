"""The probability that two random species coexist. Appendix B has the steps."""

from functools import partial

import sympy as sp
from sympy import Piecewise, exp

from crossfeed_sym.claims import Section

from . import appendix_b_2_1_uniform_independent as uniform
from . import appendix_b_2_2_exponential_independent as exponential
from . import appendix_b_2_3_uniform_tree as uniform_tree
from . import appendix_b_2_4_exponential_tree as exponential_tree
from .section_1_3_model import slope
from .two_species import (
    DIFFERENCES,
    ETA,
    EVALUATED,
    TREE,
    E_a,
    E_aa,
    E_ab,
    E_b,
    E_ba,
    E_bb,
    X,
    Y,
    Z,
    coordinates,
    engine,
    eta,
    extremes,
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
page.formula(
    "2.7", uniform.total, partial(engine, "uniform"), name="P", verdict="proved", note=EVALUATED
)
page.criterion("2.9", eta * X > Z, lambda: coordinates(DIFFERENCES)[0] > 0, verdict="proved")
page.criterion("2.10", -eta * Y < Z, lambda: coordinates(DIFFERENCES)[1] > 0, verdict="proved")
page.formula(
    "2.11", eta / 30 * (7 - 2 * eta), partial(engine, "uniform"), name="P", verdict="proved"
)
page.sign(
    "2.11/increasing",
    "positive",
    lambda: uniform.total().diff(eta),
    name="slope of P",
    verdict="proved",
)
page.fact(
    "2.11/maximum",
    True,
    lambda: bool(uniform.total().diff(eta, 2) < 0 and sp.solve(uniform.total().diff(eta))[0] > 1),
    name="P is a concave quadratic whose maximum lies beyond eta = 1",
    verdict="proved",
)

page.formula(
    "2.13", lam / 2 * exp(-lam * sp.Abs(z)), lambda: laplace(z), name="f_Z", verdict="proved"
)
any_rate = partial(engine, "exponential(lam)")
page.formula("2.14", exponential.total, any_rate, name="P", verdict="proved", note=EVALUATED)
probability = eta * (3 + eta) / (2 * lam * (1 + eta) * (2 + eta))
derivative = (3 + 2 * eta) * (2 - eta) / (2 * lam * (1 + eta) ** 2 * (2 + eta) ** 2)
page.formula(
    "2.15",
    probability,
    any_rate,
    name="P",
    verdict="differs",
    holds_if="lam = 2",
    note="Inherited from (B.48)-(B.52). The rate cancels; the thesis uses lambda = 2 throughout, so"
    " its numbers stand.",
)
page.formula(
    "2.16",
    derivative,
    lambda: sp.factor(any_rate().diff(eta)),
    name="slope of P",
    verdict="differs",
    note="The 1/lambda is inherited from (2.15), and a new error enters: 2 - eta should be 2. So it"
    " fails at lambda = 2 too. The conclusion that P increases stands.",
)
page.formula(
    "2.16/from-2.15",
    derivative,
    lambda: sp.factor(probability.diff(eta)),
    name="slope of the printed (2.15)",
    verdict="differs",
    note="It is not the derivative of (2.15) as printed either.",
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
        uniform_tree.invasions,
        name="coexistence",
        verdict="proved",
    )

with_uniform, with_exponential = (
    partial(engine, law, "tree") for law in ("uniform", "exponential(lam)")
)
tree.formula("2.30", uniform_tree.whole, with_uniform, name="P", verdict="proved", note=EVALUATED)
tree.formula("2.33", uniform_tree.probability, with_uniform, name="P", verdict="proved")
tree.sign("2.33/increasing", "positive", lambda: with_uniform().diff(eta), name="slope of P")

tree.formula(
    "2.40", exponential_tree.whole, with_exponential, name="P", verdict="proved", note=EVALUATED
)
tree.formula(
    "2.41",
    exponential_tree.probability,
    with_exponential,
    name="P",
    verdict="differs",
    note="Inherited from (B.119): the factor of log(1 + eta) should be 3 + 4*eta - 2*eta^2. As"
    " printed it gives 0.876 at eta = 25/28, where Table 4.2 has the right 0.0759.",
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
