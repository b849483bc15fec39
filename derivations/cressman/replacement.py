"""Cressman, Koller, Garay and Garay (2019), section 4: a mutant in each of two species."""

from functools import cache
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym import invade
from crossfeed_sym.claims import Finding, Found, Section
from crossfeed_sym.dynamics import fitness, rest_point, state, trajectory, vector_field

PAPER = "Cressman et al. (2019), Section 4"
R, ONES = sp.Rational, [1, 1, 1, 1]
rho_1, rho_2, mu_1, mu_2 = state(4)

second = Section("cressman", f"{PAPER}, Example 2", "Invasion conditions without replacement")
e = sp.Symbol("epsilon")
A_13 = sp.Matrix([[-1, 0, -1 - e, 0], [0, -1, -2, 0], [-2, 1, -1, 0], [-3, 1 + e, 0, -1]])


@cache
def point(*support: int) -> Any:
    return rest_point(A_13, support, growth=[2, 3, 2, 3])


def unperturbed() -> Found:
    J = point(1, 2, 3, 4).jacobian.subs(e, 0)
    blocks = 4 - (J + sp.eye(4)).rank()
    return Found({str(k): n for k, n in J.eigenvals().items()}, f"in {blocks} Jordan block")


def hurwitz_minors() -> list[sp.Expr]:
    _, a_1, a_2, a_3, a_4 = point(1, 2, 3, 4).jacobian.charpoly().all_coeffs()
    return [sp.factor(m) for m in (a_1, a_3, a_4, a_1 * a_2 * a_3 - a_3**2 - a_1**2 * a_4)]


def is_a_sink() -> Boolean:
    return sp.And(point(1, 2, 3, 4).exists, *(minor > 0 for minor in hurwitz_minors()))


def both_ways() -> list[sp.Expr]:
    return [*point(1, 2).invasion_rates.values(), *point(3, 4).invasion_rates.values()]


second.formula(
    "example-2/interior",
    (1, 1, 1, 1),
    lambda: [x.subs(e, 0) for x in point(1, 2, 3, 4).x],
    name="the interior equilibrium",
    verdict="proved",
)
second.fact(
    "example-2/eigenvalues", {"-1": 4}, unperturbed, name="multiplicities", verdict="proved"
)
second.formula(
    "example-2/rates",
    (1, 0, 0, -1),
    lambda: [rate.subs(e, 0) for rate in both_ways()],
    name="invasion rates of the mutants, then of the residents",
    verdict="proved",
)
second.formula(
    "13/interior",
    [top / (1 - 2 * e) for top in (1 - 5 * e, 1 - 6 * e, 1, 1 + 4 * e - 6 * e**2)],
    lambda: point(1, 2, 3, 4).x,
    name="the interior equilibrium",
    verdict="proved",
)
second.criterion(
    "13/threshold",
    (95 * e**2 - 41 * e + 4 > 0) & (e < R(1, 5)),
    is_a_sink,
    name="the interior equilibrium is a sink",
    assume="epsilon > 0",
    verdict="proved",
    ours=True,
    note="The paper says only that it is for small epsilon.",
)
second.formula(
    "13/threshold-value",
    (41 - sp.sqrt(161)) / 190,
    lambda: min(root for root in sp.real_roots(sp.numer(hurwitz_minors()[-1])) if root > 0),
    name="the epsilon at which stability is lost",
    verdict="proved",
    ours=True,
    note="It is about 0.149, where a pair of eigenvalues crosses the imaginary axis.",
)
second.formula(
    "13/equilibria",
    [(2, 3, 0, 0), (0, 0, 2, 3)],
    lambda: [point(1, 2).x, point(3, 4).x],
    name="E_1 and E_2",
    verdict="proved",
)
second.formula(
    "13/rates",
    (1, 3 * e, -2 * e, -1),
    both_ways,
    name="invasion rates of the mutants, then of the residents",
    verdict="proved",
)
second.omit("it states the form of the systems of this section", "12")

third = Section("cressman", f"{PAPER}, Example 3", "Dominance on average without replacement")
A = -sp.Matrix([[2, 5, 1, 5], [5, 2, 5, 1], [3, 1, 2, 3], [1, 3, 3, 2]])


def at(*support: int) -> Any:
    return rest_point(A, support, growth=ONES)


def averages() -> tuple[sp.Expr, sp.Expr]:
    f = fitness(A, growth=ONES)
    return (f[2] + f[3]) / 2, (f[0] + f[1]) / 2


def tour() -> list[int]:
    """From each species alone, to the one that invades it."""
    visited = [1]
    for _ in range(4):
        (invader,) = (i for i, rate in at(visited[-1]).invasion_rates.items() if rate > 0)
        visited.append(invader)
    return visited


def all_approach_the_cycle() -> Found:
    """Where rho_1 = rho_2 and mu_1 = mu_2, the system is one resident and one mutant."""
    field = vector_field(A, growth=ONES).subs({rho_2: rho_1, mu_2: mu_1})
    is_invariant = sp.expand(field[0] - field[1]) == sp.expand(field[2] - field[3]) == 0
    pairs = [[A[i, j] + A[i, j + 1] for j in (0, 2)] for i in (0, 2)]
    limit = invade(pairs, [1], growth=[1, 1]).limit
    evidence = f"orbits with equal residents and equal mutants tend to (rho, mu) = {limit}"
    return Found(not (is_invariant and limit), evidence)


