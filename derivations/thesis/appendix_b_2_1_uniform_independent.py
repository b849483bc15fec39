"""Independent uniform parameters: the chance that -eta*Y < Z < eta*X, by quadrants of (X, Y)."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, Integral, Lambda, Max

from crossfeed_sym import probability
from crossfeed_sym.claims import Section

from .findings import REVERSED_LIMITS
from .integration import carried_out, evaluated, in_turn
from .two_species import (
    ETA,
    I_1,
    I_2,
    I_3,
    I_4,
    INDICATOR,
    Ical,
    coexistence,
    engine,
    eta,
    f_X,
    f_Y,
    f_Z,
    x,
    y,
    z,
)

QUADRANTS = {  # (B.16) to (B.19), as the ranges of y and x.
    1: ((y, 0, 1), (x, 0, 1)),
    2: ((y, 0, 1), (x, -1, 0)),
    3: ((y, -1, 0), (x, -1, 0)),
    4: ((y, -1, 0), (x, 0, 1)),
}
between = Ical(eta * x - z) * Ical(eta * y + z)
integrand = f_X(x) * f_Y(y) * f_Z(z) * between
TERMS = {k: Integral(integrand, (z, -1, 1), *ranges) for k, ranges in QUADRANTS.items()}
NOTATION = INDICATOR | dict.fromkeys((f_X, f_Y, f_Z), Lambda(z, Max(0, 1 - Abs(z))))  # (B.6)

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.2.1",
    "Independent, uniform parameters",
    assume=ETA,
    notation=NOTATION | dict(zip((I_1, I_2, I_3, I_4), TERMS.values(), strict=True)),
    about="`X`, `Y` and `Z` have the triangular density (B.6), and `Ical(u)` is 1 if `u > 0` and"
    " otherwise 0. Each printed integral is done exactly, and held against the probability that the"
    " library derives by its own route.",
)
page.omit("a definition", "B.16", "B.17", "B.18", "B.19", "B.21", "B.22", "B.23", "B.24")
uniform = partial(engine, "uniform")


@cache
def term(k: int) -> sp.Expr:
    """The chance of a quadrant and of coexistence, by the library's route."""
    sides = [f"{low + high}*{variable.name.upper()} > 0" for variable, low, high in QUADRANTS[k]]
    conditions = ["eta*X > Z", "eta*Y > -Z", *sides]
    return probability(conditions, let="X, Y, Z ~ triangular(-1, 0, 1)").expression


def state_term(number: str, k: int, printed: sp.Expr, lead: str) -> None:
    name = f"I_{k}"
    derive = partial(term, k)
    page.formula(
        number, printed, derive, lead=lead, name=name, evaluate=carried_out, verdict="proved"
    )


def state_value(number: str, k: int, printed: sp.Expr, integral: sp.Expr, lead: str) -> None:
    name = f"I_{k}"
    derive = partial(term, k)
    page.formula(number, printed, derive, lead=lead, name=name, integral=integral, verdict="proved")


page.formula(
    "B.15",
    Integral(integrand, (z, -1, 1), (y, -1, 1), (x, -1, 1)),
    uniform,
    lead="The two species coexist with the probability",
    name="P",
    evaluate=carried_out,
    verdict="proved",
)
page.formula(
    "B.20",
    I_1 + I_2 + I_3 + I_4,
    uniform,
    lead="Split it by the four quadrants of `(x, y)`:",
    name="P",
    evaluate=carried_out,
    verdict="proved",
)
for k, number, weight in (
    (1, "B.25", (1 - x) * (1 - y)),
    (2, "B.26", (1 + x) * (1 - y)),
    (3, "B.27", (1 + x) * (1 + y)),
    (4, "B.28", (1 - x) * (1 + y)),
):
    printed = Integral(weight * f_Z(z) * between, (z, -1, 1), *QUADRANTS[k])
    state_term(number, k, printed, "In each, `f_X` and `f_Y` are linear:" * (k == 1))
page.criterion(
    "B.28/region",
    -y < x,
    lambda: coexistence().subs(z, eta * (x - y) / 2),  # The middle of the range of z.
    lead="The indicators ask for `-eta y < z < eta x`, and there is room for that only where",
    verdict="proved",
)

# The first quadrant.
negative, positive = (1 + z, (z, -eta * y, 0)), (1 - z, (z, 0, eta * x))
first = sp.Add(
    *(Integral((1 - x) * (1 - y) * f, r, *QUADRANTS[1]) for f, r in (negative, positive))
)
state_term(
    "B.29/region", 1, first, "That is all of the first quadrant. Cut `z` at 0, the kink of `f_Z`:"
)
over_z = Integral(*negative) + Integral(*positive)
in_turn(page, "B.29", over_z, (1 - y, (y, 0, 1)), (1 - x, (x, 0, 1)))
state_value("B.29", 1, eta / 6 * (1 - eta / 4), first, "That is,")

# The second.
window = (z, -eta * y, eta * x)
second = Integral((1 + x) * (1 - y) * (1 + z), window, (y, -x, 1), (x, -1, 0))
state_term("B.30", 2, second, "In the second quadrant `y` starts at `-x`, and `z` is negative:")
in_turn(page, "B.31", Integral(1 + z, window), (1 - y, (y, -x, 1)), (1 + x, (x, -1, 0)))
state_value("B.31", 2, eta / 30 * (1 - 3 * eta / 8), second, "That is,")

# The third and the fourth.
state_term("B.32", 3, sp.S.Zero, "No point of the third quadrant has `-y < x`, so")
fourth = Integral((1 - x) * (1 + y) * (1 - z), window, (y, -x, 0), (x, 0, 1))
state_term("B.33/region", 4, fourth, "In the fourth, `z` is positive:")
u, v, w = sp.symbols("xtilde ytilde ztilde", real=True)
mirrored = (1 + u) * (1 - v) * (1 + w)
state_term(
    "B.33/substitution",
    4,
    -Integral(mirrored, (w, eta * u, -eta * v), (u, -v, 0), (v, 0, 1)),
    "Substitute `xtilde = y`, `ytilde = x` and `ztilde = -z`:",
)
page.formula(
    "B.33",
    Integral(mirrored, (w, -eta * v, eta * u), (v, 0, 1), (u, -v, 0)),
    lambda: second.xreplace({x: u, y: v, z: w}),
    lead="Reversing the order of integration gives (B.30) again.",
    name="I_4",
    assume="0 < ytilde < 1",
    evaluate=evaluated,
    verdict="differs",
    finding=REVERSED_LIMITS,
)
state_value("B.34", 4, eta / 30 * (1 - 3 * eta / 8), fourth, "So `I_4 = I_2`:")
page.formula(
    "B.35",
    eta / 30 * (7 - 2 * eta),
    lambda: sp.factor(sum(map(term, QUADRANTS))),
    lead="The four terms add up to",
    name="P",
    verdict="proved",
)
