"""The Lotka-Volterra and zero-diagonal forms of a game."""

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Section

from . import bomze
from .bomze import E2, A, E, eta, gamma, l11, l12, l13, l21, l22, l23, l31, l32, l33

page = Section("thesis", "Vessman (2015), Appendix A", "Comparison of fitness functions")
a, b, c, d, e, f, u, v = sp.symbols("a b c d e f u v")

zero_row = sp.Matrix([[0, 0, 0], [a, b, c], [d, e, f]])
page.formula(
    "A.1", zero_row, lambda: dynamics.to_game([[b, c], [e, f]], [a, d]), name="A", verdict="proved"
)

page.formula(
    "A.1/lotka-volterra",
    sp.Matrix([u * (a + b * u + c * v), v * (d + e * u + f * v)]),
    lambda: bomze.field_of_ratios(zero_row, u, v),
    name="the field of the ratios",
    verdict="proved",
)
page.formula(
    "A.2",
    sp.Matrix([[0, -b, -f], [a, 0, c - f], [d, e - b, 0]]),
    lambda: dynamics.zero_diagonal(zero_row),
    name="A",
    verdict="proved",
)
page.formula(
    "A.3",
    gamma * eta * sp.Matrix(3, 3, lambda i, j: E[i] + eta * E2[j, i]),
    bomze.game,
    name="the payoff matrix",
    verdict="proved",
)

normal_form = sp.Matrix(
    [[0, l21 - l22, l31 - l33], [l12 - l11, 0, l32 - l33], [l13 - l11, l23 - l22, 0]]
)
lotka_volterra_form = sp.Matrix(
    [[0, 0, 0], [l12 - l11, l22 - l21, l32 - l31], [l13 - l11, l23 - l21, l33 - l31]]
)
page.formula(
    "A.4",
    gamma * eta * normal_form,
    lambda: dynamics.zero_diagonal(gamma * eta * A),
    name="the normal form",
    verdict="proved",
)
page.formula(
    "A.5",
    gamma * eta * lotka_volterra_form,
    lambda: gamma * eta * bomze.zero_row_form(),
    name="the Lotka-Volterra form",
    verdict="proved",
)
page.formula(
    "A.6", E[0] + eta * E2[1, 0], lambda: bomze.in_uptakes(l21), name=l21, verdict="proved"
)
