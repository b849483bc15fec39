"""Independent exponential parameters: first the integral over z, then the quadrants of (X, Y)."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, Integral, Piecewise, exp, oo

from crossfeed_sym import probability
from crossfeed_sym.claims import Section

from .findings import SPURIOUS_RATE, WHOLE_QUADRANT
from .integration import carried_out, evaluated, in_turn, near
from .two_species import ETA, INDICATOR, Ical, engine, eta, lam, laplace, x, y, z

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.2.2",
    "Independent, exponential parameters",
    assume=ETA,
    notation=INDICATOR,
)

for number, at in (("B.36", x), ("B.37", y), ("B.38", z)):
    page.formula(
        number,
        lam / 2 * exp(-lam * Abs(at)),
        partial(laplace, at),
        lead="The three differences have the Laplace density (B.14):" * (at == x),
        name=f"f_{at.name.upper()}",
        verdict="proved",
    )
joint = lam / 2 * exp(-lam * Abs(x)) * lam / 2 * exp(-lam * Abs(y)) * lam / 2 * exp(-lam * Abs(z))
page.formula(
    "B.39",
    joint,
    lambda: laplace(x) * laplace(y) * laplace(z),
    lead="They are independent, so their joint density is",
    name="the joint density",
    verdict="proved",
)
page.formula(
    "B.40",
    Integral(joint * Ical(eta * x - z) * Ical(eta * y + z), *((v, -oo, oo) for v in (z, y, x))),
    partial(engine, "exponential(lam)"),
    lead="and the two species coexist with the probability",
    name="P",
    evaluate=carried_out,
    verdict="proved",
)

# The part of each quadrant in which -y < x, so that there is room for z, and a point of it.
REGIONS = {1: ((y, 0, oo), (x, 0, oo)), 2: ((y, -x, oo), (x, -oo, 0)), 4: ((y, -x, 0), (x, 0, oo))}
INSIDE = {1: {x: 1, y: 1}, 2: {x: -1, y: 2}, 4: {x: 2, y: -1}}
CASES = [(-y < 0) & (x > 0), (-y < x) & (x < 0), (x < 0) & (-y > 0), (-y > 0) & (-y < x)]


@cache
def inner(k: int) -> sp.Expr:
    """I_z in quadrant k: the chance that -eta*y < Z < eta*x."""
    return carried_out(Integral(laplace(z), (z, -eta * y, eta * x)), INSIDE[k])


def by_cases(*values: sp.Expr) -> sp.Expr:
    return Piecewise(*zip(values, CASES, strict=True))


def I_z() -> sp.Expr:
    return by_cases(inner(1), inner(2), sp.S.Zero, inner(4))


def quadrant(k: int) -> sp.Expr:
    weighted = near(laplace(x) * laplace(y), INSIDE[k]) * sp.factor_terms(inner(k), clear=True)
    constant, rest = weighted.as_independent(x, y, as_Add=False)
    return constant * Integral(rest, *REGIONS[k])


def term(k: int) -> sp.Expr:
    return evaluated(quadrant(k))


@cache
def third() -> sp.Expr:
    conditions = ["eta*X > Z", "eta*Y > -Z", "X < 0", "Y < 0"]
    return probability(conditions, let="X, Y, Z ~ laplace").expression


window = (z, -eta * y, eta * x)
page.formula(
    "B.41",
    lam / 2 * Integral(exp(-lam * Abs(z)), window),
    I_z,
    lead="The indicators are the limits of the innermost integral,",
    name="I_z",
    assume="-y < x",
    verdict="proved",
)
rising, falling = exp(lam * z), exp(-lam * z)
both = Integral(rising, (z, -eta * y, 0)) + Integral(falling, (z, 0, eta * x))
COVERED = (x * y > 0) | (-y < x)
page.formula(
    "B.42",
    lam / 2 * by_cases(both, Integral(rising, window), 0, Integral(falling, window)),
    I_z,
    lead="The sign of `z` depends on the quadrant of `(x, y)`:",
    name="I_z",
    assume=COVERED,
    evaluate=lambda side: side.replace(lambda part: isinstance(part, Integral), evaluated),
    verdict="proved",
    note="In the rest of the second and fourth quadrants `I_z` is 0.",
)
first = 2 - exp(-lam * eta * y) - exp(-lam * eta * x)
second = exp(lam * eta * x) - exp(-lam * eta * y)
fourth = exp(lam * eta * y) - exp(-lam * eta * x)
page.formula(
    "B.43",
    by_cases(first, second, 0, fourth) / 2,
    I_z,
    lead="Each is the integral of an exponential:",
    name="I_z",
    assume=COVERED,
    verdict="proved",
)


def state_integral(number: str, k: int, printed: sp.Expr, lead: str) -> None:
    page.formula(
        number,
        lam**2 / 8 * printed,
        partial(quadrant, k),
        lead=lead,
        name=f"I_{k}",
        evaluate=evaluated,
        verdict="proved" if k == 1 else "differs",
        finding=None if k == 1 else WHOLE_QUADRANT,
    )


def state_value(number: str, k: int, printed: sp.Expr, lead: str) -> None:
    page.formula(
        number,
        printed,
        partial(term, k),
        integral=partial(quadrant, k),
        lead=lead,
        name=f"I_{k}",
        holds_if="lam = 2",
        verdict="differs",
        finding=SPURIOUS_RATE,
    )


state_integral(
    "B.44",
    1,
    Integral(exp(-lam * x) * exp(-lam * y) * first, (y, 0, oo), (x, 0, oo)),
    "Weight `I_z` by `f_X f_Y`. The first quadrant gives",
)
state_integral(
    "B.45",
    2,
    Integral(exp(lam * x) * exp(-lam * y) * second, (y, 0, oo), (x, -oo, 0)),
    "In the second, only `y > -x` counts.",
)
page.formula("B.46", 0, third, lead="The third has no room for `z`:", name="I_3", verdict="proved")
state_integral(
    "B.47",
    4,
    Integral(exp(-lam * x) * exp(lam * y) * fourth, (y, -oo, 0), (x, 0, oo)),
    "In the fourth, too, only `y > -x` counts.",
)

over_y = Integral(exp(-lam * y) * first, (y, 0, oo))
in_turn(page, "B.48", over_y, (lam**2 / 8 * exp(-lam * x), (x, 0, oo)), lead="Now do `I_1`.")
state_value("B.48", 1, eta / (2 * lam * (1 + eta)), "The rate has cancelled.")

over_y = Integral(exp(-lam * y) * second, (y, -x, oo))
in_turn(page, "B.49", over_y, (lam**2 / 8 * exp(lam * x), (x, -oo, 0)), lead="Now do `I_2`.")
state_value("B.49", 2, eta / (4 * lam * (2 + eta) * (1 + eta)), "It has cancelled again.")

page.formula("B.50", 0, third, lead="As before,", name="I_3", verdict="proved")
state_value(
    "B.51",
    4,
    eta / (4 * lam * (2 + eta) * (1 + eta)),
    "Exchanging `x` and `y` turns `I_4` into `I_2`.",
)
page.formula(
    "B.52",
    eta * (3 + eta) / (2 * lam * (2 + eta) * (1 + eta)),
    lambda: sp.factor(sum(map(term, REGIONS))),
    lead="Add the four terms.",
    name="P",
    holds_if="lam = 2",
    verdict="differs",
    finding=SPURIOUS_RATE,
)
