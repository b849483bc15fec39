"""Rest points on the edges, and permanence when three, two or one of the pairs coexist."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import product

import sympy as sp

from crossfeed_sym import analyze
from crossfeed_sym.claims import Found, Section

from . import bomze
from .bomze import A0, PAIRS, l11, l12, l13, l21, l22, l23, l31, l32, l33, plain, point
from .section_3_3_interior import SADDLES, corrected, stable, state_position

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
    for k, pair in enumerate(PAIRS):
        where, exists, attracts = numbers[k::3]
        name = "the rest point of species {} and {}".format(*pair)
        position, existence = partial(edge_point, pair), partial(edge_exists, pair)
        section.formula(where, edge_points[k], position, name=name, verdict="proved")
        section.criterion(exists, exist[k], existence, name=f"{name} exists", verdict="proved")
        stability = partial(bomze.coexist, *pair)
        section.criterion(
            attracts, attract[k], stability, name=f"{name} attracts", verdict="proved"
        )


def edge_point(pair: tuple[int, int]) -> sp.Matrix:
    return sp.Matrix(point(*pair).x)


def edge_exists(pair: tuple[int, int]) -> sp.Basic:
    return point(*pair).exists


state_edges(page, [f"3.{number}" for number in range(48, 57)])
page.criterion("3.57", absent[0], lambda: ~point(1, 2).exists, verdict="proved")
page.criterion("3.58", absent[1], lambda: ~point(2, 3).exists, verdict="proved")
page.criterion("3.59", absent[2], lambda: ~point(3, 1).exists, verdict="proved")

page.criterion(
    "3.56/interior",
    lambda: plain(sp.Implies(sp.And(*attract), bomze.interior().exists)),
    lambda: True,
    name="three coexisting pairs imply an interior rest point",
    matrix=A0,
    verdict="differs",
    note="Section 3.5.1 says so, but one pair may resist the third species: portrait 35.",
)

# The tables list each choice of pairs; relabelling makes one choice stand for all.
three = [plain(side) > 0 for pair in elements for side in pair]
two, one = [*three[:4], plain(absent[2])], [*three[:2], *map(plain, absent[1:])]
page.criterion(
    "table-3.2", stable, bomze.permanent, name="permanent", assume=three, verdict="proved"
)
for table, pairs in (("table-3.3", two), ("table-3.4", one)):
    page.criterion(
        table,
        stable,
        bomze.permanent,
        name="permanent",
        assume=pairs,
        matrix=A0,
        verdict="differs",
        note=SADDLES,
    )
one_beats_three = [l31 > 0, l13 < 0]
page.criterion(
    "table-3.3/corrected",
    corrected,
    bomze.permanent,
    name="permanent",
    assume=[*three[:4], *one_beats_three],
    verdict="proved",
    note="With Delta_3 > 0 added.",
)
page.criterion(
    "table-3.4/chain",
    stable,
    bomze.permanent,
    name="permanent",
    assume=[*three[:2], *one_beats_three, l23 > 0, l32 < 0],
    verdict="proved",
    note="The table is right in the case that its text describes, where the third species "
    "dominates one of the pair and is dominated by the other.",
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
