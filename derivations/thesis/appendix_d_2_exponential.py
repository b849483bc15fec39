"""The laws along the ellipse's axes for exponential parameters, and their quantile equations."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, Integral, Piecewise, exp, oo

from crossfeed_sym.claims import Section

from .appendix_d_1_axes import on_axis
from .two_species import ETA, X, Y, Z, density, eta, evaluated, lam, laplace, near, s, t, z

page = Section("thesis", "Vessman (2015), Appendix D.2", "Quantiles on the axes", assume=ETA)
page.omit("a definition", "D.23")
alpha, xi_m, xi_M = sp.symbols("alpha xi_m xi_M", positive=True)
BELOW_ONE = "eta < 1"


def convolution(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """The density at s > 0 of a sum, for densities in z that change form at 0."""
    pieces = ((-oo, 0, -1), (0, s, 1), (s, oo, 3))  # The last number is a t within, for s = 2.
    integrand = first.subs(z, s - t) * second.subs(z, t)
    return sp.Add(
        *(
            Integral(near(integrand, {s: 2, t: inside}), (t, low, high))
            for low, high, inside in pieces
        )
    )


def summand(axis: str) -> sp.Expr:
    """The density of X on the minor axis, and of eta*X on the major one."""
    return laplace(z) if axis == "minor" else laplace(z / eta) / eta


@cache
def positive_side(axis: str) -> sp.Expr:
    return evaluated(convolution(summand(axis), laplace(z)))


def sum_density(axis: str) -> sp.Expr:
    return positive_side(axis).subs(s, Abs(s))


@cache
def tail(axis: str) -> sp.Expr:
    """The chance that X + Y, or eta*X - Z, exceeds z > 0."""
    return evaluated(Integral(positive_side(axis), (s, z, oo)))


def distribution(axis: str) -> sp.Expr:
    return Piecewise((tail(axis).subs(z, -z), z < 0), (1 - tail(axis), True))


def defining(axis: str) -> sp.Expr:
    return Integral(summand(axis).subs(z, s - t) * laplace(t), (t, -oo, oo))


def minor_tail() -> sp.Expr:
    """The chance that Xi_m exceeds xi_m."""
    return tail("minor").subs(z, sp.solve(on_axis("minor")[0].subs(X, z - Y) - xi_m, z)[0])


page.formula("D.24", eta / 2 * (X + Y), lambda: on_axis("minor")[0], name="Xi_m", verdict="proved")
page.formula(
    "D.25",
    lam / 4 * exp(-lam * Abs(s)) * (1 + lam * Abs(s)),
    partial(sum_density, "minor"),
    integral=partial(defining, "minor"),
    name="density of X + Y",
    verdict="proved",
)
sum_distribution = Piecewise(
    ((4 - (2 + lam * z) * exp(-lam * z)) / 4, z > 0), ((2 - lam * z) * exp(lam * z) / 4, True)
)
page.formula(
    "D.26",
    sum_distribution,
    partial(distribution, "minor"),
    integral=lambda: Integral(sum_density("minor"), (s, -oo, z)),
    name="distribution function of X + Y",
    verdict="proved",
)
page.formula(
    "D.27",
    sum_distribution.subs(z, 2 * xi_m / eta),
    lambda: 1 - minor_tail(),
    name="1 - alpha",
    verdict="proved",
)
minor_equation = (1 + lam / eta * xi_m) * exp(-2 * lam / eta * xi_m)
page.formula("D.28", minor_equation, lambda: 2 * minor_tail(), name=2 * alpha, verdict="proved")

page.formula("D.29", eta * X - Z, lambda: on_axis("major")[0], name="Xi_M", verdict="proved")
page.formula(
    "D.30",
    Integral(
        lam / (2 * eta) * exp(-lam * Abs(s - t) / eta) * lam / 2 * exp(-lam * Abs(t)), (t, -oo, oo)
    ),
    lambda: density("eta*(A - B) - (C - D)", "exponential(lam)", s),
    name="density of Xi_M",
    assume=BELOW_ONE,
)
page.formula(
    "D.31",
    lam / (2 * (1 - eta**2)) * (exp(-lam * Abs(s)) - eta * exp(-lam / eta * Abs(s))),
    partial(sum_density, "major"),
    integral=partial(defining, "major"),
    name="density of Xi_M",
    assume=BELOW_ONE,
    verdict="proved",
)
page.formula(
    "D.32",
    Piecewise(
        (exp(lam * z) - eta**2 * exp(lam / eta * z), z < 0),
        (2 * (1 - eta**2) - exp(-lam * z) + eta**2 * exp(-lam / eta * z), True),
    )
    / (2 * (1 - eta**2)),
    partial(distribution, "major"),
    integral=lambda: Integral(sum_density("major"), (s, -oo, z)),
    name="distribution function of Xi_M",
    assume=BELOW_ONE,
    verdict="proved",
)
major_equation = exp(-lam * xi_M) - eta**2 * exp(-lam / eta * xi_M)


def major_level() -> sp.Expr:
    return 2 * (1 - eta**2) * tail("major").subs(z, xi_M)


page.formula(
    "D.33",
    major_equation,
    major_level,
    name=2 * alpha * (1 - eta**2),
    assume=BELOW_ONE,
    verdict="proved",
    note="At eta = 1 it reads 0 = 0. Its limit there is (D.28) with xi_m = xi_M/2.",
)
page.formula(
    "D.33/at-one",
    minor_equation.subs({eta: 1, xi_m: xi_M / 2}),
    lambda: sp.limit(2 * tail("major").subs(z, xi_M), eta, 1),
    name=2 * alpha,
    verdict="proved",
)
