"""The tree model with exponential parameters: the same integrands, under another weight."""

from functools import cache, partial

import sympy as sp
from sympy import Integral, Lambda, acoth, exp, log, oo

from crossfeed_sym.claims import Section

from . import appendix_b_2_3_uniform_tree as uniform
from . import appendix_b_2_3_uniform_tree_terms as terms
from .appendix_b_2_3_uniform_tree import J_minus, J_plus, falling, rising, triangle
from .findings import LOGARITHM, POWER_OF_ETA, WEDGES
from .tree_integrals import (
    along_rays,
    by_ratio,
    chance_minus,
    chance_plus,
    over_plane,
    products,
    state_wedge,
    swapped,
    tidy,
    wedges,
)
from .two_species import (
    ETA,
    I_2,
    I_3,
    I_4,
    density,
    engine,
    eta,
    f_S,
    f_T,
    lam,
    s,
    scaled_triangular,
    t,
    x,
    y,
)

f = Lambda(s, lam * exp(-lam * s))  # (B.98) and (B.99)
NOTATION = uniform.NOTATION | {f_S: f, f_T: f}
QUADRANT, OVER_QUADRANT = ["s > 0", "t > 0"], ((t, 0, oo), (s, 0, oo))

page = Section(
    "thesis",
    "Vessman (2015), Appendix B.2.4",
    "Tree model, exponential parameters",
    assume=ETA,
    notation=NOTATION,
    about="`S` and `T` now have the density `lambda exp(-lambda s)`. The terms `I_1` to `I_4` have"
    " the integrands of Appendix B.2.3, under that weight and over the whole quadrant.",
)
page.omit("a definition", "B.94", "B.95", "B.98", "B.99", "B.106", "B.107", "B.108", "B.109")
exponential_tree = partial(engine, "exponential(lam)", "tree")


def parts(k: int) -> tuple[Integral, ...]:
    return wedges(products()[k], f(s) * f(t), oo)


def integral(k: int) -> sp.Expr:
    return sp.Add(*parts(k))


def term(k: int) -> sp.Expr:
    return by_ratio(integral(k))


@cache
def total() -> sp.Expr:
    return tidy(sum(map(term, products())))


def factor_density(at: sp.Symbol) -> sp.Expr:
    return density("1 - eta*(A - B)", "uniform", x).subs(x, at)


for number, at, derive, lead in (
    ("B.96", x, partial(factor_density, x), "The two factors are triangular as before,"),
    ("B.97", y, partial(factor_density, y), ""),
    ("B.100", x, lambda: scaled_triangular(x), "which is (B.6), shifted and scaled:"),
):
    name = f"f_{at.name.upper()}"
    page.formula(number, triangle.subs(x, at), derive, lead=lead, name=name, verdict="proved")
chance = J_plus(s, t) + J_minus(s, t)
page.formula(
    "B.101",
    Integral(f_S(s) * f_T(t) * chance * swapped(chance), *OVER_QUADRANT),
    exponential_tree,
    lead="The two species coexist with the probability",
    name="P",
    evaluate=over_plane,
    verdict="proved",
)
page.formula(
    "B.102",
    Integral(uniform.over_x, uniform.x_range),
    lambda: chance_plus() + chance_minus(),
    lead="where",
    name=chance,
    assume=QUADRANT,
    evaluate=uniform.for_each_t,
    verdict="proved",
)
page.formula(
    "B.103",
    Integral(uniform.over_y, uniform.y_range),
    lambda: swapped(chance_plus() + chance_minus()),
    name=swapped(chance),
    assume=QUADRANT,
    evaluate=uniform.for_each_s,
    verdict="proved",
)
for number, name, printed, derive, cases in (
    ("B.104", J_plus, uniform.plus, chance_plus, uniform.PLUS_CASES),
    ("B.105", J_minus, uniform.minus, chance_minus, uniform.MINUS_CASES),
):
    page.formula(
        number,
        printed,
        derive,
        lead="(B.72) and (B.75) hold beyond the unit square:" * (name == J_plus),
        name=name(s, t),
        assume=[*QUADRANT, *cases],
        verdict="proved",
    )
