"""The tree model with uniform parameters: the chance that T > S*X and S > T*Y, in four terms."""

from functools import partial

import sympy as sp
from sympy import Abs, And, Implies, Integral, Lambda, Max, Piecewise

from crossfeed_sym.claims import Section

from .findings import LABELS
from .integration import by_cases_in, evaluated
from .tree_integrals import (
    around,
    by_ratio,
    chance_minus,
    chance_plus,
    in_wedges,
    over_plane,
    products,
    swapped,
    wedges,
)
from .two_species import (
    ETA,
    I_1,
    I_2,
    I_3,
    I_4,
    INDICATOR,
    Ical,
    density,
    engine,
    eta,
    f_S,
    f_T,
    f_X,
    f_Y,
    invasions,
    s,
    scaled_triangular,
    t,
    x,
    y,
)

J_plus, J_minus = sp.symbols("J_plus J_minus", cls=sp.Function)
SQUARE, OVER_SQUARE = ["0 < s < 1", "0 < t < 1"], ((t, 0, 1), (s, 0, 1))
x_range, y_range = (x, 1 - eta, 1 + eta), (y, 1 - eta, 1 + eta)

# The inner integrals, (B.64) to (B.67), and the terms (B.60) to (B.63) that are made of them.
upper = eta**-2 * Integral((eta - x + 1) * Ical(t - s * x), (x, 1, 1 + eta))
lower = eta**-2 * Integral((eta + x - 1) * Ical(t - s * x), (x, 1 - eta, 1))
upper_y = eta**-2 * Integral((eta - y + 1) * Ical(s - t * y), (y, 1, 1 + eta))
lower_y = eta**-2 * Integral((eta + y - 1) * Ical(s - t * y), (y, 1 - eta, 1))
FACTORS = {I_1: upper * upper_y, I_2: upper * lower_y, I_3: lower * upper_y, I_4: lower * lower_y}
TERMS = {name: Integral(factors, *OVER_SQUARE) for name, factors in FACTORS.items()}
NOTATION = INDICATOR | {J_plus: Lambda((s, t), upper), J_minus: Lambda((s, t), lower)}
NOTATION |= dict.fromkeys((f_X, f_Y), Lambda(x, Max(0, eta - Abs(x - 1)) / eta**2))  # (B.58)
ON_SQUARE = dict.fromkeys((f_S, f_T), Lambda(s, 1))

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.2.3",
    "Tree model, uniform parameters: the inner integrals",
    assume=ETA,
    notation=NOTATION | ON_SQUARE | TERMS,
    about="`S` and `T` are the first-order uptakes, and `X` and `Y` the factors (2.25) and (2.26).",
)
page.omit("the assumption of independence", "B.54")


def parts(k: int) -> tuple[Integral, ...]:
    return wedges(products()[k], sp.S.One, sp.S.One)


def integral(k: int) -> sp.Expr:
    return sp.Add(*parts(k))


def term(k: int) -> sp.Expr:
    return by_ratio(integral(k))


def state_total(number: str, printed: sp.Expr, lead: str) -> None:
    derive = partial(engine, "uniform", "tree")
    page.formula(
        number, printed, derive, lead=lead, name="P", evaluate=over_plane, verdict="proved"
    )


def joint_density() -> sp.Expr:
    uniform = density("A", "uniform", s)
    return uniform * uniform.subs(s, t) * scaled_triangular(x) * scaled_triangular(y)


over_x, over_y = f_X(x) * Ical(t - s * x), f_Y(y) * Ical(s - t * y)
state_total(
    "B.53",
    Integral(f_S(s) * f_T(t) * over_x * over_y, y_range, x_range, *OVER_SQUARE),
    "The two species coexist with the probability",
)
page.criterion(
    "B.55",
    (t > s * x) & (s > t * y),
    lambda: And(*invasions()),
    lead="since each invades the other if",
    name="coexistence",
    assume=SQUARE,
    verdict="proved",
)
page.formula(
    "B.56",
    f_X(x) * f_Y(y),
    joint_density,
    lead="On the unit square of `(s, t)` the joint density is",
    name="the joint density",
    assume=SQUARE,
    verdict="proved",
)
inner = Integral(over_x, x_range) * Integral(over_y, y_range)
state_total("B.57", Integral(inner, *OVER_SQUARE), "so the inner integrals separate:")
triangle = eta**-2 * Piecewise(
    (eta + x - 1, (1 - eta < x) & (x <= 1)), (eta - x + 1, (x > 1) & (x < 1 + eta)), (0, True)
)
page.formula(
    "B.58",
    triangle,
    lambda: scaled_triangular(x),
    lead="The density of `X`, and of `Y`, has a kink at 1,",
    name="f_X",
    verdict="proved",
)
state_total("B.59", I_1 + I_2 + I_3 + I_4, "and cutting both ranges there gives four terms:")
for k, (name, printed) in enumerate(TERMS.items(), 1):
    page.formula(
        f"B.{59 + k}",
        printed,
        partial(term, k),
        lead="Each is held against the term that the text goes on to evaluate." * (k == 1),
        name=name,
        evaluate=over_plane,
        verdict="proved" if k < 3 else "differs",
        finding=None if k < 3 else LABELS,
    )

