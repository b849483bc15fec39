"""The difference of two uniform variables is triangular, and of two exponential ones Laplace."""

import sympy as sp
from sympy import Integral, Piecewise, exp, oo

from crossfeed_sym.claims import Section

from .two_species import E_a, E_b, density, evaluated, indicator, lam, laplace, s, t, triangular, z

page = Section("thesis", "Vessman (2015), Appendix B.1", "The laws of differences")
page.omit("a definition", "B.2", "B.8")
page.omit("a definition, of the opposite sign to (B.36) but with the same law", "B.7")


def uniform(at: sp.Expr) -> sp.Expr:
    return indicator((at >= 0) & (at <= 1))


def exponential(at: sp.Expr) -> sp.Expr:
    return lam * exp(-lam * at) * indicator(at >= 0)


page.formula(
    "B.1",
    Integral(uniform(z - t) * uniform(t), (t, -oo, oo)),
    lambda: density("A + B", "uniform", z),
    name="density of X + Y",
    verdict="proved",
    note="The general rule, here for two uniform variables.",
)

# B.1.1: each line is the density of Z, which the library derives by its own route.
overlap = Piecewise(
    (0, (z < -1) | (z > 1)), (Integral(1, (s, 0, z + 1)), z < 0), (Integral(1, (s, z, 1)), True)
)
triangle = Piecewise((0, (z < -1) | (z > 1)), (1 + z, z < 0), (1 - z, True))
convolution = Integral(uniform(z - t), (t, -1, 0))
page.formula("B.3", convolution, lambda: triangular(z), name="f_Z", verdict="proved")
page.formula(
    "B.4", Integral(uniform(s), (s, z, z + 1)), lambda: triangular(z), name="f_Z", verdict="proved"
)
page.formula("B.5", overlap, lambda: triangular(z), name="f_Z", verdict="proved")
page.formula(
    "B.6", triangle, lambda: triangular(z), integral=convolution, name="f_Z", verdict="proved"
)

# B.1.2
page.formula(
    "B.9",
    E_a - E_a,
    lambda: E_a - E_b,
    name="Z",
    verdict="differs",
    note="The second index should be beta, as in (B.38). The slip may be the transcription's, and"
    " nothing inherits it.",
)
page.formula(
    "B.10",
    Piecewise((lam * exp(lam * t), t <= 0), (0, True)),
    lambda: density("-A", "exponential(lam)", t),
    name="density of the negative",
    assume="t != 0",
    verdict="proved",
)
convolved = lam * Integral(exponential(z - t) * exp(lam * t), (t, -oo, 0))
page.formula("B.11", convolved, lambda: laplace(z), name="f_Z", verdict="proved")

integrand = lam**2 * exp(-lam * (z - t)) * exp(lam * t)
above, below = Integral(integrand, (t, -oo, 0)), Integral(integrand, (t, -oo, z))
page.formula(
    "B.12",
    lam / 2 * exp(-lam * z),
    lambda: evaluated(above),
    integral=above,
    name="f_Z",
    assume="z > 0",
    verdict="proved",
)
page.formula(
    "B.13",
    lam / 2 * exp(lam * z),
    lambda: evaluated(below),
    integral=below,
    name="f_Z",
    assume="z < 0",
    verdict="proved",
)
two_sided = lam / 2 * exp(-lam * sp.Abs(z))
page.formula(
    "B.14", two_sided, lambda: laplace(z), integral=convolved, name="f_Z", verdict="proved"
)