def a_typical_orbit_cycles() -> Found:
    states = trajectory(A, [0.1, 0.2, 0.15, 0.05], 600, growth=ONES, points=601).states
    leaders = states[20:].argmax(1) + 1
    changes = zip(leaders[:-1].tolist(), leaders[1:].tolist(), strict=True)
    followers = {str(i): j for i, j in changes if i != j}
    return Found(followers, f"a density falls to {states.min():.0e}", exact=False)


ALMOST_ALL = Finding(
    "misprint",
    "In Example 3 of Cressman et al., not quite all orbits approach the cycle",
    """Those in the invariant plane of equal residents and equal mutants do not. The statement is
    quoted from Akin and Hofbauer (1982), which we have not checked. The point of the example
    stands.""",
)
RESIDENT_RATE = Finding(
    "misprint",
    "In Example 3 of Cressman et al., the residents' invasion rate has 2/5 for 1/5",
    """It is `1 - 1/5 - 5/5`, which is negative too. The slip may be the transcription's.""",
)
third.formula(
    "14/averages",
    (
        1 - 2 * rho_1 - 2 * rho_2 - R(5, 2) * mu_1 - R(5, 2) * mu_2,
        1 - R(7, 2) * rho_1 - R(7, 2) * rho_2 - 3 * mu_1 - 3 * mu_2,
    ),
    averages,
    name="mean fitness of the mutants, and of the residents",
    verdict="proved",
)
third.fact(
    "14/interior",
    False,
    lambda: bool(at(1, 2, 3, 4) and at(1, 2, 3, 4).exists),
    name="an interior equilibrium exists",
    verdict="proved",
)
third.formula(
    "14/reordered",
    sp.Matrix([[0, -1, -1, 1], [1, 0, -3, -3], [-1, 1, 0, -1], [-3, -3, 1, 0]]),
    lambda: (A + 2 * sp.ones(4)).extract([3, 1, 2, 0], [3, 1, 2, 0]),
    name="the game of Akin and Hofbauer",
    verdict="proved",
)
third.fact("14/cycle", [1, 4, 2, 3, 1], tour, name="the order of the vertices", verdict="proved")
third.fact(
    "14/typical-orbit",
    {"1": 4, "4": 2, "2": 3, "3": 1},
    a_typical_orbit_cycles,
    name="who takes over from whom on one orbit",
)
third.fact(
    "14/all-orbits",
    True,
    all_approach_the_cycle,
    name="all interior orbits approach the cycle",
    verdict="differs",
    finding=ALMOST_ALL,
)
third.formula(
    "14/equilibria",
    [(R(1, 7), R(1, 7), 0, 0), (0, 0, R(1, 5), R(1, 5))],
    lambda: [at(1, 2).x, at(3, 4).x],
    name="E_1 and E_2",
    verdict="proved",
)
third.formula(
    "14/mutant-rates",
    [1 - R(3, 7) - R(1, 7)] * 2,
    lambda: list(at(1, 2).invasion_rates.values()),
    name="lambda_I",
    verdict="proved",
)
third.formula(
    "14/resident-rates",
    R(2, 5),
    lambda: -A[0, 2] * at(3, 4).x[2],
    name="what the first mutant takes from the first resident's rate",
    verdict="differs",
    finding=RESIDENT_RATE,
)
third.fact(
    "14/saddles",
    [True, True],
    lambda: [bool(at(*face).jacobian.det() < 0) for face in ((1, 2), (3, 4))],
    name="the determinant is negative at E_1 and at E_2",
    verdict="proved",
)

remark = Section("cressman", f"{PAPER}, Remark 3", "The same game reversed")
A_15 = -sp.Matrix([[8, 7, 7, 9], [7, 8, 9, 7], [9, 5, 8, 5], [5, 9, 5, 8]])


@cache
def invasion() -> Any:
    return invade(A_15, [1, 2], growth=ONES)


remark.formula(
    "15/matrix", A_15, lambda: -A[::-1, ::-1] - 10 * sp.ones(4), name="A", verdict="proved"
)
remark.formula(
    "15/equilibria",
    [(R(1, 15), R(1, 15), 0, 0), (0, 0, R(1, 13), R(1, 13))],
    lambda: [invasion().resident_equilibrium.x, invasion().mutant_equilibrium.x],
    name="E_1 and E_2",
    verdict="proved",
)
remark.formula(
    "15/rates",
    [1 - R(7 + 9, 13)] * 2 + [1 - R(9 + 5, 15)] * 2,
    lambda: [invasion().invasion_rates[i] for i in (1, 2, 3, 4)],
    name="invasion rates of the residents, then of the mutants",
    verdict="proved",
)
remark.fact(
    "remark-3",
    ["replacement", "every-start", "(0, 0, 1/13, 1/13)"],
    lambda: Found(
        [invasion().outcome, invasion().certificate.scope, str(invasion().limit)],
        "mu_1 mu_2 grows at every rest point that lacks a mutant",
    ),
    name="the outcome",
    verdict="proved",
)
