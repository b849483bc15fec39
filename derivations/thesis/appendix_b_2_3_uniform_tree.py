"""The tree model with uniform parameters: the chance that T > S*X and S > T*Y."""

from functools import cache, partial

import sympy as sp
from sympy import And, Implies, Integral, Piecewise, log

from crossfeed_sym.claims import Section

from .tree_integrals import (
    J_minus,
    J_plus,
    by_ratio,
    falling,
    products,
    rising,
    swapped,
    tidy,
    wedges,
)
from .two_species import (
    ETA,
    EVALUATED,
    TREE,
    E_a,
    E_b,
    coordinates,
    density,
    engine,
    eta,
    indicator,
    r_aa,
    r_ab,
    r_ba,
    r_bb,
    s,
    scaled_triangular,
    t,
    x,
    y,
)

page = Section(
    "thesis", "Vessman (2015), Appendix B.2.3", "Tree model, uniform parameters", assume=ETA
)
page.omit("the assumption of independence", "B.54")
SQUARE = ["0 < s < 1", "0 < t < 1"]


@cache
def over_square(integrand: sp.Expr) -> sp.Expr:
    return wedges(integrand, lambda _: sp.S.One, sp.S.One)


def integral(k: int) -> sp.Expr:
    return over_square(products()[k])


def term(k: int) -> sp.Expr:
    return by_ratio(integral(k))


@cache
def total() -> sp.Expr:
    return tidy(sum(map(term, products())))


def whole() -> sp.Expr:
    """The probability in one integral, with X not yet split at 1."""
    chance = J_minus() + J_plus()
    return by_ratio(over_square(chance * swapped(chance)))


def invasions() -> sp.Basic:
    """xi_alpha > 0 and xi_beta > 0, in the variables (2.23)-(2.26)."""
    names = {E_a: s, E_b: t, r_ab: r_aa + (1 - x) / eta, r_ba: r_bb + (1 - y) / eta}
    return And(*(sp.expand(xi.subs(names)) > 0 for xi in coordinates(TREE)))


def joint_density() -> sp.Expr:
    uniform = density("A", "uniform", s)
    return uniform * uniform.subs(s, t) * scaled_triangular(x) * scaled_triangular(y)


uniform_tree = partial(engine, "uniform", "tree")
triangle = eta**-2 * Piecewise(
    (eta + x - 1, (1 - eta < x) & (x <= 1)), (eta - x + 1, (x > 1) & (x < 1 + eta)), (0, True)
)
page.formula("B.53", whole, uniform_tree, name="P", verdict="proved", note=EVALUATED)
page.criterion("B.55", (t > s * x) & (s > t * y), invasions, name="coexistence", verdict="proved")
page.formula(
    "B.56",
    triangle * triangle.subs(x, y),
    joint_density,
    name="the joint density",
    assume=[*SQUARE, "1 - eta < x < 1", "1 < y < 1 + eta"],
    verdict="proved",
    note="It is compared on one of the four quadrants; (B.58) is compared everywhere.",
)
page.formula("B.57", whole, uniform_tree, name="P", verdict="proved", note=EVALUATED)
page.formula("B.58", triangle, lambda: scaled_triangular(x), name="f_X", verdict="proved")
page.formula(
    "B.59",
    lambda: sp.Add(*map(term, products()), evaluate=False),
    uniform_tree,
    name="P",
    verdict="proved",
    note="The four derived terms sum to what the library derives by its own route.",
)

EXCHANGED = "(B.62) and (B.63) are exchanged: the text evaluates I_3 with both X and Y below 1. "
for k, number, first, second, verdict in (
    (1, "B.60", J_plus, J_plus, "proved"),
    (2, "B.61", J_plus, J_minus, "proved"),
    (3, "B.62", J_minus, J_plus, "differs"),
    (4, "B.63", J_minus, J_minus, "differs"),
):
    page.formula(
        number,
        lambda f=first, g=second: by_ratio(over_square(f() * swapped(g()))),
        partial(term, k),
        name=f"I_{k}",
        verdict=verdict,
        note=(EXCHANGED + "The sum does not suffer. ") * (verdict == "differs") + EVALUATED,
    )

