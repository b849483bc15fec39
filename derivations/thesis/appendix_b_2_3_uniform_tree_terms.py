"""The four terms of the tree model with uniform parameters, wedge by wedge."""

from functools import partial

import sympy as sp
from sympy import And, Integral, Piecewise, log

from crossfeed_sym.claims import Section

from .appendix_b_2_3_uniform_tree import (
    SQUARE,
    J_minus,
    J_plus,
    falling,
    integral,
    minus_partly,
    minus_wholly,
    parts,
    plus_partly,
    plus_wholly,
    rising,
    term,
)
from .findings import POWER_OF_ETA, WEDGES
from .tree_integrals import (
    by_ratio,
    in_wedges,
    products,
    state_wedge,
    swapped,
    tidy,
)
from .two_species import (
    ETA,
    eta,
    s,
    t,
)

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.2.3",
    "Tree model, uniform parameters: the four terms",
    assume=ETA,
    about="`J_plus` and `J_minus` depend on `t/s` alone, so the square falls into wedges on which"
    " their products are rational.",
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
