"""The interior rest point of three species: where it is, when it exists, and when it is a sink."""

from functools import partial

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Section

from . import bomze
from .bomze import A0, E2, A, E, eta, interior, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain
from .findings import CLOCK, INDEX_ORDER, SADDLES

Delta_1 = (l32 - l31) * (l13 - l11) - (l12 - l11) * (l33 - l31)
Delta_2 = (l12 - l11) * (l23 - l21) - (l22 - l21) * (l13 - l11)
Delta_3 = (l22 - l21) * (l33 - l31) - (l32 - l31) * (l23 - l21)

# The papers' abbreviations. A criterion is judged with a zero diagonal, which loses nothing.
D_1, D_2, D_3, p, q, alpha, beta = sp.symbols("Delta_1:4 p q alpha beta")
NOTATION = {D_1: Delta_1, D_2: Delta_2, D_3: Delta_3, p: D_1 / D_3, q: D_2 / D_3}
NOTATION |= {alpha: l22 - l21, beta: l33 - l31}
PLAIN = {name: plain(meaning) for name, meaning in NOTATION.items()}

positive = (D_1 > 0) & (D_2 > 0) & (D_3 > 0)
same_sign = positive | ((D_1 < 0) & (D_2 < 0) & (D_3 < 0))
trace = alpha * p + beta * q
stable, corrected = same_sign & (trace < 0), positive & (trace < 0)
SINK = "the interior rest point is a sink"

page = Section(
    "thesis",
    "Vessman (2015), Section 3.3",
    "A necessary criterion for permanence",
    about="`lambda_ji` is the payoff to `i` against `j`. Adding a constant to a column changes"
    " nothing, so criteria are judged, and witnesses given, with a zero diagonal.",
)


def state_position(section: Section, *numbers: str) -> None:
    """The six equations for x*, p, q and the cofactors, which the papers print three times."""
    point = [share / (1 + p + q) for share in (1, p, q)]
    claims = (
        ("xstar", point, lambda: interior().x, "In terms of two ratios, the rest point is"),
        ("p", D_1 / D_3, lambda: interior().x[1] / interior().x[0], "By Cramer's rule,"),
        ("q", D_2 / D_3, lambda: interior().x[2] / interior().x[0], ""),
        ("Delta_1", Delta_1, lambda: bomze.cofactors()[0], "with the cofactors"),
        ("Delta_2", Delta_2, lambda: bomze.cofactors()[1], ""),
        ("Delta_3", Delta_3, lambda: bomze.cofactors()[2], ""),
    )
    for number, (name, printed, derive, lead) in zip(numbers, claims, strict=True):
        section.formula(
            number, printed, derive, lead=lead, name=name, notation=NOTATION, verdict="proved"
        )


u, v, a, b, c, d = sp.symbols("u v a b c d")
LETTERS = {a: l12 - l11, b: l32 - l31, c: l13 - l11, d: l23 - l21}
rates = sp.Matrix([a + alpha * u + b * v, c + d * u + beta * v])
page.formula(
    "3.16/ratios",
    sp.diag(u, v) * rates,
    partial(bomze.field_of_ratios, A, u, v),
    lead="Substitute `u = x_2/x_1` and `v = x_3/x_1`, and divide the speed by `x_1`:"
    " that is Bomze's clock. Let"
    " `(a, alpha, b)` be the second row of the payoff matrix less the first, and `(c, d, beta)` the"
    " third less the first. Then `(u, v)` moves as a Lotka-Volterra system, with the velocity",
    notation=NOTATION | LETTERS,
    ours=True,
    verdict="proved",
)
page.step(
    "3.16/at-rest",
    rates.subs({u: p, v: q}),
    lambda: sp.zeros(2, 1),
    lead="It rests at the point `(p, q)` that solves the linear equations",
    notation=NOTATION | LETTERS,
    verdict="proved",
)
state_position(page, "3.16", "3.17", "3.18", "3.19", "3.20", "3.21")
page.formula(
    "3.21/lambda",
    E[0] + eta * E2[0, 1],
    lambda: bomze.in_uptakes(l12),
    lead="The line under (3.21) defines the payoffs.",
    name=l12,
    assume=bomze.positive(E[0], E[1], E2[0, 1]),
    verdict="differs",
    finding=INDEX_ORDER,
)


