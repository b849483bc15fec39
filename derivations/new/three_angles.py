"""The chance that three species are permanent, as an integral over three angles.

The thesis (Section 4.2.6) deems a derivation infeasible, and both papers simulate it.
"""

from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import sympy as sp

from crossfeed_sym import derive, dynamics
from crossfeed_sym.claims import Estimate, Found, Section

from ..thesis.triplets import (
    ETA,
    LAWS,
    PATTERNS,
    PERMANENT,
    integrated,
    pattern,
    simulated,
)

SOURCE = "Not in these papers"
A = sp.Matrix(3, 3, sp.symbols("a_(1:4)(1:4)"))
FACTORS, CONSTANTS = sp.symbols("c_1:4", positive=True), sp.symbols("b_1:4")
u_1, u_2, u_3 = sp.symbols("u_1:4")

directions = Section(
    "new",
    SOURCE,
    "A game of three species is three directions",
    about="Adding a constant to a column of the payoff matrix leaves the replicator equation as it"
    " is. Multiplying column j by `c_j > 0` gives the same orbits in the coordinates `c_j*x_j`,"
    " normalised. So the portrait depends only on the direction of each column in the plane of"
    " triples less their mean. That plane has six sectors, one for each order of the entries."
    " Within a sector the direction has a position u between 0 and 1: the share of the way from one"
    " outer entry to the other at which the middle entry lies. Opposite sectors measure it from the"
    " same species, so equal positions there are the two halves of one line.",
    assume="0 < u_1 < 1 and 0 < u_2 < 1 and 0 < u_3 < 1",
)


def determinant(game: sp.Matrix) -> sp.Expr:
    return sp.factor(dynamics.zero_diagonal(game).det())


def interior_point(game: sp.Matrix) -> dynamics.RestPoint:
    point = dynamics.rest_point(game)
    assert point is not None
    return point


def odds_at_rest(game: sp.Matrix) -> sp.Expr:
    x = interior_point(game).x
    return sp.factor(x[0] / x[1])


directions.formula(
    "three-angles/scaling",
    lambda: FACTORS[1] / FACTORS[0] * odds_at_rest(A),
    lambda: odds_at_rest(A * sp.diag(*FACTORS) + sp.ones(3, 1) * sp.Matrix([CONSTANTS])),
    name="x_1/x_2 at the interior rest point, after the columns are scaled and shifted",
    verdict="proved",
    lead="The sectors say who invades whom. An interior rest point is a positive combination of"
    " the three directions that sums to zero, and the third species invades a pair's rest point"
    " according to the side of one of their directions on which the other lies. So these depend on"
    " the signs of three determinants of two directions each. The sectors fix such a sign, unless"
    " they are opposite: then it is the order of the two positions. With the columns shifted and"
    " scaled, `x_1/x_2` at the rest point is a ratio of two of those determinants:",
)
directions.formula(
    "three-angles/trace",
    lambda: -determinant(A) / sum(dynamics.zero_diagonal(A).adjugate()),
    lambda: interior_point(A).jacobian.trace(),
    name="the trace at the interior rest point",
    verdict="proved",
    lead="One sign is left, that of the trace at an interior point that is no saddle. The trace is"
    " minus the determinant of the matrix with a zero diagonal, over the sum of its cofactors,"
    " which is positive at such a point:",
)
directions.formula(
    "three-angles/cycle",
    (1 - u_1) * (1 - u_2) * (1 - u_3) - u_1 * u_2 * u_3,
    lambda: determinant(sp.Matrix([[u_1, 1, 0], [0, u_2, 1], [1, 0, u_3]])),
    name="the determinant in a cycle of dominance",
    verdict="proved",
    lead="That determinant is a sum of two products, which have opposite signs at such a point in"
    " only two kinds of game. In a cycle each species has the middle entry of its own column. With"
    " each u measured from the lowest entry, it is permanent if the product of the three odds"
    " `u/(1 - u)` is below 1, since the determinant is a positive multiple of this:",
)
directions.formula(
    "three-angles/zeeman",
    u_1 * (1 - u_3) - u_3 * (1 - u_2),
    lambda: determinant(sp.Matrix([[0, 0, 0], [1, 1, -1], [u_1, u_2, -u_3]])),
    name="the determinant in games like Zeeman's",
    verdict="proved",
    lead="In the other kind two columns share a sector, and the third is opposite and between them."
    " The trace changes sign where its odds are `u_1/(1 - u_2)`, as the determinant shows:",
)

