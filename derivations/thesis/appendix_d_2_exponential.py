"""The laws along the ellipse's axes for exponential parameters, and their quantile equations."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, Integral, Piecewise, exp, oo

from crossfeed_sym import ellipse
from crossfeed_sym.claims import Section

from .appendix_d_1_axes import on_axis
from .integration import by_cases_in, cut, evaluated, state_antiderivative
from .two_species import ETA, X, Y, Z, density, eta, f_X, f_Z, lam, s, t, z

page = Section("thesis", "Vessman (2015), Appendix D.2", "Quantiles on the axes", assume=ETA)
page.omit("a definition", "D.23")
alpha, xi_m, xi_M = sp.symbols("alpha xi_m xi_M", positive=True)
F = sp.Function("F")
LAPLACE = sp.Lambda(z, lam / 2 * exp(-lam * Abs(z)))  # (B.14)
BELOW_ONE = "eta < 1"


def defining(axis: str) -> Integral:
    """The density at s of X + Y on the minor axis, and of eta*X - Z on the major one."""
    scale = 1 if axis == "minor" else eta
    return Integral(LAPLACE((s - t) / scale) / scale * LAPLACE(t), (t, -oo, oo))


@cache
def pieces(axis: str) -> list[Integral]:
    """For s > 0 the integrand changes form at t = 0 and at t = s."""
    return cut(defining(axis), {s: 1})


@cache
def positive_side(axis: str) -> sp.Expr:
    return evaluated(sp.Add(*pieces(axis)))


def sum_density(axis: str) -> sp.Expr:
    return positive_side(axis).subs(s, Abs(s))


@cache
def tail(axis: str) -> sp.Expr:
    """The chance that X + Y, or eta*X - Z, exceeds z > 0."""
    return evaluated(Integral(positive_side(axis), (s, z, oo)))


def distribution(axis: str) -> sp.Expr:
    return Piecewise((tail(axis).subs(z, -z), z < 0), (1 - tail(axis), True))


def minor_tail() -> sp.Expr:
    """The chance that Xi_m exceeds xi_m."""
    return tail("minor").subs(z, sp.solve(on_axis("minor")[0].subs(X, z - Y) - xi_m, z)[0])


def beyond(axis: str, end: sp.Expr) -> Integral:
    """The mass that a quantile leaves outside, as the integral of the density."""
    return Integral(sum_density(axis), (s, end, oo))


def integrand(axis: str, k: int) -> sp.Expr:
    return pieces(axis)[k].function


def state_pieces(number: str, axis: str, domain: list[str]) -> None:
    for k, (place, lead) in enumerate(
        (
            ("left", "For `s > 0` the convolution has kinks at `t = 0` and `t = s`. Before them,"),
            ("middle", "between them,"),
            ("right", "and beyond them,"),
        )
    ):
        state_antiderivative(
            page, f"{number}/{place}", partial(integrand, axis, k), t, lead, domain
        )


# The minor axis.
page.formula(
    "D.24",
    eta / 2 * (X + Y),
    lambda: on_axis("minor")[0],
    lead="For exponential uptakes, each axis ends where the chance of passing it is `alpha`. On the"
    " minor axis the coordinate is a multiple of `X + Y`:",
    name="Xi_m",
    verdict="proved",
)
state_pieces("D.25", "minor", [])
page.formula(
    "D.25",
    lam / 4 * exp(-lam * Abs(s)) * (1 + lam * Abs(s)),
    partial(sum_density, "minor"),
    integral=partial(defining, "minor"),
    lead="Take each between its ends, and add. The density of `X + Y` is even:",
    name=sp.Function("f")(s),
    verdict="proved",
)
state_antiderivative(
    page, "D.26/antiderivative", partial(positive_side, "minor"), s, "For `s > 0`,"
)
sum_distribution = Piecewise(
    ((4 - (2 + lam * z) * exp(-lam * z)) / 4, z > 0), ((2 - lam * z) * exp(lam * z) / 4, True)
)
page.formula(
    "D.26",
    sum_distribution,
    partial(distribution, "minor"),
    integral=lambda: Integral(sum_density("minor"), (s, -oo, z)),
    lead="That is minus the tail. By symmetry the distribution function is",
    name=F(z),
    verdict="proved",
)
page.formula(
    "D.27",
    F(2 * xi_m / eta),
    lambda: 1 - minor_tail(),
    integral=lambda: 1 - beyond("minor", 2 * xi_m / eta),
    lead="By (D.24) the quantile `xi_m` solves",
    name=1 - alpha,
    notation={F: sp.Lambda(z, sum_distribution)},
    verdict="proved",
)
minor_equation = (1 + lam / eta * xi_m) * exp(-2 * lam / eta * xi_m)
page.formula(
    "D.28",
    minor_equation,
    lambda: 2 * minor_tail(),
    integral=lambda: 2 * beyond("minor", 2 * xi_m / eta),
    lead="that is,",
    name=2 * alpha,
    verdict="proved",
)

# The major axis.
page.formula(
    "D.29",
    eta * X - Z,
    lambda: on_axis("major")[0],
    lead="On the major axis the coordinate is",
    name="Xi_M",
    verdict="proved",
)
page.formula(
    "D.30",
    Integral(f_X((s - t) / eta) / eta * f_Z(t), (t, -oo, oo)),
    lambda: density("eta*(A - B) - (C - D)", "exponential(lam)", s),
    lead="`-Z` has the law of `Z`, so the density is the convolution",
    name=sp.Function("g")(s),
    notation=dict.fromkeys((f_X, f_Z), LAPLACE),
    assume=BELOW_ONE,
    evaluate=partial(by_cases_in, s),
    verdict="proved",
)
state_pieces("D.31", "major", [BELOW_ONE])
page.formula(
    "D.31",
    lam / (2 * (1 - eta**2)) * (exp(-lam * Abs(s)) - eta * exp(-lam / eta * Abs(s))),
    partial(sum_density, "major"),
    integral=partial(defining, "major"),
    lead="Take each between its ends, and add. This density is even too:",
    name=sp.Function("g")(s),
    assume=BELOW_ONE,
    verdict="proved",
)
state_antiderivative(
    page, "D.32/antiderivative", partial(positive_side, "major"), s, "For `s > 0`,", [BELOW_ONE]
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
    lead="So the distribution function is",
    name=sp.Function("G")(z),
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
    integral=lambda: 2 * (1 - eta**2) * beyond("major", xi_M),
    lead="and `G(xi_M) = 1 - alpha` becomes",
    name=2 * alpha * (1 - eta**2),
    assume=BELOW_ONE,
    verdict="proved",
)
page.formula(
    "D.33/at-one",
    minor_equation.subs({eta: 1, xi_m: xi_M / 2}),
    lambda: sp.limit(2 * tail("major").subs(z, xi_M), eta, 1),
    integral=lambda: 2 * beyond("minor", xi_M),
    lead="At `eta = 1` that reads `0 = 0`. Its limit there is (D.28) with `xi_m = xi_M/2`:",
    name=2 * alpha,
    ours=True,
    verdict="proved",
)


def left_outside(axis: str) -> Integral:
    """The mass beyond the quantile that the library finds for the thesis's figure."""
    at = {eta: sp.Rational(25, 28), lam: 2}
    found = ellipse("exponential(2)", eta=at[eta], alpha="1/1000", digits=60)
    end = 2 * sp.Rational(found.xi_minor) / eta if axis == "minor" else sp.Rational(found.xi_major)
    return beyond(axis, end).subs(at)


for number, axis in (("D.28/quantile", "minor"), ("D.33/quantile", "major")):
    page.decimal(
        number,
        f"{1:.49f}e-3",
        partial(left_outside, axis),
        lead=f"The mass past the {axis} quantile, at `lam = 2`, `eta = 25/28`, `alpha = 0.001`:",
        name="the mass beyond it",
        ours=True,
    )
