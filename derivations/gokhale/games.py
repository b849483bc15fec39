"""Gokhale (2015): multiplayer games between and within two species, equations (1)-(20)."""

from functools import cache
from typing import Any

import sympy as sp

from crossfeed_sym import mutualism
from crossfeed_sym.claims import Finding, Found, Section
from crossfeed_sym.multiplayer import game, snowdrift, synergy

x, y, b, c, btilde, ctilde, omega = sp.symbols("x y b c btilde ctilde omega")
d = 5  # The group size of the paper's Figure 1.


def Pi_G(k: int, M: int, b: Any = b, c: Any = c) -> sp.Expr:
    return b - sp.S(c) / k if k >= M else -sp.S(c) / M


def Pi_S(k: int, M: int, b: Any = b) -> sp.Expr:
    return sp.S(b if k >= M else 0)


def Gamma_S(k: int, d: int = d, benefit: Any = btilde, omega: Any = omega) -> sp.Expr:
    return sp.S(benefit) / d * sum(omega**i for i in range(k))


def average(payoff: Any, share: sp.Expr, d: int = d) -> sp.Expr:
    """The sum of (3)-(6), over the number k of generous co-players."""
    chances = (sp.binomial(d - 1, k) * share**k * (1 - share) ** (d - 1 - k) for k in range(d))
    return sum(chance * payoff(k) for k, chance in enumerate(chances))


between = Section(
    "gokhale",
    "Gokhale (2015), Interspecies Evolutionary Dynamics",
    "The snowdrift game between species",
    about="Sums over a group are written out for groups of five, with the payoffs as symbols.",
)

between.formula(
    "two-players",
    sp.Matrix([[b - c / 2, b - c], [b, 0]]),
    lambda: sp.Matrix([snowdrift(2, b, c).generous[::-1], snowdrift(2, b, c).selfish[::-1]]),
    name="payoffs of G and S against G and S",
    verdict="proved",
)
between.fact(
    "two-players/one-population",
    ["unstable", "stable", "unstable"],
    lambda: list(snowdrift(2, 2, 1).rest_points().values()),
    name="rest points from x = 0 to x = 1, for b = 2 and c = 1",
    verdict="proved",
)


def two_species() -> Found:
    points = mutualism(1, group_size=2).rest_points
    sinks = sorted(str(point.x) for point in points if point.stability == "sink")
    inside = [point for point in points if not {0, 1} & set(point.x)]
    found = {"inside": [point.stability for point in inside], "sinks": sinks}
    return Found(found, f"the inner point is {inside[0].x}")


between.fact(
    "two-players/two-species",
    {"inside": ["saddle"], "sinks": ["(0, 1)", "(1, 0)"]},
    two_species,
    name="rest points of two species",
    verdict="proved",
)
SHARED_EFFORT = Finding(
    "remark",
    "Gokhale's text gives the shared effort as `c/M`, and (1) as `c/k`",
    """They are the same when the quorum is just met. We follow (1).""",
)
between.formula(
    "1",
    [Pi_G(k, 3) for k in range(1, d + 1)],
    lambda: snowdrift(d, b, c, threshold=3).generous,
    name="generous payoffs for k = 1 to 5, with M = 3",
    verdict="proved",
    finding=SHARED_EFFORT,
)
between.formula(
    "2",
    [Pi_S(k, 3) for k in range(d)],
    lambda: snowdrift(d, b, c, threshold=3).selfish,
    name="selfish payoffs for k = 0 to 4, with M = 3",
    verdict="proved",
)

# Any payoffs at all: G_k and S_k are earned in a group with k generous players.
G, S = sp.symbols(f"G_0:{d + 1}"), sp.symbols(f"S_0:{d}")
general = game(G[1:], S)

between.formula(
    "3", average(lambda k: G[k + 1], y), lambda: general.fitness(y)[0], name="f_G", verdict="proved"
)
between.formula(
    "4", average(lambda k: S[k], y), lambda: general.fitness(y)[1], name="f_S", verdict="proved"
)

within = Section(
    "gokhale", "Gokhale (2015), Intraspecies Evolutionary Dynamics", "Synergy and discounting"
)
public_good = synergy(d, btilde, ctilde, omega=omega)

