"""Who invades whom among three species or more, exactly, in the independent model.

Given the first-order terms the columns of the payoff matrix are independent, so the chance of a
pattern of invasions is a product with one factor for each resident. No event depends on the labels
of the species, so the first-order terms may be taken in increasing order.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from itertools import accumulate, combinations_with_replacement, pairwise
from math import factorial, prod
from operator import mul

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Coupling, Steps
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.symbols import fresh
from crossfeed_sym._exact.conditions import as_piecewise
from crossfeed_sym._exact.functions import Function, Space
from crossfeed_sym._exact.measures import Measure, Scaled, chance, density, joint_weight
from crossfeed_sym._exact.ranges import Range, ranges_of
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.answer_text import Step

Column = tuple[bool, ...]  # For one resident, whether each other species invades it.


def patterns(setting: Setting, coupling: Coupling) -> tuple[list[Range], Steps]:
    if (first := setting.first.measure()) is None:
        raise NoClosedForm
    n, k = setting.species, coupling.k
    constants = [*first.constants, *coupling.measure.constants]
    gaps = [fresh(f"g_{i}", setting.symbols) for i in range(1, n if first.segments else 1)]
    draws = sp.symbols(f"u:{n}", cls=sp.Dummy)
    bounds = [k, *([coupling.last - k] if coupling.last.is_finite else [])]
    domain = [*bounds, *([] if first.atoms else gaps)]
    space = Space(
        [k, *gaps, *draws], factors=[coupling.strength], constants=constants, domain=domain
    )
    wanted = [
        tuple(tuple(pattern[i, j] for i in range(n) if i != j) for j in range(n))
        for pattern in setting.event.patterns(n)
    ]
    total, shown = Function(space), []
    for weight, places, free in _first_orders(space, first, gaps, draws[0], n):
        column = _columns(space, setting, coupling, places, draws)
        shown.append((weight, column))
        given = _sum_of_products(wanted, column, 0).disjoint()
        for piece in progress(given.pieces, "integrating"):
            total += reduce(Function.integrate, free, Function(space, (piece,)) * weight)

    def steps() -> Iterator[Step]:
        if not first.atoms:
            weight, column = shown[0]
            names = ", ".join(map(str, gaps))
            text = (
                f"In units of their scale, the gaps {names} between the ordered first-order terms"
            )
            yield Step(f"{text} have the joint density", as_piecewise(weight, {}, gaps[-1]), "f")
            invaded = as_piecewise(column(n - 1, (True,) * (n - 1)), {}, gaps[-1])
            text = "Given the gaps, the columns of the payoff matrix are independent. For example,"
            yield Step(f"{text} all invade the strongest with the chance", invaded, "p")
        yield Step(
            f"The event holds in {len(wanted)} of the patterns of invasion. The chance of each is a"
            " product with one factor for each column. Their sum is averaged over the first order"
        )

    return ranges_of(total, k, sp.S.Zero, coupling.last), steps


def _first_orders(
    space: Space, first: Measure, gaps: Sequence[sp.Symbol], least: sp.Symbol, n: int
) -> Iterator[tuple[Function, list[sp.Expr], Sequence[sp.Symbol]]]:
    """For each number of species on each atom: a density, the terms, and the variables in them."""
    if first.segments:
        offsets = [sp.S.Zero, *accumulate(gaps)]
        joint = reduce(mul, (density(space, first, least + offset) for offset in offsets))
        ordered = space.constant(factorial(n)) * space.indicator(*gaps)
        yield (ordered * joint.integrate(least)).disjoint(), offsets, gaps
    for count in range(1 if first.segments else n, n + 1):
        for atoms in combinations_with_replacement(first.atoms, count):
            free = gaps[: n - count]
            ways = factorial(n) // prod(map(factorial, Counter(atoms).values()))
            weight = space.constant(joint_weight(sp.S(ways), *(share for _, share in atoms)))
            weight *= space.indicator(*(b - a for a, b in pairwise(free)))
            weight = reduce(mul, (density(space, first, name) for name in free), weight)
            yield weight, [*(place for place, _ in atoms), *free], free


def _columns(
    space: Space,
    setting: Setting,
    coupling: Coupling,
    places: Sequence[sp.Expr],
    draws: Sequence[sp.Symbol],
) -> Callable[[int, Column], Function]:
    laws = dict.fromkeys(draws, Scaled(coupling.measure, coupling.strength))

    @cache
    def column(j: int, invaded: Column) -> Function:
        others = (i for i in range(len(places)) if i != j)
        # The draws stand for k times themselves.
        margins = [
            setting.model.margin(places[i], places[j], (draws[i], draws[j]), 1) for i in others
        ]
        wins = [margin for margin, does in zip(margins, invaded, strict=True) if does]
        losses = [-margin for margin, does in zip(margins, invaded, strict=True) if not does]
        return chance(space, laws, wins, losses)

    return column


def _sum_of_products(
    wanted: Sequence[tuple[Column, ...]], column: Callable[[int, Column], Function], j: int
) -> Function:
    """By Horner's scheme: patterns that begin alike share those factors."""
    rests = defaultdict(list)
    for pattern in wanted:
        rests[pattern[j]].append(pattern)
    parts = [
        column(j, head) * _sum_of_products(rest, column, j + 1).disjoint()
        if j + 1 < len(rest[0])
        else column(j, head)
        for head, rest in rests.items()
    ]
    return reduce(Function.__add__, parts)