page.formula(
    "B.110",
    0,
    partial(term, 1),
    lead="As at (B.76), `J_plus(s, t)` and `J_plus(t, s)` never overlap, so",
    name="I_1",
    verdict="proved",
)

# I_2
terms.state_second(page, ("B.111", "B.112"), QUADRANT)
weight = f_S(s) * f(t) * rising / (4 * eta**4 * s**2)
page.formula(
    "B.113",
    Integral(eta**2 * weight, (t, s / (1 + eta), s / (1 - eta)), (s, 0, oo))
    + Integral(weight * falling, (t, s / (1 - eta), s), (s, 0, oo)),
    partial(integral, 2),
    lead="So `I_2` is the sum over two wedges.",
    name="I_2",
    assume="eta < 1",
    evaluate=by_ratio,
    verdict="differs",
    finding=WEDGES,
    note="Here the limits are garbled further, and the second integrand lacks its `1/t^2`. That may"
    " be the transcription's doing.",
)
state_wedge(page, "B.114/outer", lambda: parts(2)[0], terms.OUTER)
state_wedge(page, "B.114/inner", lambda: parts(2)[1], terms.INNER)
inverse = acoth((eta**2 - 2 * eta - 4) / eta**2)
second = (
    4 * eta**2 * (2 - eta) * inverse
    + eta * (2 - eta) * (eta**2 - 3)
    + (6 + 8 * eta - 4 * eta**2) * log(1 + eta)
    + 2 * eta * (2 - eta) * (4 + eta) * log(2)
    - 2 * eta * (2 - eta) * (4 + eta) * log(2 + eta)
) / (4 * eta**4)


def state_value(number: str, k: int, printed: sp.Expr, lead: str) -> None:
    def defining() -> sp.Expr:  # Mirrored, the wedges of I_4 are those of I_2.
        return sp.Add(*map(along_rays, parts(k))) if k == 4 else integral(k)

    derive = partial(term, k)
    page.formula(
        number, printed, derive, integral=defining, lead=lead, name=f"I_{k}", verdict="proved"
    )


state_value("B.114", 2, second, "Take each antiderivative between the ends of its wedge, and add:")

# I_3
terms.state_third(page, "B.115", QUADRANT)
page.formula(
    "B.116",
    Integral(f_S(s) * f_T(t) * rising / s**2, (t, (1 - eta) * s, s), (s, 0, oo)) / (2 * eta**4),
    partial(integral, 3),
    lead="So `I_3` is twice the integral over the wedge below the diagonal.",
    name="I_3",
    evaluate=by_ratio,
    holds_if="eta = 1",
    verdict="differs",
    finding=POWER_OF_ETA,
)
state_wedge(page, "B.117", lambda: parts(3)[0], terms.BOTH)
third = (-(eta**2) + 4 * eta - 4 * (2 - eta) * log(2) + 4 * (2 - eta) * log(2 - eta)) / (4 * eta**2)
state_value("B.117", 3, third, "Between the ends of the wedge,")

# I_4, and the sum.
state_value("B.118", 4, second, "Exchanging `s` and `t` turns `I_4` into `I_2`:")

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
corrected = probability.xreplace({3 + 4 * eta - eta**2: 3 + 4 * eta - 2 * eta**2})
page.formula(
    "B.119",
    probability,
    total,
    lead="Add the four terms.",
    name="P",
    verdict="differs",
    finding=LOGARITHM,
)
page.formula(
    "B.119/one-coefficient",
    corrected,
    total,
    lead="With `2 eta^2` for `eta^2` in the factor of `log(1 + eta)`, it is right:",
    name="P",
    ours=True,
    verdict="proved",
)
page.formula(
    "B.119/sum",
    I_2 + I_3 + I_4,
    exponential_tree,
    lead="The terms as printed sum to what the library derives by its own route:",
    name="P",
    notation={I_2: second, I_3: third, I_4: second},
    ours=True,
    verdict="proved",
)