# The inner integrals.
for_each_t = partial(by_cases_in, t, point={s: 1})
for_each_s = partial(by_cases_in, s, point={t: 1})
page.formula(
    "B.61/integrand",
    J_plus(s, t) * J_minus(t, s),
    lambda: in_wedges(products()[2]),
    lead="The value of (B.61) is right by symmetry, but the text integrates its mirror image.",
    name="the integrand of I_2",
    assume=[*SQUARE, "(1 - eta)*t < s < t/(1 + eta)"],
    evaluate=partial(around, point={s: (1 - eta + 1 / (1 + eta)) / 2, t: sp.S.One}),
    verdict="differs",
    finding=LABELS,
)
for number, name, printed, derive, evaluate in (
    ("B.64", J_plus(s, t), upper, chance_plus, for_each_t),
    ("B.65", J_minus(s, t), lower, chance_minus, for_each_t),
    ("B.66", J_plus(t, s), upper_y, lambda: swapped(chance_plus()), for_each_s),
    ("B.67", J_minus(t, s), lower_y, lambda: swapped(chance_minus()), for_each_s),
):
    lead = "Name the inner integrals:" * (number == "B.64")
    page.formula(
        number,
        printed,
        derive,
        lead=lead,
        name=name,
        assume=SQUARE,
        evaluate=evaluate,
        verdict="proved",
    )

UPPER_HALF = [*SQUARE, "1 < x < 1 + eta"]
page.criterion(
    "B.68",
    ((s * x <= t) & (t <= s * (1 + eta))) | (t > s * (1 + eta)),
    lambda: invasions()[0],
    lead="In `J_plus` the indicator is 1 in just two cases,",
    assume=UPPER_HALF,
    verdict="proved",
)
page.criterion(
    "B.69",
    Implies(t > s * (1 + eta), t > s * x),
    lambda: True,
    lead="and the second does not depend on `x`:",
    assume=UPPER_HALF,
    verdict="proved",
)


def invades(low: sp.Expr, high: sp.Expr, throughout: bool) -> sp.Basic:
    """Where beta invades for all of a range of X, or for its lower part alone."""
    at_low, at_high = (invasions()[0].subs(x, end) for end in (low, high))
    return at_low & (at_high if throughout else ~at_high)


# Polynomials that the thesis prints again and again.
rising = (t + eta * s) ** 2 + s**2 * (1 - 2 * eta) - 2 * s * t
falling = (s - t) * (t * (2 * eta + 1) - s)
plus_partly, plus_wholly = (s < t) & (t < (1 + eta) * s), (1 + eta) * s < t
minus_partly, minus_wholly = ((1 - eta) * s < t) & (t < s), s < t
plus = Piecewise((swapped(falling), plus_partly), (eta**2 * s**2, plus_wholly)) / (
    2 * eta**2 * s**2
)
minus = Piecewise((rising, minus_partly), (eta**2 * s**2, minus_wholly)) / (2 * eta**2 * s**2)
PLUS_CASES, MINUS_CASES = ["s < t", "t != (1 + eta)*s"], ["(1 - eta)*s < t", "t != s"]

for numbers, regions, defining, printed, cases, derive, name in (
    (
        ("B.70", "B.71", "B.72"),
        (plus_partly, plus_wholly),
        upper,
        plus,
        PLUS_CASES,
        chance_plus,
        J_plus,
    ),
    (
        ("B.73", "B.74", "B.75"),
        (minus_partly, minus_wholly),
        lower,
        minus,
        MINUS_CASES,
        chance_minus,
        J_minus,
    ),
):
    (one,) = defining.atoms(Integral)
    _, low, high = one.limits[0]
    leads = f"In `{name}` the range of `x` is cut short at `t/s` where", "and is whole where"
    for number, region, is_whole, lead in zip(numbers, regions, (False, True), leads, strict=False):
        derived = partial(invades, low, high, is_whole)
        page.criterion(
            number, region, derived, lead=lead, name="the region", assume=SQUARE, verdict="proved"
        )
    cut_short = eta**-2 * Integral(one.function / Ical(t - s * x), (x, low, t / s))
    page.step(
        f"{numbers[2]}/cut-short",
        cut_short,
        partial(evaluated, cut_short),
        lead="Cut short, it is",
        assume=SQUARE,
        verdict="proved",
    )
    page.formula(
        numbers[2],
        printed,
        derive,
        integral=defining.replace(Ical, INDICATOR[Ical]),
        lead="and whole it is one half. Elsewhere it is 0:",
        name=name(s, t),
        assume=[*SQUARE, *cases],
        verdict="proved",
    )