# The inner integrals.
upper = eta**-2 * Integral((eta - x + 1) * indicator(t > s * x), (x, 1, 1 + eta))
lower = eta**-2 * Integral((eta + x - 1) * indicator(t > s * x), (x, 1 - eta, 1))
upper_y = eta**-2 * Integral((eta - y + 1) * indicator(s > t * y), (y, 1, 1 + eta))
lower_y = eta**-2 * Integral((eta + y - 1) * indicator(s > t * y), (y, 1 - eta, 1))
page.formula("B.64", upper, J_plus, name="J_plus", verdict="proved", assume=SQUARE)
page.formula("B.65", lower, J_minus, name="J_minus", verdict="proved", assume=SQUARE)
page.formula(
    "B.66",
    upper_y,
    lambda: swapped(J_plus()),
    name="J_plus at (t, s)",
    verdict="proved",
    assume=SQUARE,
)
page.formula(
    "B.67",
    lower_y,
    lambda: swapped(J_minus()),
    name="J_minus at (t, s)",
    verdict="proved",
    assume=SQUARE,
)

for number, premise in (("B.68", (s * x <= t) & (t <= s * (1 + eta))), ("B.69", t > s * (1 + eta))):
    page.criterion(
        number,
        Implies(premise, t > s * x),
        lambda: True,
        assume=[*SQUARE, "1 < x < 1 + eta"],
        verdict="proved",
    )


def cut_by_ratio(low: sp.Expr, high: sp.Expr) -> sp.Basic:
    """Where T > S*X holds at the low end of a range of X, and fails at the high end."""
    return (t > s * low) & ~(t > s * high)


plus_partly, plus_wholly = (s < t) & (t < (1 + eta) * s) & (t < 1), ((1 + eta) * s < t) & (t < 1)
minus_partly, minus_wholly = ((1 - eta) * s < t) & (t < s), (s < t) & (t < 1)
for number, printed, region, name in (
    ("B.70", plus_partly, partial(cut_by_ratio, 1, 1 + eta), "part of X > 1 counts"),
    ("B.71", plus_wholly, lambda: t > s * (1 + eta), "all of X > 1 counts"),
    ("B.73", minus_partly, partial(cut_by_ratio, 1 - eta, 1), "part of X < 1 counts"),
    ("B.74", minus_wholly, lambda: t > s, "all of X < 1 counts"),
):
    page.criterion(number, printed, region, name=name, assume=SQUARE, verdict="proved")

plus = Piecewise(
    (swapped(falling), (s < t) & (t < (1 + eta) * s)),
    (eta**2 * s**2, t >= (1 + eta) * s),
    (0, True),
) / (2 * eta**2 * s**2)
minus = Piecewise((rising, minus_partly), (eta**2 * s**2, s <= t), (0, True)) / (2 * eta**2 * s**2)
page.formula("B.72", plus, J_plus, integral=upper, name="J_plus", assume=SQUARE, verdict="proved")
page.formula(
    "B.75", minus, J_minus, integral=lower, name="J_minus", assume=SQUARE, verdict="proved"
)
page.formula("B.76", 0, partial(term, 1), name="I_1", verdict="proved")

# I_2. The regions go wrong at (B.77) and (B.78), but (B.84) was computed on the right ones.
for number, printed, first, second, note in (
    (
        "B.77",
        ((1 - eta) * s < (1 + eta) * t) & ((1 + eta) * t < s),
        minus_partly,
        plus_wholly,
        "An error enters here: the region is (1 - eta)*S < T < S/(1 + eta).",
    ),
    (
        "B.78",
        minus_partly,
        minus_partly,
        plus_partly,
        "An error enters here: the region is S/(1 + eta) < T < S.",
    ),
    ("B.79", False, minus_wholly, plus_wholly, ""),
    ("B.80", False, minus_wholly, plus_partly, ""),
    ("B.85", False, minus_partly, minus_partly, ""),
    ("B.86", minus_partly, minus_partly, minus_wholly, ""),
    ("B.87", swapped(minus_partly), minus_wholly, minus_partly, ""),
    ("B.88", False, minus_wholly, minus_wholly, ""),
):
    page.criterion(
        number,
        printed,
        partial(And, first, swapped(second)),
        name="the overlap",
        assume=SQUARE,
        verdict="differs" if note else "proved",
        note=note,
    )


