"""The tree model with exponential parameters: the same integrands, under another weight."""

from functools import cache, partial

import sympy as sp
from sympy import Integral, acoth, exp, log, oo

from crossfeed_sym.claims import Section

from .appendix_b_2_3_uniform_tree import minus, plus, state_products, triangle
from .tree_integrals import (
    J_minus,
    J_plus,
    by_ratio,
    falling,
    over_rays,
    products,
    rising,
    swapped,
    tidy,
    wedges,
)
from .two_species import (
    ETA,
    EVALUATED,
    density,
    engine,
    eta,
    indicator,
    lam,
    s,
    scaled_triangular,
    t,
    x,
    y,
)

page = Section(
    "thesis", "Vessman (2015), Appendix B.2.4", "Tree model, exponential parameters", assume=ETA
)
page.omit("a definition", "B.94", "B.95", "B.98", "B.99", "B.106", "B.107", "B.108", "B.109")
QUADRANT = ["s > 0", "t > 0"]


def f(at: sp.Expr) -> sp.Expr:
    return lam * exp(-lam * at)


def integral(k: int) -> sp.Expr:
    return wedges(products()[k], f, oo)


def term(k: int) -> sp.Expr:
    return by_ratio(integral(k))


@cache
def total() -> sp.Expr:
    return tidy(sum(map(term, products())))


def chance() -> sp.Expr:
    return J_plus() + J_minus()


def whole() -> sp.Expr:
    """The probability in one integral, with X not yet split at 1."""
    return by_ratio(wedges(chance() * swapped(chance()), f, oo))


def factor_density(at: sp.Symbol) -> sp.Expr:
    return density("1 - eta*(A - B)", "uniform", x).subs(x, at)


exponential_tree = partial(engine, "exponential(lam)", "tree")
for number, at in (("B.96", x), ("B.97", y)):
    page.formula(
        number,
        triangle.subs(x, at),
        partial(factor_density, at),
        name=f"f_{at.name.upper()}",
        verdict="proved",
    )
page.formula("B.100", triangle, lambda: scaled_triangular(x), name="f_X", verdict="proved")
page.formula("B.101", whole, exponential_tree, name="P", verdict="proved", note=EVALUATED)
page.formula(
    "B.102",
    Integral(triangle * indicator(t > s * x), (x, 1 - eta, 1 + eta)),
    chance,
    name="J_plus + J_minus at (s, t)",
    verdict="proved",
    assume=QUADRANT,
)
page.formula(
    "B.103",
    Integral(triangle.subs(x, y) * indicator(s > t * y), (y, 1 - eta, 1 + eta)),
    lambda: swapped(chance()),
    name="J_plus + J_minus at (t, s)",
    verdict="proved",
    assume=QUADRANT,
)
page.formula("B.104", plus, J_plus, name="J_plus", assume=QUADRANT, verdict="proved")
page.formula("B.105", minus, J_minus, name="J_minus", assume=QUADRANT, verdict="proved")
page.formula("B.110", 0, partial(term, 1), name="I_1", verdict="proved")

state_products(page, ("B.111", "B.112", "B.115"), QUADRANT)
weight = f(s) * f(t) * rising / (4 * eta**4 * s**2)
page.formula(
    "B.113",
    Integral(eta**2 * weight, (t, s / (1 + eta), s / (1 - eta)), (s, 0, oo))
    + Integral(weight * falling, (t, s / (1 - eta), s), (s, 0, oo)),
    partial(term, 2),
    name="I_2",
    assume="eta < 1",
    verdict="differs",
    note="The limits should be (1 - eta)*s to s/(1 + eta), and from there to s; the second"
    " integrand lacks its 1/t^2. The slips may be the transcription's; (B.114) is free of them.",
)
inverse = acoth((eta**2 - 2 * eta - 4) / eta**2)
second = (
    4 * eta**2 * (2 - eta) * inverse
    + eta * (2 - eta) * (eta**2 - 3)
    + (6 + 8 * eta - 4 * eta**2) * log(1 + eta)
    + 2 * eta * (2 - eta) * (4 + eta) * log(2)
    - 2 * eta * (2 - eta) * (4 + eta) * log(2 + eta)
) / (4 * eta**4)
third = (-(eta**2) + 4 * eta - 4 * (2 - eta) * log(2) + 4 * (2 - eta) * log(2 - eta)) / (4 * eta**2)
page.formula(
    "B.116",
    Integral(f(s) * f(t) * rising / s**2, (t, (1 - eta) * s, s), (s, 0, oo)) / (2 * eta**4),
    partial(term, 3),
    name="I_3",
    verdict="differs",
    note="Inherited from (B.89): the factor should be 1/(2*eta^2). (B.117) has the right power.",
)
for k, number, printed, defining in (
    (2, "B.114", second, partial(integral, 2)),
    (3, "B.117", third, partial(integral, 3)),
    (4, "B.118", second, lambda: over_rays(integral(4))),  # Mirrored, its wedges are those of I_2.
):
    page.formula(
        number,
        printed,
        partial(term, k),
        integral=defining,
        name=f"I_{k}",
        verdict="proved",
    )

# (2.41) prints the same.
probability = (
    (-12 + 6 * eta + 8 * eta**2 - 3 * eta**3) / (4 * eta**3)
    + 2 * (2 - eta) / eta**2 * inverse
    + (
        (3 + 4 * eta - eta**2) * log(1 + eta)
        + eta**2 * (2 - eta) * log(2 - eta)
        - eta * (2 - eta) * (4 + eta) * log(2 + eta)
        + 4 * eta * (2 - eta) * log(2)
    )
    / eta**4
)
page.formula(
    "B.119",
    probability,
    total,
    name="P",
    verdict="differs",
    note="The terms are right, and an error enters in their sum: the factor of log(1 + eta) should"
    " be 3 + 4*eta - 2*eta^2. It may be the transcription's, as Table 4.2 has the right value.",
)
page.formula(
    "B.119/one-coefficient",
    probability - log(1 + eta) / eta**2,
    total,
    name="P",
    verdict="proved",
    note="(B.119) with 2*eta^2 for eta^2 in the factor of log(1 + eta): nothing else is wrong.",
)
page.formula(
    "B.119/sum",
    2 * second + third,
    exponential_tree,
    name="P",
    verdict="proved",
    note="The printed terms (B.114), (B.117) and (B.118) sum to what the library derives.",
)
