"""Formulas that are not in these papers, each with its argument and a check by another route."""

from functools import cache, partial

import sympy as sp
from sympy import Piecewise, Rational, asin, pi

from crossfeed_sym import density, derive, eta
from crossfeed_sym.claims import Estimate, Found, Section

from ..thesis.triplets import LAWS, simulated

SOURCE, DOMAIN = "Not in these papers", "0 < eta <= 1"
TRIED = (Rational(2, 5), Rational(9, 10))  # One on each side of the break at 1/2.


@cache
def formula(law: str, event: str = "coexistence") -> sp.Expr:
    return derive(law, event=event).expression


def counted(law: str, event: str, at: sp.Rational) -> Estimate:
    run = simulated(law, "independent", event, None, eta=at)
    return Estimate.of(run.hits, run.samples)


def state(page: Section, name: str, stated: sp.Expr, law: str, event: str) -> None:
    """The formula against the library's derivation, and against simulation."""
    subject = f"P({event}), {law}"
    page.formula(name, stated, partial(formula, law, event), name=subject, verdict="proved")
    for at in TRIED:
        page.estimate(
            f"{name}/simulated-at-{float(at)}",
            stated.subs(eta, at),
            partial(counted, law, event, at),
            name=f"the same at eta = {at}",
        )


patterns = Section(
    "new",
    SOURCE,
    "Patterns of invasion among three species",
    assume=DOMAIN,
    about="Section 4.2.6 of the thesis deems such formulas impractical. Given the three first-order"
    " terms, the columns of the payoff matrix are independent, and who invades species j depends"
    " on column j alone. The chance of a pattern is then a product of three functions of the"
    " first-order terms. In the independent model each is piecewise a polynomial times an"
    " exponential, so the remaining integral is elementary.",
)


def polynomial(*coefficients: int) -> sp.Expr:
    """In eta, from the highest power down."""
    return sp.Poly(coefficients, eta).as_expr()


D = 3326400
two_above = polynomial(
    81189, -538154, 1140480, -443520, -221760, 332640, -166320, 43560, -5940, 330
)
one_above = polynomial(
    50109, -182807, 427680, -443520, 1995840, -1663200, 720720, -178200, 23760, -1320
)
UNIFORM = {
    "three-pairs": eta**2 * (74164 - 28453 * eta) / D,
    "two-pairs": Piecewise(
        (eta**2 * (475606 - 256731 * eta) / D, eta <= Rational(1, 2)),
        (two_above / (D * eta**6), True),
    ),
    "one-pair": Piecewise(
        (eta * polynomial(894909, -2463767, 2328480) / D, eta <= Rational(1, 2)),
        (one_above / (D * eta**6), True),
    ),
    "intransitive": eta**2 * (13977 - 4705 * eta) / D,
}
few = (eta + 1) * (eta + 4) * (eta + 6) * (2 * eta + 3)
more = few * (eta + 3) * (eta + 5)
most = more * (eta + 1) * (eta + 2) * (2 * eta + 1)
two = polynomial(8, 192, 1926, 10506, 33267, 59877, 55744, 20100)
one = polynomial(28, 672, 6813, 38436, 134217, 297423, 399599, 293226, 87480)
EXPONENTIAL = {
    "three-pairs": eta**2 * polynomial(2, 25, 83) / (27 * few),
    "two-pairs": eta**2 * two / (18 * most),
    "one-pair": eta * one / (36 * most),
    "intransitive": eta**2 * polynomial(2, 41, 313, 1039, 1110) / (108 * more),
}
for name, formulas in (("uniform", UNIFORM), ("exp", EXPONENTIAL)):
    for event, stated in formulas.items():
        state(patterns, f"{event}/{name}", stated, LAWS[name], event)

sixth = Section(
    "new",
    SOURCE,
    "One sixth at eta = 1",
    about="Let both orders have one continuous law. Two species coexist if -eta Y < Z < eta X,"
    " where X, Y and Z are independent, and each is the difference of two draws. At eta = 1 the"
    " variables -Y, Z and X have one continuous law, so their six orders are equally likely.",
)


def at_one(law: str) -> sp.Expr:
    return formula(law).subs(eta, 1)


for name, law in {**LAWS, "gamma": "gamma(2)", "normal": "normal"}.items():
    sixth.formula(
        f"one-sixth/{name}",
        Rational(1, 6),
        partial(at_one, law),
        name=f"P, {law}",
        verdict="proved",
    )
for name in ("cauchy", "lognormal"):
    count = partial(counted, name, "coexistence", sp.S.One)
    sixth.estimate(f"one-sixth/{name}", Rational(1, 6), count, name=f"P, {name}")
sixth.fact(
    "one-sixth/needs-continuity",
    True,
    lambda: Found(
        (coin := at_one("mixture(1/2, constant(0), 1/2, constant(1))")) < Rational(1, 6),
        f"a fair coin gives {coin}",
    ),
    name="a fair coin gives less",
)

small = Section(
    "new",
    SOURCE,
    "The law for small eta",
    about="The interval from -eta Y to eta X is short, so Z falls in it with a chance close to"
    " f_Z(0) eta max(X + Y, 0). By symmetry, P is asymptotic to eta f_Z(0) E|X - Y| / 2. Both"
    " factors must be finite, which excludes the Cauchy law and gamma(1/2).",
)
w = sp.Symbol("w")


def predicted_slope(law: str) -> sp.Expr:
    """f_Z(0) E|X - Y| / 2, from the densities of the differences."""
    let = f"A, B, C, D ~ {law}"
    at_zero = density("A - B", let=f"A, B ~ {law}", at=0)
    spread = density("A - B - C + D", let=let, at="w")
    return at_zero * sp.Integral(w * spread, (w, 0, sp.oo))


def slope(law: str) -> sp.Expr:
    return sp.limit(formula(law) / eta, eta, 0)


for name, law in {**LAWS, "gamma": "gamma(2)", "beta": "beta(2, 2)"}.items():
    small.formula(
        f"small-eta/{name}",
        partial(predicted_slope, law),
        partial(slope, law),
        name=f"the limit of P / eta, {law}",
    )

gauss = Section(
    "new",
    SOURCE,
    "The normal law",
    assume=DOMAIN,
    about="The two margins are jointly normal with correlation -1/(1 + eta^2), and Sheppard's"
    " formula gives the chance that both are positive. With three species, the rest point is"
    " orthogonal to two differences of independent normal rows. Its direction is that of a normal"
    " vector with the inverse covariance, whose correlations are -1/(2 + eta^2). It is interior"
    " in two of the eight orthants.",
)
quarter = Rational(1, 4)
state(
    gauss,
    "normal/coexistence",
    quarter - asin(1 / (1 + eta**2)) / (2 * pi),
    "normal",
    "coexistence",
)
state(
    gauss, "normal/interior", quarter - 3 * asin(1 / (2 + eta**2)) / (2 * pi), "normal", "interior"
)
