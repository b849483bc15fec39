"""Independent exponential parameters: first the integral over z, then the quadrants of (X, Y)."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, Integral, Piecewise, exp, oo

from crossfeed_sym import probability
from crossfeed_sym.claims import Section

from .two_species import ETA, EVALUATED, engine, eta, evaluated, lam, laplace, near, x, y, z

page = Section(
    "thesis", "Vessman (2015), Appendix B.2.2", "Independent, exponential parameters", assume=ETA
)

for number, at in (("B.36", x), ("B.37", y), ("B.38", z)):
    page.formula(
        number,
        lam / 2 * exp(-lam * Abs(at)),
        partial(laplace, at),
        name=f"f_{at.name.upper()}",
        verdict="proved",
    )
page.formula(
    "B.39",
    lam / 2 * exp(-lam * Abs(x)) * lam / 2 * exp(-lam * Abs(y)) * lam / 2 * exp(-lam * Abs(z)),
    lambda: laplace(x) * laplace(y) * laplace(z),
    name="the joint density",
    verdict="proved",
)

# The part of each quadrant in which -y < x, so that there is room for z, and a point of it.
REGIONS = {1: ((y, 0, oo), (x, 0, oo)), 2: ((y, -x, oo), (x, -oo, 0)), 4: ((y, -x, 0), (x, 0, oo))}
INSIDE = {1: {x: 1, y: 1}, 2: {x: -1, y: 2}, 4: {x: 2, y: -1}}
CASES = {
    1: (-y < 0) & (x > 0),
    2: (-y < x) & (x < 0),
    3: (x < 0) & (-y > 0),
    4: (-y > 0) & (-y < x),
}


@cache
def inner(k: int) -> sp.Expr:
    """I_z in quadrant k: the chance that -eta*y < Z < eta*x."""
    negative, positive = (near(laplace(z), {z: side}) for side in (-1, 1))
    if k == 1:
        return evaluated(Integral(negative, (z, -eta * y, 0)) + Integral(positive, (z, 0, eta * x)))
    return evaluated(Integral(negative if k == 2 else positive, (z, -eta * y, eta * x)))


def by_cases(*values: sp.Expr) -> sp.Expr:
    return Piecewise(*zip(values, CASES.values(), strict=True))


def I_z() -> sp.Expr:
    return by_cases(inner(1), inner(2), sp.S.Zero, inner(4))


def quadrant(k: int) -> sp.Expr:
    return Integral(near(laplace(x) * laplace(y), INSIDE[k]) * inner(k), *REGIONS[k])


def term(k: int) -> sp.Expr:
    return evaluated(quadrant(k))


@cache
def total() -> sp.Expr:
    return sp.factor(sum(map(term, REGIONS)))


@cache
def third() -> sp.Expr:
    conditions = ["eta*X > Z", "eta*Y > -Z", "X < 0", "Y < 0"]
    return probability(conditions, let="X, Y, Z ~ laplace").expression


page.formula(
    "B.40", total, lambda: engine("exponential(lam)"), name="P", verdict="proved", note=EVALUATED
)
defining = lam / 2 * Integral(exp(-lam * Abs(z)), (z, -eta * y, eta * x))
page.formula("B.41", defining, I_z, name="I_z", verdict="proved", assume="-y < x")

rising, falling = exp(lam * z), exp(-lam * z)
COVERED = [sp.Or(*CASES.values())]
page.formula(
    "B.42",
    lam
    / 2
    * by_cases(
        Integral(rising, (z, -eta * y, 0)) + Integral(falling, (z, 0, eta * x)),
        Integral(rising, (z, -eta * y, eta * x)),
        0,
        Integral(falling, (z, -eta * y, eta * x)),
    ),
    I_z,
    name="I_z",
    verdict="proved",
    assume=COVERED,
    note="The cases leave out the parts of the second and fourth quadrants in which I_z is 0.",
)
first = 2 - exp(-lam * eta * y) - exp(-lam * eta * x)
second = exp(lam * eta * x) - exp(-lam * eta * y)
fourth = exp(lam * eta * y) - exp(-lam * eta * x)
page.formula(
    "B.43",
    by_cases(first, second, 0, fourth) / 2,
    I_z,
    name="I_z",
    assume=COVERED,
    verdict="proved",
)

WHOLE = (
    "The integral over y must start at -x: as printed it takes in the part of the quadrant where"
    " I_z is 0, and the whole cancels. ({}) was computed on the right region. "
)
as_printed = {
    1: Integral(exp(-lam * x) * exp(-lam * y) * first, (y, 0, oo), (x, 0, oo)),
    2: Integral(exp(lam * x) * exp(-lam * y) * second, (y, 0, oo), (x, -oo, 0)),
    4: Integral(exp(-lam * x) * exp(lam * y) * fourth, (y, -oo, 0), (x, 0, oo)),
}
for k, number, verdict, note in (
    (1, "B.44", "proved", ""),
    (2, "B.45", "differs", WHOLE.format("B.49")),
    (4, "B.47", "differs", WHOLE.format("B.51")),
):
    page.formula(
        number,
        partial(evaluated, lam**2 / 8 * as_printed[k]),
        partial(term, k),
        name=f"I_{k}",
        verdict=verdict,
        note=note + EVALUATED,
    )
page.formula("B.46", 0, third, name="I_3", verdict="proved")

SPURIOUS = "A factor 2/lambda enters here. A probability cannot depend on the unit of energy."
for k, number, printed in (
    (1, "B.48", eta / (2 * lam * (1 + eta))),
    (2, "B.49", eta / (4 * lam * (2 + eta) * (1 + eta))),
    (4, "B.51", eta / (4 * lam * (2 + eta) * (1 + eta))),
):
    page.formula(
        number,
        printed,
        partial(term, k),
        integral=partial(quadrant, k),
        name=f"I_{k}",
        verdict="differs",
        holds_if="lam = 2",
        note=SPURIOUS,
    )
page.formula("B.50", 0, third, name="I_3", verdict="proved")
page.formula(
    "B.52",
    eta * (3 + eta) / (2 * lam * (2 + eta) * (1 + eta)),
    total,
    name="P",
    verdict="differs",
    holds_if="lam = 2",
    note="Inherited from (B.48), (B.49) and (B.51), which are added correctly.",
)
