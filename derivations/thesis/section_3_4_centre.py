"""Centres: interior rest points that closed orbits surround."""

from functools import cache, partial

import sympy as sp

from crossfeed_sym import analyze, dynamics
from crossfeed_sym.claims import Section

from . import bomze
from .bomze import interior, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain
from .findings import CLOCK
from .section_3_3_interior import (
    D_1,
    D_2,
    D_3,
    NOTATION,
    PLAIN,
    alpha,
    beta,
    p,
    positive,
    q,
    same_sign,
    trace,
)

page = Section("thesis", "Vessman (2015), Section 3.4", "Centre fixed points and cyclic orbits")


def turns() -> sp.Basic:
    """With a trace of zero, the eigenvalues are imaginary if their product is positive."""
    return plain(interior().exists) & (bomze.trace_and_determinant()[1] > 0)


def is_positive(k: int) -> sp.Basic:
    return bomze.ratios().x[k] > 0


def state_trace(number: str, lead: str) -> None:
    page.formula(
        number,
        trace,
        lambda: bomze.trace_and_determinant()[0] / plain(interior().x[0]),
        lead=lead,
        name="the trace divided by x_1",
        notation=PLAIN,
        verdict="proved",
    )


page.criterion(
    "3.28",
    same_sign & (D_3 > 0),
    turns,
    lead="At a centre the eigenvalues are imaginary. Their product is positive if",
    name="the rest point exists and is no saddle",
    notation=PLAIN,
    verdict="proved",
)
state_trace("3.29", "and their sum must vanish. On Bomze's clock it is")
page.formula(
    "3.30",
    sp.sqrt(p * q * D_3),
    lambda: sp.sqrt(-sp.factor(bomze.on_bomzes_clock().subs(beta, -alpha * p / q) ** 2)),
    lead="Substitute `beta = -alpha p/q` in (3.23). The imaginary part is",
    name="the imaginary part of the eigenvalues",
    assume=[p > 0, q > 0, D_3 > 0],
    verdict="proved",
    finding=CLOCK,
)

rps = sp.Matrix([[0, -1, 1], [1, 0, -1], [-1, 1, 0]])
page.fact("3.31", 16, lambda: analyze(rps).portrait.number, name="portrait of rock-paper-scissors")


def frequency() -> sp.Expr:
    centre = analyze(rps).rest_points[-1]
    return abs(centre.eigenvalues[0]) / centre.x[0]


page.formula(
    "3.32",
    sp.sqrt(3),
    frequency,
    lead="The modulus of its eigenvalues, divided by `x_1 = 1/3` for Bomze's clock, is",
    name="the modulus of the eigenvalues",
    verdict="proved",
    finding=CLOCK,
)


def lotka_volterra_frequency() -> sp.Expr:
    matrix, growth = dynamics.to_lotka_volterra(rps)
    return abs(analyze(matrix, growth=growth).rest_points[-1].eigenvalues[0])


page.formula(
    "3.32/lotka-volterra",
    sp.sqrt(3),
    lotka_volterra_frequency,
    lead="Its Lotka-Volterra system gives the same:",
    name="the modulus of the eigenvalues",
    verdict="proved",
)


def perturbed() -> list[list[object]]:
    results = [analyze(rps + sp.eye(3) * sp.Rational(sign, 10)) for sign in (-1, 1)]
    return [[r.rest_points[-1].stability, r.portrait.number, r.portrait.reversed] for r in results]


page.fact(
    "3.33",
    [["sink", 17, False], ["source", 17, True]],
    perturbed,
    name="stability, portrait and reversal for a negative and a positive real part",
)
for k, (number, cofactor) in enumerate((("3.34", D_1), ("3.35", D_2))):
    page.criterion(
        number,
        cofactor > 0,
        partial(is_positive, k),
        lead=f"With `Delta_3 > 0`, the ratio `{'pq'[k]}` is positive if",
        notation=NOTATION,
        assume=NOTATION[D_3] > 0,
        verdict="proved",
    )
page.criterion(
    "3.36", positive, turns, lead="In sum, a centre needs", notation=PLAIN, verdict="proved"
)
state_trace("3.37", "and a zero of")
page.formula(
    "3.38/trace",
    (l33 - l31) * (l11 - l12) * (l22 - l23) - (l13 - l11) * (l21 - l22) * (l32 - l33),
    lambda: sp.cancel(bomze.ratios().jacobian.trace() * bomze.cofactors()[2]),
    lead="Multiplied by `Delta_3`, that sum has only two terms,",
    ours=True,
    verdict="proved",
)


@cache
def without_trace() -> dict[sp.Symbol, sp.Expr]:
    """The value of lam_31 that makes the trace vanish."""
    numerator = sp.numer(bomze.trace_and_determinant()[0])
    slope, constant = sp.Poly(numerator, l31).all_coeffs()
    differences = dict(zip(bomze.A, dynamics.zero_diagonal(bomze.A), strict=True))
    return {l31: l33 - (constant / slope).xreplace(differences)}


balance = (l13 - l11) * (l21 - l22) / (l11 - l12) * (l32 - l33) / (l22 - l23)
page.formula(
    "3.38",
    balance,
    lambda: (l33 - l31).xreplace(without_trace()),
    lead="so it vanishes if",
    name=l33 - l31,
    verdict="proved",
)


def rewritten(number: str, printed: sp.Expr, k: int) -> None:
    page.formula(
        number,
        printed,
        lambda: bomze.cofactors()[k - 1].xreplace(without_trace()),
        lead="Under that condition the cofactors, which must be positive, are" * (k == 3),
        notation={l31: l33 - balance},
        name=f"Delta_{k}",
        verdict="proved",
    )


fraction = (l13 - l11) * (l32 - l33) / ((l11 - l12) * (l22 - l23))
rewritten("3.39", -((l22 - l21) ** 2) * fraction - (l32 - l31) * (l23 - l21), 3)
rewritten("3.40", (l12 - l11) * (l23 - l21) - (l22 - l21) * (l13 - l11), 2)
rewritten("3.41", (l13 - l11) * (l32 - l31 + (l21 - l22) * (l32 - l33) / (l22 - l23)), 1)
