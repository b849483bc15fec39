"""Rest points on the edges, and permanence when three, two or one of the pairs coexist."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import product
from typing import Any

import sympy as sp

from crossfeed_sym import analyze, dynamics
from crossfeed_sym.claims import Found, Section

from . import bomze
from .bomze import A0, PAIRS, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain, point
from .findings import SADDLES, THREE_PAIRS
from .section_3_3_interior import PLAIN, corrected, same_sign, stable, state_position

page = Section("thesis", "Vessman (2015), Section 3.5", "Pair-wise coexistence")
state_position(page, "3.42", "3.43", "3.44", "3.45", "3.46", "3.47")

edge_points = [
    sp.Matrix([l21 - l22, l12 - l11, 0]) / (l12 - l11 + l21 - l22),
    sp.Matrix([0, l32 - l33, l23 - l22]) / (l23 - l22 + l32 - l33),
    sp.Matrix([l31 - l33, 0, l13 - l11]) / (l13 - l11 + l31 - l33),
]
elements = [(l12 - l11, l21 - l22), (l23 - l22, l32 - l33), (l13 - l11, l31 - l33)]
exist = [u * v > 0 for u, v in elements]
attract = [(u > 0) & (v > 0) for u, v in elements]
absent = [u * v <= 0 for u, v in elements]


def state_edges(section: Section, numbers: Sequence[str]) -> None:
    """Where the three points are, when they exist, and when they attract along their edges."""
    for k, (i, j) in enumerate(PAIRS):
        section.formula(
            numbers[k],
            tuple(edge_points[k]),
            partial(edge_point, (i, j)),
            lead="The rest points on the edges are" * (k == 0),
            name=f"xstar_{i}{j}",
            verdict="proved",
        )
    for start, printed, derive, verb, lead in (
        (3, exist, edge_exists, "exists", "In turn, they lie between the corners if"),
        (
            6,
            attract,
            lambda pair: bomze.coexist(*pair),
            "attracts",
            "and attract along their edges if",
        ),
    ):
        for k, pair in enumerate(PAIRS):
            name = f"`xstar_{pair[0]}{pair[1]}` {verb}"
            derived, words = partial(derive, pair), lead * (k == 0)
            section.criterion(
                numbers[start + k], printed[k], derived, lead=words, name=name, verdict="proved"
            )


def edge_point(pair: tuple[int, int]) -> tuple[sp.Expr, ...]:
    return point(*pair).x


def edge_is_empty(pair: tuple[int, int]) -> sp.Basic:
    return ~point(*pair).exists


def edge_exists(pair: tuple[int, int]) -> sp.Basic:
    return point(*pair).exists


x_1, x_2, x_3 = bomze.x
gain_2, gain_1 = elements[0]
page.formula(
    "3.48/field",
    x_1 * (1 - x_1) * (gain_1 * (1 - x_1) - gain_2 * x_1),
    lambda: dynamics.vector_field(bomze.A)[0].subs({x_2: 1 - x_1, x_3: 0}),
    lead="On the edge `x_3 = 0`, substitute `x_2 = 1 - x_1`. The velocity of `x_1` is",
    ours=True,
    verdict="proved",
)
page.formula(
    "3.48/slope",
    -gain_1 * gain_2 / (gain_1 + gain_2),
    lambda: point(1, 2).jacobian[0],
    lead="Where the last factor vanishes, its slope is",
    ours=True,
    verdict="proved",
)
state_edges(page, [f"3.{number}" for number in range(48, 57)])
for k, pair in enumerate(PAIRS):
    page.criterion(
        f"3.{57 + k}",
        absent[k],
        partial(edge_is_empty, pair),
        lead="They are absent if" * (k == 0),
        verdict="proved",
    )

page.criterion(
    "3.56/interior",
    sp.Implies(plain(sp.And(*attract)), same_sign),
    lambda: True,
    name="three coexisting pairs imply an interior rest point",
    matrix=A0,
    verdict="differs",
    notation=PLAIN,
    finding=THREE_PAIRS,
)

# The tables list each choice of pairs; relabelling makes one choice stand for all.
three = [plain(side) > 0 for pair in elements for side in pair]
two, one = [*three[:4], plain(absent[2])], [*three[:2], *map(plain, absent[1:])]
one_beats_three = [l31 > 0, l13 < 0]
chain = [*three[:2], *one_beats_three, l23 > 0, l32 < 0]


def state_table(
    section: Section, number: str, printed: sp.Basic, pairs: list[sp.Basic], **options: Any
) -> None:
    options = {"name": "permanent", "verdict": "proved", "notation": PLAIN, "matrix": A0, **options}
    section.criterion(number, printed, bomze.permanent, assume=pairs, **options)


state_table(
    page, "table-3.2", stable, three, lead="Three coexisting pairs are permanent if and only if"
)
state_table(
    page,
    "table-3.3",
    stable,
    two,
    lead="The same condition for two pairs.",
    verdict="differs",
    finding=SADDLES,
)
state_table(
    page,
    "table-3.3/corrected",
    corrected,
    [*three[:4], *one_beats_three],
    lead="With `Delta_3 > 0` it is right:",
    ours=True,
)
state_table(
    page,
    "table-3.4",
    stable,
    one,
    lead="The same for one pair.",
    verdict="differs",
    finding=SADDLES,
)
state_table(
    page,
    "table-3.4/chain",
    stable,
    chain,
    lead="It is right in the case that the text describes, where the third species dominates one of"
    " the pair and is dominated by the other:",
)


@cache
def permanent_portraits() -> dict[int, set[int]]:
    """By the number of coexisting pairs, among games with entries -1, 1 and 3 off the diagonal."""
    found: dict[int, set[int]] = {}
    for a, b, c, d, e, f in product((-1, 1, 3), repeat=6):
        result = analyze([[0, a, b], [c, 0, d], [e, f, 0]])
        if result.permanent:
            count = sum(len(rest.support) == 2 for rest in result.rest_points)
            found.setdefault(count, set()).add(result.portrait.number)
    return found


def portraits(pairs: int) -> Found:
    return Found(permanent_portraits()[pairs], "among 729 small games", exact=False)


page.fact("figure-3.8", {7}, lambda: portraits(3), name="permanent portraits with three pairs")
page.fact("figure-3.9", {9}, lambda: portraits(2), name="permanent portraits with two pairs")
page.fact("figure-3.10", {15}, lambda: portraits(1), name="permanent portraits with one pair")
