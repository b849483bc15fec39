"""The difference of two uniform variables is triangular, and of two exponential ones Laplace."""

from functools import partial

import sympy as sp
from sympy import Abs, Heaviside, Integral, Lambda, Piecewise, exp, oo

from crossfeed_sym.claims import Section

from .findings import SECOND_INDEX
from .integration import by_cases_in, evaluated, state_antiderivative
from .two_species import (
    DIFFERENCES,
    E_a,
    E_b,
    Z,
    density,
    f_X,
    f_Y,
    lam,
    laplace,
    s,
    t,
    triangular,
    z,
)

f = sp.Function("f")
UNIFORM = Lambda(t, Heaviside(t) * Heaviside(1 - t))
EXPONENTIAL = Lambda(t, lam * exp(-lam * t) * Heaviside(t))
for_each_z = partial(by_cases_in, z)

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.1",
    "The laws of differences",
    about="`f` is the density of one uptake. Each line is held against the density that the library"
    " derives by its own route.",
)
page.omit("a definition", "B.2", "B.8")
page.omit("a definition, of the opposite sign to (B.36) but with the same law", "B.7")

page.formula(
    "B.1",
    Integral(f_X(z - t) * f_Y(t), (t, -oo, oo)),
    lambda: density("A + B", "uniform", z),
    lead="The density of a sum `X + Y` is a convolution:",
    name="density of a sum",
    notation={f_X: UNIFORM, f_Y: UNIFORM},
    evaluate=for_each_z,
    verdict="proved",
    note="It is checked for two uniform variables.",
)

# B.1.1: uniform uptakes.
convolution = Integral(f(z - t), (t, -1, 0))
for number, printed, lead in (
    ("B.3", convolution, "Minus a uniform variable has the density 1 from `-1` to 0, so"),
    ("B.4", Integral(f(s), (s, z, z + 1)), "Substitute `s = z - t`:"),
):
    page.formula(
        number,
        printed,
        lambda: triangular(z),
        lead=lead,
        name="f_Z",
        notation={f: UNIFORM},
        evaluate=for_each_z,
        verdict="proved",
    )
outside = (z < -1) | (z > 1)
page.formula(
    "B.5",
    Piecewise((0, outside), (Integral(1, (s, 0, z + 1)), z < 0), (Integral(1, (s, z, 1)), True)),
    lambda: triangular(z),
    lead="The range meets the support `0 < s < 1` in one of two ways,",
    name="f_Z",
    verdict="proved",
)
page.formula(
    "B.6",
    Piecewise((0, outside), (1 + z, z < 0), (1 - z, True)),
    lambda: triangular(z),
    integral=convolution.replace(f, UNIFORM),
    lead="which gives the triangle",
    name="f_Z",
    verdict="proved",
)

# B.1.2: exponential uptakes.
page.formula(
    "B.9",
    sp.Add(E_a, -E_a, evaluate=False),
    lambda: sp.solve(DIFFERENCES[E_a] - E_a, Z)[0],
    lead="For exponential uptakes, take the same difference.",
    name="Z",
    assume=[E_a > 0, E_b > 0],
    evaluate=sp.expand,
    verdict="differs",
    finding=SECOND_INDEX,
)
page.formula(
    "B.10",
    Piecewise((lam * exp(lam * t), t <= 0), (0, True)),
    lambda: density("-A", "exponential(lam)", t),
    lead="Minus an exponential variable has the density",
    name="density of the negative",
    assume="t != 0",
    verdict="proved",
)
convolved = lam * Integral(f(z - t) * exp(lam * t), (t, -oo, 0))
page.formula(
    "B.11",
    convolved,
    lambda: laplace(z),
    lead="so that",
    name="f_Z",
    notation={f: EXPONENTIAL},
    evaluate=for_each_z,
    verdict="proved",
)
integrand = lam**2 * exp(-lam * (z - t)) * exp(lam * t)
lead = "The integrand vanishes unless `t < z`. There it has the antiderivative"
state_antiderivative(page, "B.12/antiderivative", lambda: integrand, t, lead)
for number, end, printed, side in (
    ("B.12", 0, lam / 2 * exp(-lam * z), "z > 0"),
    ("B.13", z, lam / 2 * exp(lam * z), "z < 0"),
):
    defining = Integral(integrand, (t, -oo, end))
    page.formula(
        number,
        printed,
        partial(evaluated, defining),
        integral=defining,
        lead=f"If `{side}`, the range ends at `t = {end}`:",
        name="f_Z",
        assume=side,
        verdict="proved",
    )
page.formula(
    "B.14",
    lam / 2 * exp(-lam * Abs(z)),
    lambda: laplace(z),
    integral=convolved.replace(f, EXPONENTIAL),
    lead="Together they are the Laplace density,",
    name="f_Z",
    verdict="proved",
)