values = Section(
    "new",
    SOURCE,
    "The chance that three species are permanent",
    about="Those signs cut the games into 350 cells, and one game of each is analysed exactly."
    " Given the first-order terms, the three columns are independent. Let G be the distribution"
    " function of a column's position in its sector, and T its total. A cell then has the chance"
    " `T_a*T_b*T_c`, or an integral of one or two factors G or `T - G` against the dG of the"
    " opposite column, or, where the trace matters, a double integral of one G against the other"
    " two dG. Each G is an integral over the lowest and the highest draw of the column. The result"
    f" is integrated over the two gaps between the first-order terms. All is at eta = {ETA}.",
)
EVENTS = ("interior", "stable", "permanent")
TABLE = """
    uniform  independent    0.07065   0.01766    0.01694    0.5421  0.09162  0.01774   0.5000
    uniform  tree           0.02345   0.007418   0.007179   0.4826  0.06598  0.006678  0.5229
    uniform  consumer-tree  0.01234   0.003116   0.002994   0.4890  0.08230  0.005183  0.5366
    exp      independent    0.08383   0.02381    0.02301    0.4776  0.1462   0.03194   0.6965
    exp      tree           0.008080  0.002680   0.002599   0.4342  0.04848  0.002765  0.5258
    exp      consumer-tree  0.003726  0.0009399  0.0009029  0.4733  0.07265  0.002320  0.5384
"""


def figures(results: Iterable[Any]) -> Found:
    """Every digit that `derive` prints is right, so the texts must be equal."""
    return Found([one.to_json()["value"] for one in results], "by quadrature", exact=False)


def chances(events: Iterable[str], law: str, model: str) -> Found:
    return figures(integrated(event, None, law, model) for event in events)


def permanent_given_patterns(law: str, model: str) -> Found:
    return figures(integrated("permanent", PATTERNS, law, model))


def counted(law: str, model: str) -> Estimate:
    run = simulated(law, model, "permanent", None)
    return Estimate.of(run.hits, run.samples)


for name, model, *cells in map(str.split, TABLE.strip().splitlines()):
    row, law = f"three-angles/{name}-{model}", LAWS[name]
    values.fact(
        row,
        cells[:3],
        partial(chances, EVENTS, law, model),
        name=f"interior, stable and permanent: {law}, {model}",
    )
    values.fact(
        f"{row}/given",
        cells[3:],
        partial(permanent_given_patterns, law, model),
        name="permanent, given three pairs, two, one or a cycle",
    )
    values.estimate(
        f"{row}/simulated", cells[2], partial(counted, law, model), name="permanent, by simulation"
    )