def state_products(section: Section, numbers: tuple[str, str, str], domain: list[str]) -> None:
    """The integrands of I_2 and I_3, which Appendix B.2.4 prints again."""
    outer = rising * eta**2 * t**2 / (4 * eta**4 * t**2 * s**2)
    inner = rising * falling / (4 * eta**4 * t**2 * s**2)
    for number, printed, region, right, source in (
        (numbers[0], outer, "(1 - eta)*s < (1 + eta)*t < s", "t > (1 - eta)*s", "B.77"),
        (numbers[1], inner, "(1 - eta)*s < t < s", "(1 + eta)*t > s", "B.78"),
    ):
        section.formula(
            number,
            printed,
            lambda: products()[2],
            name="the integrand of I_2",
            assume=[*domain, region],
            holds_if=right,
            verdict="differs",
            note=f"The formula is right on part of the region, which is inherited from ({source}).",
        )
    section.formula(
        numbers[2],
        Piecewise(
            (rising / s**2, minus_partly),
            (swapped(rising) / t**2, swapped(minus_partly)),
            (0, True),
        )
        / (4 * eta**4),
        lambda: products()[3],
        name="the integrand of I_3",
        assume=[*domain, "s != t"],
        holds_if="eta = 1",
        verdict="differs",
        note="The factor should be 1/(4*eta^2). "
        + (
            "(B.90) has the right power again."
            if numbers[2] == "B.89"
            else "Inherited from (B.89)."
        ),
    )


state_products(page, ("B.81", "B.82", "B.89"), SQUARE)
page.formula(
    "B.83",
    Integral(rising / (4 * eta**2 * s**2), (t, s * (1 - eta) / (1 + eta), s / (1 + eta)), (s, 0, 1))
    + Integral(falling / t**2 * rising / (4 * eta**4 * s**2), (t, s * (1 - eta), s), (s, 0, 1)),
    partial(term, 2),
    name="I_2",
    verdict="differs",
    note="Inherited from (B.77) and (B.78): the two lower limits should be s*(1 - eta) and"
    " s/(1 + eta). The transcription has the first pair of limits as powers of s; they are read as"
    " products.",
)
polynomial = -12 + 6 * eta + 14 * eta**2 - 6 * eta**3 - 2 * eta**4 + eta**5
logarithm = (2 - 3 * eta**2 + eta**4) / (4 * eta**4 * (1 + eta)) * log(1 + eta)
for k, number in ((2, "B.84"), (4, "B.92")):
    page.formula(
        number,
        polynomial / (24 * eta**3 * (1 + eta)) + logarithm,
        partial(term, k),
        integral=partial(integral, k),
        name=f"I_{k}",
        verdict="proved",
    )
page.formula(
    "B.90",
    Integral(rising / s**2, (t, (1 - eta) * s, s), (s, 0, 1)) / (2 * eta**2),
    partial(term, 3),
    name="I_3",
    verdict="proved",
)
page.formula(
    "B.91", eta / 12, partial(term, 3), integral=partial(integral, 3), name="I_3", verdict="proved"
)

# (2.33) prints the same.
probability = (-12 + 6 * eta + 14 * eta**2 - 6 * eta**3 - eta**4 + 2 * eta**5) / (
    12 * eta**3 * (1 + eta)
) + (2 - 3 * eta**2 + eta**4) / (2 * eta**4 * (1 + eta)) * log(1 + eta)
page.formula("B.93", probability, total, name="P", verdict="proved")
