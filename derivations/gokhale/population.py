"""Gokhale (2015): population dynamics with empty space, equations (21)-(33)."""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from crossfeed_sym.claims import Finding, Section
from crossfeed_sym.multiplayer import game

from . import games

page = Section(
    "gokhale",
    "Gokhale (2015), Population dynamics",
    "Empty space",
    assume=["0 < x < 1", "0 < y < 1", "0 < z_1 < 1", "0 < z_2 < 1"],
    about=(
        "x and y are the generous fractions, and z_1 and z_2 the empty space, of the two species. "
        "The sum x_1 + x_2 + z_1, printed with no right-hand side, is taken to be 1."
    ),
)
x, y, z_1, z_2, r_x, r_y, f_G, f_S = sp.symbols("x y z_1 z_2 r_x r_y f_G f_S")


def densities_change(share: sp.Expr, z: sp.Expr, r: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(21) and (22), or (24) and (25), with the death rate that the paper proposes."""
    generous, selfish = share * (1 - z), (1 - share) * (1 - z)
    e = z * (generous * f_G + selfish * f_S) / (generous + selfish)
    return r * generous * (z * f_G - e), r * selfish * (z * f_S - e)


def space_changes(share: sp.Expr, z: sp.Expr, r: sp.Expr) -> sp.Expr:
    return sp.simplify(-sum(densities_change(share, z, r)))


def share_changes(share: sp.Expr, z: sp.Expr, r: sp.Expr) -> sp.Expr:
    generous, selfish = densities_change(share, z, r)
    return sp.factor((generous - share * (generous + selfish)) / (1 - z))


CLOCK = Finding(
    "remark",
    "Gokhale's population dynamics give back (13) on a slower clock",
    """With the proposed death rates the empty space stays constant, and each species' rate of
    evolution is multiplied by its empty space. The form of (13) and its rest points are
    unchanged.""",
)
for first, third, share, z, r in (("21", "23", x, z_1, r_x), ("24", "26", y, z_2, r_y)):
    equation_13 = r * share * (f_G - (share * f_G + (1 - share) * f_S))
    page.formula(
        f"{first}/reduction",
        equation_13,
        partial(share_changes, share, z, r / z),
        name=f"rate of change of {share}, with {r}/{z} for {r}",
        verdict="proved",
        finding=CLOCK,
    )
    page.formula(
        f"{first}/rescaled",
        z * equation_13,
        partial(share_changes, share, z, r),
        name=f"rate of change of {share}",
        ours=True,
        verdict="proved",
    )
    page.formula(
        third,
        sp.S.Zero,
        partial(space_changes, share, z, r),
        name=f"rate of change of {z}",
        ours=True,
        verdict="proved",
        note="The equation, with the proposed death rate put in.",
    )
page.omit("checked with (21) and (24), as the other half of each pair", "22", "25")

# Groups of five, with any payoffs: P between species and Gamma within.
d = 5
P_G, P_S = sp.symbols(f"P_G1:{d + 1}"), sp.symbols(f"P_S0:{d}")
Gamma_G, Gamma_S = sp.symbols(f"Gamma_G1:{d + 1}"), sp.symbols(f"Gamma_S0:{d}")
inter, intra = game(P_G, P_S), game(Gamma_G, Gamma_S)
x_1, y_1 = x * (1 - z_1), y * (1 - z_2)


def P(S: int, payoffs: Sequence[sp.Expr], generous: sp.Expr, z: sp.Expr) -> sp.Expr:
    """(30)-(33): the mean payoff in a group of S players."""
    selfish = 1 - generous - z
    V = [
        sp.binomial(S - 1, k) * (generous / (1 - z)) ** k * (selfish / (1 - z)) ** (S - 1 - k)
        for k in range(S)
    ]
    return sum(V[k] * payoffs[k] for k in range(S))


def f(payoffs: Sequence[sp.Expr], generous: sp.Expr, z: sp.Expr) -> sp.Expr:
    """(27) and (28)."""
    return sum(
        sp.binomial(d - 1, S - 1) * z ** (d - S) * (1 - z) ** (S - 1) * P(S, payoffs, generous, z)
        for S in range(2, d + 1)
    )


page.formula(
    "27", f(P_G, y_1, z_2), lambda: inter.fitness(y_1, empty=z_2)[0], name="f_G", verdict="proved"
)
page.formula(
    "28",
    f(Gamma_G, x_1, z_1),
    lambda: intra.fitness(x_1, empty=z_1)[0],
    name="f_G",
    verdict="proved",
)
page.formula(
    "27/no-space",
    f(P_G, y, sp.S.Zero),
    lambda: inter.fitness(y)[0],
    name="f_G",
    verdict="proved",
    ours=True,
    note="With no empty space, (27) is (3).",
)
WEIGHT = Finding(
    "remark",
    "Gokhale's (29) adds the two fitnesses, where (9) weights them by `p`",
    """The text defines the fitness anew there, so this may be meant. It is twice (9) at `p =
    1/2`.""",
)
inter_G, inter_S, intra_G, intra_S = games.parts(x, y, 5, 1)
f_inter, f_intra = sp.symbols("f_inter f_intra")
page.formula(
    "29",
    f_inter + f_intra,
    lambda: 2 * games.advantages(sp.S.Half)[0],
    name="`f_G - f_S`",
    notation={f_inter: inter_G - inter_S, f_intra: intra_G - intra_S},
    verdict="proved",
    note="Each term is that of G less that of S, with no empty space and the games of (13).",
    finding=WEIGHT,
)


def in_a_group_of_four(payoffs: Sequence[sp.Expr], share: sp.Expr) -> sp.Expr:
    return game(payoffs[:4], payoffs[:4]).fitness(share)[0]


for equation, payoffs, share, z in (
    ("30", P_G, y, z_2),
    ("31", Gamma_G, x, z_1),
    ("32", P_S, y, z_2),
    ("33", Gamma_S, x, z_1),
):
    page.formula(
        equation,
        P(4, payoffs, share * (1 - z), z),
        partial(in_a_group_of_four, payoffs, share),
        name="mean payoff for S = 4",
        verdict="proved",
    )