portraits = Section(
    "new",
    SOURCE,
    "The chance of each phase portrait",
    about="The same cells give each of Bomze's robust portraits, forwards and reversed. Three of"
    " the 19 are their own reverses. This is the exponential law in the independent model, at"
    f" eta = {ETA}. There the columns are exchangeable, which makes some of the chances equal.",
)
CHANCES = """
    7   0.004935   0.009779
    8   0.002494   0.007338
    9   0.009036   0.004193
    10  0.001698   0.001698
    11  0.01885
    12  0.0008015  0.0008968
    14  0.007338   0.002494
    15  0.007338   0.002494
    17  0.001700   0.0007408
    34  0.005397   0.006076
    35  0.005397   0.006076
    36  0.008858   0.01089
    37  0.04556    0.05649
    38  0.005495   0.002782
    39  0.02221
    40  0.1283     0.09948
    41  0.02946    0.01989
    42  0.05738    0.07659
    43  0.3299
"""
for number, *cells in map(str.split, CHANCES.strip().splitlines()):
    events = [f"portrait-{number}", f"portrait-{number}-reversed"][: len(cells)]
    portraits.fact(
        f"three-angles/portrait-{number}",
        cells,
        partial(chances, events, LAWS["exp"], "independent"),
        name=f"portrait {number}" + " and its reverse" * (len(cells) - 1),
    )


def exponential(event: str, given: str | None = None) -> Any:
    return integrated(event, given, LAWS["exp"], "independent", digits=6)


def total() -> sp.Expr:
    return sp.Float(sum(sp.Rational(result.value) for result in exponential("portraits")), 5)


def permanent_with(event: str) -> list[str]:
    """The portraits that go with both permanence and the pattern, by the exact analyser."""
    possible = [
        {
            one.event
            for one in derive(LAWS["exp"], event="portraits", given=c)
            if one.expression != 0
        }
        for c in ("permanent", event)
    ]
    return sorted(possible[0] & possible[1])


def by_portraits(event: str) -> sp.Expr:
    """The chance of the pattern, as that of its permanent portrait over that portrait's share."""
    joint, share = (exponential(PERMANENT[event], given).value for given in (None, event))
    return sp.Float(joint / share / pattern(event, LAWS["exp"], "independent"), 5)


portraits.decimal("three-angles/total", "1.000", total, name="their sum")
portraits.fact(
    "three-angles/permanent-portraits",
    [[portrait] for portrait in PERMANENT.values()],
    lambda: [permanent_with(event) for event in PATTERNS],
    name="the permanent portraits with three pairs, two, one and a cycle",
)
portraits.decimal(
    "three-angles/intransitive",
    "1.000",
    partial(by_portraits, "intransitive"),
    name="the chance of a cycle by the angles, over that by its exact formula",
)

cubic = Section(
    "new",
    SOURCE,
    "The uniform law needs only two constants",
    about="In the independent model an interior point needs all three first-order terms within eta"
    " of each other, or one species would dominate another. There the two gaps g and h have the"
    " density `6*(1 - g - h)`, and the columns' directions depend only on `g/eta` and `h/eta`. So"
    " the chance of an interior point, and of any event that needs one, is `eta**2*(a - b*eta)`"
    " for all eta up to 1. The constants are found by quadrature at 1/2 and 1, and tried at"
    f" {ETA}. We have no closed form for them.",
)


@cache
def constants(event: str) -> tuple[sp.Expr, sp.Expr]:
    half, one = (
        sp.Rational(integrated(event, None, "uniform", "independent", eta=at, digits=5).value)
        for at in (sp.S.Half, sp.S.One)
    )
    return 8 * half - one, 8 * half - 2 * one


def constant(event: str, k: int) -> sp.Expr:
    return sp.Float(constants(event)[k], 4)


def cubic_over_quadrature(event: str) -> sp.Expr:
    a, b = constants(event)
    direct = integrated(event, None, "uniform", "independent", digits=5).value
    return sp.Float(ETA**2 * (a - b * ETA) / direct, 5)


for event, *printed in (("interior", "0.130", "0.0461"), ("permanent", "0.0311", "0.0110")):
    for k, name in enumerate("ab"):
        value = partial(constant, event, k)
        cubic.decimal(f"uniform-cubic/{event}/{name}", printed[k], value, name=f"{name}, {event}")
    cubic.decimal(
        f"uniform-cubic/{event}",
        "1.000",
        partial(cubic_over_quadrature, event),
        name=f"the cubic over the quadrature at eta = {ETA}, {event}",
    )
