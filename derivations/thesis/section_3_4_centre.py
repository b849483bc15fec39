"""Centres: interior rest points that closed orbits surround."""

from functools import cache

import sympy as sp

from crossfeed_sym import analyze, dynamics
from crossfeed_sym.claims import Section

from . import bomze
from .bomze import interior, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain
from .section_3_3_interior import SLOWER, Delta_1, Delta_2, Delta_3, same_sign, trace

page = Section("thesis", "Vessman (2015), Section 3.4", "Centre fixed points and cyclic orbits")


def turns() -> sp.Basic:
    """With a trace of zero, the eigenvalues are imaginary if their product is positive."""
    return plain(interior().exists) & (bomze.trace_and_determinant()[1] > 0)


TURNS = "the rest point exists and is no saddle"
page.criterion("3.28", plain(same_sign & (Delta_3 > 0)), turns, name=TURNS, verdict="proved")
for number in ("3.29", "3.37"):
    page.formula(
        number,
        trace,
        lambda: bomze.trace_and_determinant()[0] / plain(interior().x[0]),
        name="the trace divided by x_1, which must vanish",
        verdict="proved",
    )
alpha, beta, p, q = sp.symbols("alpha beta p q")
page.formula(
    "3.30",
    "sqrt(p*q*Delta_3)",
    lambda: sp.sqrt(-sp.factor(bomze.eigenvalues(True)[0].subs(beta, -alpha * p / q) ** 2)),
    name="the imaginary part of the eigenvalues",
    assume=["p > 0", "q > 0", "Delta_3 > 0"],
    verdict="differs",
    note=SLOWER,
)

rps = sp.Matrix([[0, -1, 1], [1, 0, -1], [-1, 1, 0]])
page.fact("3.31", 16, lambda: analyze(rps).portrait.number, name="portrait")
page.formula(
    "3.32",
    sp.sqrt(3),
    lambda: abs(analyze(rps).rest_points[-1].eigenvalues[0]),
    name="the modulus of the eigenvalues",
    verdict="differs",
    note=SLOWER,
)


def lotka_volterra_frequency() -> sp.Expr:
    matrix, growth = dynamics.to_lotka_volterra(rps)
    return abs(analyze(matrix, growth=growth).rest_points[-1].eigenvalues[0])


page.formula(
    "3.32/lotka-volterra",
    sp.sqrt(3),
    lotka_volterra_frequency,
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
page.criterion(
    "3.34", Delta_1 > 0, lambda: bomze.ratios().x[0] > 0, assume=Delta_3 > 0, verdict="proved"
)
page.criterion(
    "3.35", Delta_2 > 0, lambda: bomze.ratios().x[1] > 0, assume=Delta_3 > 0, verdict="proved"
)
page.criterion(
    "3.36",
    plain((Delta_1 > 0) & (Delta_2 > 0) & (Delta_3 > 0)),
    turns,
    name=TURNS,
    verdict="proved",
)


@cache
def without_trace() -> dict[sp.Symbol, sp.Expr]:
    """The value of lam_31 that makes the trace vanish."""
    numerator = sp.numer(bomze.trace_and_determinant()[0])
    slope, constant = sp.Poly(numerator, l31).all_coeffs()
    differences = dict(zip(bomze.A, dynamics.zero_diagonal(bomze.A), strict=True))
    return {l31: l33 - (constant / slope).xreplace(differences)}


page.formula(
    "3.38",
    (l13 - l11) * (l21 - l22) / (l11 - l12) * (l32 - l33) / (l22 - l23),
    lambda: (l33 - l31).xreplace(without_trace()),
    name=l33 - l31,
    verdict="proved",
)


def rewritten(number: str, printed: sp.Expr, k: int) -> None:
    page.formula(
        number,
        lambda: printed.xreplace(without_trace()),
        lambda: bomze.cofactors()[k - 1].xreplace(without_trace()),
        name=f"Delta_{k}",
        verdict="proved",
        note="On both sides, lambda_31 is eliminated by (3.38).",
    )


fraction = (l13 - l11) * (l32 - l33) / ((l11 - l12) * (l22 - l23))
rewritten("3.39", -((l22 - l21) ** 2) * fraction - (l32 - l31) * (l23 - l21), 3)
rewritten("3.40", (l12 - l11) * (l23 - l21) - (l22 - l21) * (l13 - l11), 2)
rewritten("3.41", (l13 - l11) * (l32 - l31 + (l21 - l22) * (l32 - l33) / (l22 - l23)), 1)
