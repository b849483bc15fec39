"""The tree model with uniform parameters: the chance that T > S*X and S > T*Y."""

from functools import partial

import sympy as sp
from sympy import Abs, And, Implies, Integral, Lambda, Max, Piecewise, log

from crossfeed_sym.claims import Section

from .findings import LABELS, POWER_OF_ETA, WEDGES
from .integration import by_cases_in, evaluated
from .tree_integrals import (
    around,
    by_ratio,
    chance_minus,
    chance_plus,
    in_wedges,
    over_plane,
    products,
    state_wedge,
    swapped,
    tidy,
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
    "Tree model, uniform parameters",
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

# I_1
page.formula(
    "B.76/integrand",
    0,
    lambda: products()[1],
    lead="For `I_1`: `J_plus(s, t)` needs `s < t`, and `J_plus(t, s)` needs `t < s`. So",
    name=J_plus(s, t) * J_plus(t, s),
    assume=SQUARE,
    verdict="proved",
)
page.formula("B.76", 0, partial(term, 1), lead="and", name="I_1", verdict="proved")


def state_overlap(
    number: str, printed: sp.Basic, first: sp.Basic, second: sp.Basic, lead: str
) -> None:
    """Where a piece of J(s, t) meets a piece of J(t, s)."""
    is_wrong = number in ("B.77", "B.78")
    page.criterion(
        number,
        printed,
        partial(And, first, swapped(second)),
        lead=lead,
        name="the overlap",
        assume=SQUARE,
        verdict="differs" if is_wrong else "proved",
        finding=WEDGES if is_wrong else None,
    )


def state_second(section: Section, numbers: tuple[str, str], domain: list[str]) -> None:
    """The integrand of I_2, which Appendix B.2.4 prints again."""
    for number, factor, region, right, kind in (
        (numbers[0], eta**2 * t**2, "(1 - eta)*s < (1 + eta)*t < s", "t > (1 - eta)*s", "whole"),
        (numbers[1], falling, "(1 - eta)*s < t < s", "(1 + eta)*t > s", "cut short"),
    ):
        section.formula(
            number,
            rising * factor / (4 * eta**4 * t**2 * s**2),
            lambda: in_wedges(products()[2]),
            lead=f"The integrand of `I_2`, where `J_plus` is {kind}.",
            name=J_minus(s, t) * J_plus(t, s),
            assume=[*domain, region],
            holds_if=right,
            verdict="differs",
            finding=WEDGES,
        )


def state_third(section: Section, number: str, domain: list[str]) -> None:
    """The integrand of I_3, likewise."""
    pieces = (rising / s**2, minus_partly), (swapped(rising) / t**2, swapped(minus_partly))
    section.formula(
        number,
        Piecewise(*pieces) / (4 * eta**4),
        lambda: in_wedges(products()[3]),
        lead="The integrand of `I_3` is symmetric in `s` and `t`.",
        name=J_minus(s, t) * J_minus(t, s),
        assume=[*domain, "s != t", "(1 - eta)*s < t", "(1 - eta)*t < s"],
        holds_if="eta = 1",
        verdict="differs",
        finding=POWER_OF_ETA,
    )


# I_2. The regions go wrong at (B.77) and (B.78), but (B.84) was computed on the right ones.
shifted = ((1 - eta) * s < (1 + eta) * t) & ((1 + eta) * t < s)
state_overlap(
    "B.77",
    shifted,
    minus_partly,
    plus_wholly,
    "For `I_2`: where `J_minus(s, t)` is cut short and `J_plus(t, s)` is whole.",
)
state_overlap("B.78", minus_partly, minus_partly, plus_partly, "Where both are cut short.")
state_overlap("B.79", sp.false, minus_wholly, plus_wholly, "Both are whole:")
state_overlap("B.80", sp.false, minus_wholly, plus_partly, "The first alone is whole:")
state_second(page, ("B.81", "B.82"), SQUARE)
outer_wedge = (t, s * (1 - eta) / (1 + eta), s / (1 + eta))
page.formula(
    "B.83",
    Integral(rising / (4 * eta**2 * s**2), outer_wedge, (s, 0, 1))
    + Integral(falling / t**2 * rising / (4 * eta**4 * s**2), (t, s * (1 - eta), s), (s, 0, 1)),
    partial(integral, 2),
    lead="So `I_2` is the sum over two wedges.",
    name="I_2",
    evaluate=by_ratio,
    verdict="differs",
    finding=WEDGES,
    note="The transcription has the first pair of limits as powers of `s`; we read products.",
)
OUTER, INNER, BOTH = (
    "`1 - eta < rho < 1/(1 + eta)`",
    "`1/(1 + eta) < rho < 1`",
    "`1 - eta < rho < 1`",
)
state_wedge(page, "B.84/outer", lambda: parts(2)[0], OUTER)
state_wedge(page, "B.84/inner", lambda: parts(2)[1], INNER)
polynomial = -12 + 6 * eta + 14 * eta**2 - 6 * eta**3 - 2 * eta**4 + eta**5
logarithm = (2 - 3 * eta**2 + eta**4) / (4 * eta**4 * (1 + eta)) * log(1 + eta)
second = polynomial / (24 * eta**3 * (1 + eta)) + logarithm


def state_value(number: str, k: int, printed: sp.Expr, lead: str) -> None:
    derive, defining = partial(term, k), partial(integral, k)
    page.formula(
        number, printed, derive, integral=defining, lead=lead, name=f"I_{k}", verdict="proved"
    )


state_value("B.84", 2, second, "Take each antiderivative between the ends of its wedge, and add:")

# I_3
state_overlap(
    "B.85",
    sp.false,
    minus_partly,
    minus_partly,
    "For `I_3`, `J_minus(s, t)` and `J_minus(t, s)` are both cut short:",
)
state_overlap("B.86", minus_partly, minus_partly, minus_wholly, "The first alone is, where")
state_overlap("B.87", swapped(minus_partly), minus_wholly, minus_partly, "and the second where")
state_overlap("B.88", sp.false, minus_wholly, minus_wholly, "Both are whole:")
state_third(page, "B.89", SQUARE)
page.formula(
    "B.90",
    Integral(rising / s**2, (t, (1 - eta) * s, s), (s, 0, 1)) / (2 * eta**2),
    partial(term, 3),
    lead="So `I_3` is twice the integral over the wedge below the diagonal:",
    name="I_3",
    evaluate=by_ratio,
    verdict="proved",
)
state_wedge(page, "B.91", lambda: parts(3)[0], BOTH)
state_value("B.91", 3, eta / 12, "Take it between the ends of the wedge.")

# I_4, and the sum, which (2.33) prints too.
state_value("B.92", 4, second, "Exchanging `s` and `t` turns `I_4` into `I_2`:")
probability = (-12 + 6 * eta + 14 * eta**2 - 6 * eta**3 - eta**4 + 2 * eta**5) / (
    12 * eta**3 * (1 + eta)
) + (2 - 3 * eta**2 + eta**4) / (2 * eta**4 * (1 + eta)) * log(1 + eta)
page.formula(
    "B.93",
    probability,
    lambda: tidy(sum(map(term, products()))),
    lead="The four terms add up to",
    name="P",
    verdict="proved",
)
