"""Cycles of dominance, and the product criterion for their permanence."""

import sympy as sp

from crossfeed_sym.claims import Section

from . import bomze
from .bomze import A0, E2, PAIRS, A, E, eta, invasion_rate, l11, l12, l21, l22, plain
from .findings import CYCLE_TEST, DIRECTION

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
    finding=DIRECTION,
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
G = sp.symbols("Gamma_12 Gamma_23 Gamma_31")
Gamma = [above / below for above, below in differences]
FACTORS = dict(zip(G, map(plain, Gamma), strict=True))
product_test = sp.prod(G) < 1
forwards = [plain(side) > 0 for pair in differences for side in pair]
backwards = [plain(side) < 0 for pair in differences for side in pair]


def factor() -> sp.Expr:
    """How fast 1 invades 2, over how fast 2 declines when 1 is alone."""
    return -invasion_rate(1, 2) / invasion_rate(2, 1)


def state_test(section: Section, number: str, lead: str) -> None:
    section.criterion(
        number,
        product_test,
        bomze.permanent,
        lead=lead,
        name="permanent",
        notation=FACTORS,
        assume=forwards,
        matrix=A0,
        verdict="differs",
        finding=CYCLE_TEST,
    )


state_test(page, "3.66", "The test for permanence, on a cycle in which `i` outcompetes `i + 1`.")
page.formula(
    "3.67",
    Gamma[0],
    factor,
    lead="Each factor compares two invasion rates on one edge:",
    name="Gamma_12",
    verdict="proved",
)
losses = sp.prod(plain(below) for _, below in differences)
page.formula(
    "3.66/product",
    losses * (sp.prod(G) - 1),
    lambda: A0.det(),
    lead="The determinant of the zero-diagonal matrix is",
    notation=FACTORS,
    ours=True,
    verdict="proved",
    note="The factor before the bracket changes sign with the direction of the cycle.",
)
page.criterion(
    "3.66/determinant",
    A0.det(method="laplace") > 0,
    bomze.permanent,
    lead="A cycle is permanent if and only if that determinant is positive,",
    assume=forwards,
    ours=True,
    verdict="proved",
)
page.criterion(
    "3.66/other-way",
    product_test,
    bomze.permanent,
    lead="so the printed test is right where `i + 1` outcompetes `i`:",
    notation=FACTORS,
    assume=backwards,
    verdict="proved",
)

cycle = sp.And(*forwards) | sp.And(*backwards)
page.criterion(
    "table-3.5/intransitive", cycle, bomze.intransitive, name="intransitive", verdict="proved"
)
page.criterion(
    "table-3.5",
    cycle & product_test,
    lambda: bomze.intransitive() & bomze.permanent(),
    name="intransitive and permanent",
    notation=FACTORS,
    matrix=A0,
    verdict="differs",
    finding=CYCLE_TEST,
)
