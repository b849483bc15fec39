"""Two species under the Cauchy law, in the independent model."""

import sympy as sp
from sympy import Rational, atan, log, oo, pi, polylog

from crossfeed_sym import derive, eta
from crossfeed_sym.claims import Section

z = sp.Symbol("z")
P = Rational(1, 6) - polylog(2, (1 - eta) / (1 + eta)) / pi**2
# For the gap z, in units of the scale of a difference: its density, and both chances to invade.
INTEGRAND = 2 / (pi * (1 + z**2)) * (Rational(1, 4) - (atan(z / eta) / pi) ** 2)

page = Section(
    "new",
    "Not in these papers",
    "The Cauchy law",
    assume="0 < eta < 1",
    about="A difference of two Cauchy draws is Cauchy, with twice the scale. Across a gap z the two"
    " species invade with the chances 1/2 - atan(z/eta)/pi and 1/2 + atan(z/eta)/pi. Differentiated"
    " in eta, the integral of their product is elementary. Integrating that slope from eta = 1,"
    " where P is 1/6, gives the dilogarithm.",
)
page.formula(
    "cauchy/slope",
    2 * log((1 + eta) / (2 * eta)) / (pi**2 * (1 - eta**2)),
    lambda: sp.expand_func(P.diff(eta)),
    integral=lambda: sp.Integral(INTEGRAND.diff(eta), (z, 0, oo)),
    name="the slope of P",
)
page.formula("cauchy", P, lambda: derive("cauchy").expression, name="P(coexistence), Cauchy")
