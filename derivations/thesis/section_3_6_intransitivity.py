"""Cycles of dominance, and the product criterion for their permanence."""

import sympy as sp

from crossfeed_sym.claims import Section

from . import bomze
from .bomze import A0, E2, PAIRS, A, E, eta, invasion_rate, l11, l12, l21, l22, plain

page = Section("thesis", "Vessman (2015), Section 3.6", "Intransitivity and permanence")


def lam(i: int, j: int) -> sp.Symbol:
    return A[j - 1, i - 1]


# The pair (1, 2) stands for every pair (i, i + 1).
gain, loss = l21 - l22, l11 - l12
page.criterion(
    "3.60", gain > 0, lambda: invasion_rate(1, 2) > 0, name="1 invades 2", verdict="proved"
)
page.criterion(
    "3.61", loss > 0, lambda: invasion_rate(2, 1) < 0, name="2 cannot invade 1", verdict="proved"
)
page.criterion(
    "3.61/direction",
    (gain > 0) & (loss > 0),
    lambda: bomze.outcompetes(2, 1),
    name="2 outcompetes 1",
    verdict="differs",
    note="The text reads (3.60) and (3.61) as species i + 1 outcompeting i. With lambda as in "
    "(3.64) and (A.6), they say that i outcompetes i + 1.",
)
page.criterion(
    "3.62", gain < 0, lambda: invasion_rate(1, 2) < 0, name="1 cannot invade 2", verdict="proved"
)
page.criterion(
    "3.63", loss < 0, lambda: invasion_rate(2, 1) > 0, name="2 invades 1", verdict="proved"
)
page.formula(
    "3.64",
    E[0] - E[1] + eta * (E2[1, 0] - E2[1, 1]),
    lambda: bomze.in_uptakes(invasion_rate(1, 2)),
    name=gain,
    verdict="proved",
)
page.formula(
    "3.65",
    E[0] - E[1] + eta * (E2[0, 0] - E2[0, 1]),
    lambda: bomze.in_uptakes(-invasion_rate(2, 1)),
    name=loss,
    verdict="proved",
)

differences = [(lam(j, i) - lam(j, j), lam(i, i) - lam(i, j)) for i, j in PAIRS]
Gamma = [above / below for above, below in differences]
product_test = plain(sp.prod(Gamma)) < 1
forwards = [plain(side) > 0 for pair in differences for side in pair]
backwards = [plain(side) < 0 for pair in differences for side in pair]
ONE_WAY = (
    "It is right for the cycle (3.62), (3.63). For the cycle (3.60), (3.61) the product must "
    "exceed 1. In both, the test is a positive determinant of the zero-diagonal matrix."
)
page.criterion(
    "3.66",
    product_test,
    bomze.permanent,
    name="permanent",
    assume=forwards,
    matrix=A0,
    verdict="differs",
    note=ONE_WAY,
)
page.criterion(
    "3.66/other-way",
    product_test,
    bomze.permanent,
    name="permanent",
    assume=backwards,
    verdict="proved",
)
page.criterion(
    "3.66/determinant",
    lambda: A0.det() > 0,
    bomze.permanent,
    name="permanent",
    assume=forwards,
    verdict="proved",
)


def factor() -> sp.Expr:
    """How fast 1 invades 2, over how fast 2 declines when 1 is alone."""
    return -invasion_rate(1, 2) / invasion_rate(2, 1)


page.formula("3.67", Gamma[0], factor, name="Gamma_12", verdict="proved")

cycle = sp.And(*forwards) | sp.And(*backwards)
page.criterion(
    "table-3.5/intransitive", cycle, bomze.intransitive, name="intransitive", verdict="proved"
)
page.criterion(
    "table-3.5",
    cycle & product_test,
    lambda: bomze.intransitive() & bomze.permanent(),
    name="intransitive and permanent",
    matrix=A0,
    verdict="differs",
    note=ONE_WAY,
)
