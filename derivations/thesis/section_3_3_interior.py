"""The interior rest point of three species: where it is, when it exists, and when it is a sink."""

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Section

from . import bomze
from .bomze import A0, E2, A, E, eta, interior, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain

page = Section("thesis", "Vessman (2015), Section 3.3", "A necessary criterion for permanence")

Delta_1 = (l32 - l31) * (l13 - l11) - (l12 - l11) * (l33 - l31)
Delta_2 = (l12 - l11) * (l23 - l21) - (l22 - l21) * (l13 - l11)
Delta_3 = (l22 - l21) * (l33 - l31) - (l32 - l31) * (l23 - l21)
p, q = Delta_1 / Delta_3, Delta_2 / Delta_3
alpha, beta = l22 - l21, l33 - l31


def state_position(section: Section, *numbers: str) -> None:
    """The six equations for x*, p, q and the cofactors, which the papers print three times."""
    claims = {
        "the rest point": ([v / (1 + p + q) for v in (1, p, q)], lambda: interior().x),
        "p": (p, lambda: interior().x[1] / interior().x[0]),
        "q": (q, lambda: interior().x[2] / interior().x[0]),
        "Delta_1": (Delta_1, lambda: bomze.cofactors()[0]),
        "Delta_2": (Delta_2, lambda: bomze.cofactors()[1]),
        "Delta_3": (Delta_3, lambda: bomze.cofactors()[2]),
    }
    for number, (name, (printed, derive)) in zip(numbers, claims.items(), strict=True):
        section.formula(number, printed, derive, name=name, verdict="proved")


state_position(page, "3.16", "3.17", "3.18", "3.19", "3.20", "3.21")
page.formula(
    "3.21/lambda",
    E[0] + eta * E2[0, 1],
    lambda: bomze.in_uptakes(l12),
    name=l12,
    verdict="differs",
    note="The line under (3.21) has the wrong first-order term. With (A.6), lambda_ji = E_i + "
    "eta E_ji, the formulas of this section are right.",
)

positive = (Delta_1 > 0) & (Delta_2 > 0) & (Delta_3 > 0)
same_sign = positive | ((Delta_1 < 0) & (Delta_2 < 0) & (Delta_3 < 0))
page.criterion(
    "3.22", same_sign, lambda: interior().exists, name="the rest point exists", verdict="proved"
)

SLOWER = (
    "These are the eigenvalues of the equivalent Lotka-Volterra system. Those of the replicator "
    "equation are smaller by the factor 1 + p + q, which leaves their signs as they are."
)
mu = "(alpha*p + beta*q + sqrt((alpha*p + beta*q)**2 - 4*p*q*Delta_3))/2"
REAL = ["p > 0", "q > 0", "(alpha*p + beta*q)**2 > 4*p*q*Delta_3"]


def state_eigenvalues(section: Section, number: str) -> None:
    """The other eigenvalue has the other sign before the root."""
    replicator, ratios = (lambda: bomze.eigenvalues(True)[0]), (lambda: bomze.eigenvalues(False)[0])
    section.formula(
        number, mu, replicator, name="mu_1", assume=REAL, verdict="differs", note=SLOWER
    )
    section.formula(
        f"{number}/lotka-volterra", mu, ratios, name="mu_1", assume=REAL, verdict="proved"
    )
    section.formula(
        f"{number}/rescaled",
        f"{mu}/(1 + p + q)",
        replicator,
        name="mu_1",
        assume=REAL,
        verdict="proved",
    )


state_eigenvalues(page, "3.23")


def self_interaction(k: int) -> sp.Expr:
    return dynamics.to_lotka_volterra(A)[0][k, k]


page.formula("3.24", alpha, lambda: self_interaction(0), name="alpha", verdict="proved")
page.formula("3.25", beta, lambda: self_interaction(1), name="beta", verdict="proved")

trace = plain(alpha * p + beta * q)
stable = plain(same_sign) & (trace < 0)
SADDLES = "A negative trace does not exclude a saddle: Delta_3 > 0 is needed as well."
SINK = "the interior rest point is a sink"
page.criterion("3.26", stable, bomze.sink, name=SINK, matrix=A0, verdict="differs", note=SADDLES)
corrected = plain(positive) & (trace < 0)
page.criterion("3.26/corrected", corrected, bomze.sink, name=SINK, verdict="proved")
page.criterion(
    "3.27",
    sp.Implies(stable, plain(p * q * Delta_3) > 0),
    lambda: True,
    name="a negative trace makes the square root the smaller term",
    matrix=A0,
    verdict="differs",
    note="It needs p q Delta_3 > 0, which does not follow from (3.26): at a saddle it is negative.",
)
page.criterion(
    "table-3.1", stable, bomze.sink, name=SINK, matrix=A0, verdict="differs", note=SADDLES
)
