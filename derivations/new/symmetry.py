"""What a symmetric law forces on three species, and how a skewed one escapes it.

None of this is in these papers. All is in the independent model.
"""

from functools import partial

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Found, Section

from ..thesis.triplets import LAWS, permanent_given, stable_given_interior

SOURCE, MODEL = "Not in these papers", "independent"
SYMMETRIC = ("uniform", "normal")
# Adding a constant to a column changes nothing, so the last row may be zero.
A = sp.Matrix([sp.symbols("a_1(1:4)"), sp.symbols("a_2(1:4)"), [0, 0, 0]])


def eigenvalue_product(game: sp.Matrix) -> sp.Expr:
    """At the interior point, of the two eigenvalues within the simplex."""
    point = dynamics.rest_point(game)
    assert point is not None
    (a, b), (c, d) = point.jacobian.tolist()
    return sp.factor(a * d - b * c)


quarter = Section(
    "new",
    SOURCE,
    "A quarter of interior points are stable",
    about="In the independent model, exchanging two columns of the payoff matrix keeps its law and"
    " keeps an interior point interior, but changes the sign of the product of the eigenvalues: so"
    " half of interior points are saddles, for any continuous law. If the laws are symmetric about"
    " any centre, negating the matrix keeps the law of the dynamics too. It reverses time, and so"
    " pairs the sinks with the sources.",
)
quarter.formula(
    "quarter-stable/exchange",
    lambda: -eigenvalue_product(A),
    lambda: eigenvalue_product(A[:, [1, 0, 2]]),
    name="the product of the eigenvalues, after the exchange",
    verdict="proved",
)
for law in SYMMETRIC:
    quarter.estimate(
        f"quarter-stable/{law}",
        sp.Rational(1, 4),
        partial(stable_given_interior, law, MODEL),
        name=f"stable given interior, {law}",
    )
quarter.estimate(
    "quarter-stable/skewed",
    "0.284",
    partial(stable_given_interior, LAWS["exp"], MODEL),
    name="stable given interior, exponential",
)

half = Section(
    "new",
    SOURCE,
    "Half of intransitive triplets are permanent, if the law is symmetric",
    about="A cycle of dominance is permanent if the zero-diagonal matrix has a positive"
    " determinant. Negating the matrix turns a cycle into a cycle and changes that sign, which"
    " gives one half for symmetric laws in the independent model. For a skewed law it shows only"
    " that the shares of the law and of its mirror image sum to 1.",
)
cycles = partial(permanent_given, "intransitive")
for law in SYMMETRIC:
    half.estimate(
        f"half-permanent/{law}",
        sp.S.Half,
        partial(cycles, law, MODEL),
        name=f"permanent given intransitive, {law}",
    )
exponential = partial(cycles, LAWS["exp"], MODEL)
half.estimate("half-permanent/skewed", "0.70", exponential, name="the same, exponential")
half.fact(
    "half-permanent/fails",
    True,
    lambda: Found(bool(exponential() > sp.S.Half), "by quadrature", exact=False),
    name="the exponential share exceeds one half",
)

mirrored = partial(cycles, "pdf(exp(x), -oo, 0)", MODEL)
half.estimate("half-permanent/mirrored", "0.30", mirrored, name="the same, minus an exponential")