def state_existence(section: Section, number: str) -> None:
    section.criterion(
        number,
        same_sign,
        lambda: interior().exists,
        lead="The point is interior if and only if",
        name="the rest point exists",
        notation=NOTATION,
        verdict="proved",
    )


state_existence(page, "3.22")

page.formula(
    "3.23/jacobian",
    sp.Matrix([[alpha * p, b * p], [d * q, beta * q]]),
    lambda: bomze.ratios().jacobian,
    lead="There the Jacobian of the ratios is",
    name="J",
    notation=NOTATION | LETTERS,
    ours=True,
    verdict="proved",
)
m = sp.Symbol("mu")


def characteristic() -> sp.Expr:
    """From the replicator equation's own Jacobian, divided by x_1."""
    (total, product), x_1 = bomze.trace_and_determinant(), plain(interior().x[0])
    return m**2 - m * total / x_1 + product / x_1**2


page.formula(
    "3.23/characteristic",
    m**2 - trace * m + p * q * D_3,
    characteristic,
    lead="Since `alpha beta - b d = Delta_3`, its characteristic polynomial is",
    notation=PLAIN,
    ours=True,
    verdict="proved",
)
mu = sp.Mul(sp.S.Half, trace + sp.sqrt(trace**2 - 4 * p * q * D_3), evaluate=False)
REAL = [p > 0, q > 0, trace**2 > 4 * p * q * D_3]


def state_eigenvalues(section: Section, number: str) -> None:
    """The other eigenvalue has the other sign before the root."""
    for suffix, printed, derive, lead in (
        (
            "",
            mu,
            bomze.on_bomzes_clock,
            "With the speed divided by `x_1`, the larger eigenvalue is",
        ),
        ("/lotka-volterra", mu, lambda: bomze.eigenvalues(False)[0], "as it is for the ratios:"),
        ("/rescaled", mu / (1 + p + q), lambda: bomze.eigenvalues(True)[0], "At the true speed,"),
    ):
        section.formula(
            number + suffix,
            printed,
            derive,
            lead=lead,
            name="mu_1",
            assume=REAL,
            ours=suffix == "/rescaled",
            verdict="proved",
            finding=None if suffix else CLOCK,
        )


def self_interaction(k: int) -> sp.Expr:
    return dynamics.to_lotka_volterra(A)[0][k, k]


def state_diagonal(section: Section, *numbers: str) -> None:
    for k, (number, name) in enumerate(zip(numbers, (alpha, beta), strict=True)):
        section.formula(
            number,
            NOTATION[name],
            partial(self_interaction, k),
            lead="Here" * (k == 0),
            name=name,
            verdict="proved",
        )


def state_stability(section: Section, number: str, lead: str) -> None:
    section.criterion(
        number,
        stable,
        bomze.sink,
        lead=lead,
        name=SINK,
        notation=PLAIN,
        matrix=A0,
        verdict="differs",
        finding=SADDLES,
    )


state_eigenvalues(page, "3.23")
state_diagonal(page, "3.24", "3.25")
state_stability(page, "3.26", "The condition for an interior sink.")
page.criterion(
    "3.26/corrected",
    corrected,
    bomze.sink,
    lead="Both roots have a negative real part if their sum is negative and their product,"
    " `p q Delta_3`, is positive. So the point is an interior sink if and only if",
    name=SINK,
    notation=PLAIN,
    ours=True,
    verdict="proved",
)
page.criterion(
    "3.27",
    sp.Implies(stable, p * q * D_3 > 0),
    lambda: True,
    lead="The text takes the positive product to follow from the negative trace.",
    name="a negative trace makes the product positive",
    notation=PLAIN,
    matrix=A0,
    verdict="differs",
    finding=SADDLES,
)
state_stability(page, "table-3.1", "Table 3.1 collects the conditions.")
