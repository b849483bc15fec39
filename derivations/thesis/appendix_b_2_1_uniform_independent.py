"""Independent uniform parameters: the chance that -eta*Y < Z < eta*X, by quadrants of (X, Y)."""

from functools import cache, partial

import sympy as sp
from sympy import Integral

from crossfeed_sym import probability
from crossfeed_sym.claims import Section

from .two_species import ETA, EVALUATED, HALF, engine, eta, evaluated, near, triangular, x, y, z

page = Section(
    "thesis", "Vessman (2015), Appendix B.2.1", "Independent, uniform parameters", assume=ETA
)
page.omit("a definition", "B.16", "B.17", "B.18", "B.19", "B.21", "B.22", "B.23", "B.24")

SIGNS = {1: (1, 1), 2: (-1, 1), 3: (-1, -1), 4: (1, -1)}


def weight(k: int) -> sp.Expr:
    """f_X(x) f_Y(y) in quadrant k."""
    x_sign, y_sign = SIGNS[k]
    return near(triangular(x) * triangular(y), {x: x_sign * HALF, y: y_sign * HALF})


def quadrant(k: int) -> sp.Expr:
    """I_k. There is room for z only where y > -x, and f_Z changes form at z = 0."""
    negative, positive = (weight(k) * near(triangular(z), {z: side}) for side in (-HALF, HALF))
    if k == 1:
        square = (y, 0, 1), (x, 0, 1)
        return Integral(negative, (z, -eta * y, 0), *square) + Integral(
            positive, (z, 0, eta * x), *square
        )
    if k == 2:
        return Integral(negative, (z, -eta * y, eta * x), (y, -x, 1), (x, -1, 0))
    if k == 4:
        return Integral(positive, (z, -eta * y, eta * x), (y, -x, 0), (x, 0, 1))
    return sp.S.Zero


def term(k: int) -> sp.Expr:
    return sp.factor(evaluated(quadrant(k)))


@cache
def total() -> sp.Expr:
    return sp.factor(sum(map(term, SIGNS)))


def restricted(x_sign: int, y_sign: int) -> sp.Expr:
    """The chance of a quadrant and of coexistence, by the library's route."""
    conditions = ["eta*X > Z", "eta*Y > -Z", f"{x_sign}*X > 0", f"{y_sign}*Y > 0"]
    return probability(conditions, let="X, Y, Z ~ triangular(-1, 0, 1)").expression


page.formula("B.15", total, lambda: engine("uniform"), name="P", verdict="proved", note=EVALUATED)
page.formula(
    "B.20",
    lambda: sp.Add(*map(term, SIGNS), evaluate=False),
    lambda: engine("uniform"),
    name="P",
    verdict="proved",
    note="The four derived terms sum to what the library derives by its own route.",
)
for k, number, printed in (
    (1, "B.25", (1 - x) * (1 - y)),
    (2, "B.26", (1 + x) * (1 - y)),
    (3, "B.27", (1 + x) * (1 + y)),
    (4, "B.28", (1 - x) * (1 + y)),
):
    page.formula(number, printed, partial(weight, k), name=f"the weight in I_{k}", verdict="proved")

page.formula(
    "B.29",
    eta / 6 * (1 - eta / 4),
    partial(term, 1),
    integral=partial(quadrant, 1),
    name="I_1",
    verdict="proved",
)
page.formula(
    "B.30",
    Integral((1 + x) * (1 - y) * (1 + z), (z, -eta * y, eta * x), (y, -x, 1), (x, -1, 0)),
    lambda: restricted(*SIGNS[2]),
    name="I_2",
    verdict="proved",
)
page.formula(
    "B.31",
    eta / 30 * (1 - 3 * eta / 8),
    partial(term, 2),
    integral=partial(quadrant, 2),
    name="I_2",
    verdict="proved",
)
page.formula("B.32", 0, lambda: restricted(*SIGNS[3]), name="I_3", verdict="proved")

# The inner variable keeps the name y here, to tell it from the ytilde in the outer limit.
ytilde = sp.Symbol("ytilde")
page.formula(
    "B.33",
    Integral((1 + x) * (1 - y) * (1 + z), (z, -eta * y, eta * x), (y, 0, 1), (x, -ytilde, 0)),
    partial(term, 4),
    name="I_4",
    assume="0 < ytilde < 1",
    verdict="differs",
    note="The order of integration is reversed but the limits are not, so the outer limit holds the"
    " inner variable. The next sentence gives the right region, and (B.34) does not suffer.",
)
page.formula(
    "B.34",
    eta / 30 * (1 - 3 * eta / 8),
    partial(term, 4),
    integral=partial(quadrant, 4),
    name="I_4",
    verdict="proved",
)
page.formula("B.35", eta / 30 * (7 - 2 * eta), total, name="P", verdict="proved")
