"""The ellipses drawn around the simulated pairs, and the reach of the tree model's scatter."""

from functools import cache, partial
from typing import Any

import sympy as sp
from sympy import LambertW, exp, pi, sqrt

from crossfeed_sym import ellipse
from crossfeed_sym.claims import Section

from . import appendix_d_1_axes as axes
from . import appendix_d_2_exponential as laws
from .appendix_d_1_axes import length, semi_axis
from .appendix_d_2_exponential import alpha, xi_M, xi_m
from .findings import AXIS_LENGTHS, CONFIDENCE, SLANT
from .two_species import (
    ETA,
    TREE,
    E_a,
    E_b,
    coordinates,
    eta,
    extremes,
    lam,
    r_aa,
    r_ab,
    r_ba,
    r_bb,
    z,
)

page = Section("thesis", "Vessman (2015), Section 4.1", "Two-species scatter", assume=ETA)
page.omit("a definition", "4.1", "4.2")
page.formula(
    "4.3",
    axes.printed_form,
    axes.slanted,
    name="the form that is 1 on the ellipse",
    assume="-2 < theta < 2",
    verdict="differs",
    holds_if="a = b",
    finding=SLANT,
)
page.formula("4.4", sqrt(2) * (1 + eta), partial(semi_axis, "major"), name="a", verdict="proved")
page.formula("4.5", sqrt(2) * eta, partial(semi_axis, "minor"), name="b", verdict="proved")
page.formula("4.6", -pi / 4, axes.slant, name="theta", verdict="proved")

# The tree model, with t the difference of two factors.
t_alpha, t_beta = sp.symbols("t_alpha t_beta")
BOX = {E_a: (0, 1), E_b: (0, 1), t_alpha: (-1, 1), t_beta: (-1, 1)}


def point() -> list[sp.Expr]:
    return [
        xi.subs({r_ab: r_aa + t_alpha, r_ba: r_bb + t_beta}).expand() for xi in coordinates(TREE)
    ]


def at_greatest(k: int) -> tuple[sp.Expr, ...]:
    """The maximum of one coordinate; the other coordinate there, and its range."""
    other = point()[1 - k].subs({E_a: k, E_b: 1 - k})
    return extremes(point()[k], BOX)[1], other, *extremes(other, BOX)


def on_diagonal(side: int) -> sp.Expr:
    """There each coordinate is the mean of the two, which has its extremes on the diagonal."""
    bound = extremes(sum(point()) / 2, BOX)[side > 0]
    corner = {E_a: 1, E_b: 1, t_alpha: side, t_beta: side}
    return bound if {xi.subs(corner) for xi in point()} == {bound} else sp.nan


page.formula(
    "4.7", E_b - E_a * (1 - eta * t_alpha), lambda: point()[0], name="xi_alpha", verdict="proved"
)
page.formula(
    "4.8", E_a - E_b * (1 - eta * t_beta), lambda: point()[1], name="xi_beta", verdict="proved"
)
for k, number, other in ((0, "4.9", t_beta), (1, "4.10", t_alpha)):
    page.formula(
        number,
        (1, -(1 - eta * other), -(1 + eta), -(1 - eta)),
        partial(at_greatest, k),
        name="the maximum, and the other coordinate with its range",
        verdict="proved",
    )
page.formula(
    "4.11",
    E_b * (2 - eta * t_beta) / (2 - eta * t_alpha),
    lambda: sp.solve(point()[0] - point()[1], E_a)[0],
    name=E_a,
    assume="-1 < t_alpha < 1",
    verdict="proved",
)
page.formula("4.12", eta, partial(on_diagonal, 1), name="the greatest xi_alpha", verdict="proved")
page.formula("4.13", -eta, partial(on_diagonal, -1), name="the least xi_alpha", verdict="proved")

# Exponential parameters.
page.formula(
    "4.14",
    laws.minor_equation,
    lambda: 2 * laws.minor_tail(),
    name=2 * alpha,
    verdict="proved",
)
page.formula(
    "4.15",
    laws.major_equation,
    laws.major_level,
    name=2 * alpha * (1 - eta**2),
    assume="eta < 1",
    verdict="proved",
)
page.formula("4.16", sqrt(2) * xi_m, partial(length, "minor", xi_m), name="b", verdict="proved")
page.formula("4.17", sqrt(2) * xi_M, partial(length, "major", xi_M), name="a", verdict="proved")


@cache
def drawn() -> Any:
    return ellipse("exponential(2)", eta="25/28", alpha="1/1000")


page.decimal(
    "4.18",
    "4.8",
    lambda: drawn().b,
    name="b",
    verdict="differs",
    finding=AXIS_LENGTHS,
)
page.decimal(
    "4.19",
    "2.5",
    lambda: drawn().a,
    name="a",
    verdict="differs",
    finding=AXIS_LENGTHS,
)
page.decimal("4.19/as-b", "2.5", lambda: drawn().b, name="b", ours=True)
page.decimal(
    "figure-4.5/confidence",
    "0.001",
    lambda: laws.tail("major").subs({z: drawn().xi_major, eta: sp.Rational(25, 28), lam: 2}),
    name="the chance of passing one end of the major axis",
    finding=CONFIDENCE,
)
page.decimal(
    "figure-4.5/outside", "0.0048", lambda: drawn().outside, name="the mass outside", ours=True
)

found = Section(
    "new",
    "From Vessman (2015), (4.14)",
    "The minor quantile in closed form",
    assume=[ETA, "0 < alpha < 1/2"],
    about="With `w = -2 - 2 lambda xi/eta`, (4.14) reads `w exp(w) = -4 alpha exp(-2)`. A positive"
    " `xi` needs `w < -2`, which is the lower real branch of Lambert's function.",
)


def minor_quantile() -> sp.Expr:
    w = sp.Symbol("w")
    (xi,) = sp.solve(w + 2 + 2 * lam * xi_m / eta, xi_m)
    constant = sp.simplify(laws.minor_tail().subs(xi_m, xi) / (w * exp(w)))
    return xi.subs(w, LambertW(alpha / constant, -1))


found.formula(
    "minor-quantile",
    eta / (2 * lam) * (-LambertW(-4 * alpha * exp(-2), -1) - 2),
    minor_quantile,
    name="xi_m",
    verdict="proved",
)
found.formula(
    "minor-quantile/residual",
    alpha,
    lambda: laws.minor_tail().subs(xi_m, minor_quantile()),
    integral=lambda: laws.beyond("minor", 2 * minor_quantile() / eta),
    name="the chance beyond xi_m",
)