within.formula(
    "5",
    average(lambda k: Gamma_S(k + 1) - ctilde, x),
    lambda: public_good.fitness(x)[0],
    name="f_G",
    verdict="proved",
)
within.formula(
    "6",
    average(Gamma_S, x),
    lambda: public_good.fitness(x)[1],
    name="f_S",
    verdict="proved",
    note="The upper limit, printed without its superscript, is read as in (5).",
)
within.formula(
    "6/advantage",
    btilde / d * (1 - x + omega * x) ** (d - 1) - ctilde,
    lambda: public_good.advantage(x),
    name="`f_G - f_S`",
    verdict="proved",
    ours=True,
    note="It is monotonic in x, so its signs at 0 and 1 give four regimes.",
)
within.formula(
    "7",
    [Gamma_S(k) for k in range(d)],
    lambda: public_good.selfish,
    name="selfish payoffs for k = 0 to 4",
    verdict="proved",
)
within.formula(
    "8",
    [Gamma_S(k) - ctilde for k in range(1, d + 1)],
    lambda: public_good.generous,
    name="generous payoffs for k = 1 to 5",
    verdict="proved",
)

combined = Section(
    "gokhale",
    "Gokhale (2015), Combined Evolutionary Dynamics",
    "Two species",
    about=(
        "The asymmetries (14)-(19) all hold here: p = 1/3; between species, groups of 5 and 4, "
        "thresholds 1 and 2, b = 2 and c = 1; within species, groups of 3, benefit 10, cost 3 "
        "and omega = 3/4; and rates 1/8 and 1."
    ),
)
p, r_x, r_y, discount = sp.Rational(1, 3), sp.Rational(1, 8), 1, sp.Rational(3, 4)


def parts(own: sp.Expr, other: sp.Expr, size: int, M: int) -> tuple[sp.Expr, ...]:
    """Equations (3) to (6)."""
    inter_G = average(lambda k: Pi_G(k + 1, M, 2, 1), other, size)
    inter_S = average(lambda k: Pi_S(k, M, 2), other, size)
    intra_G = average(lambda k: Gamma_S(k + 1, 3, 10, discount) - 3, own, 3)
    intra_S = average(lambda k: Gamma_S(k, 3, 10, discount), own, 3)
    return inter_G, inter_S, intra_G, intra_S


def fitnesses(own: sp.Expr, other: sp.Expr, size: int, M: int) -> tuple[sp.Expr, sp.Expr]:
    """Equations (9) and (10)."""
    inter_G, inter_S, intra_G, intra_S = parts(own, other, size, M)
    return p * inter_G + (1 - p) * intra_G, p * inter_S + (1 - p) * intra_S


@cache
def advantages(p: sp.Rational = p) -> tuple[sp.Expr, sp.Expr]:
    system = mutualism(p, group_size=(5, 4), threshold=(1, 2), intra_group_size=3, intra_cost=3)
    return tuple(system.advantages)


f_G1, f_S1, f_G2, f_S2, fbar_1, fbar_2 = names = sp.symbols("f_G1 f_S1 f_G2 f_S2 fbar_1 fbar_2")
means = x * f_G1 + (1 - x) * f_S1, y * f_G2 + (1 - y) * f_S2  # (11) and (12)
NOTATION = dict(zip(names, (*fitnesses(x, y, 5, 1), *fitnesses(y, x, 4, 2), *means), strict=True))

combined.formula(
    "9",
    f_G1 - f_S1,
    lambda: advantages()[0],
    name="(9) less (10)",
    notation=NOTATION,
    verdict="proved",
)
combined.formula(
    "13",
    (r_x * x * (f_G1 - fbar_1), r_y * y * (f_G2 - fbar_2)),
    lambda: (r_x * x * (1 - x) * advantages()[0], r_y * y * (1 - y) * advantages()[1]),
    name="the velocity",
    notation=NOTATION,
    verdict="proved",
)
combined.omit("definitions, which are checked through (9) and (13)", "10", "11", "12")
combined.omit(
    "parameters that may differ, as they do in the check of (13)", *map(str, range(14, 21))
)
combined.omit("the text does not give its parameters within species", "figure-1")
