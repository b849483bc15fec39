"""Bomze's number for the phase portrait of a game of three species."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import permutations, product
from typing import Any

from crossfeed_sym._games.algebra.portrait_code import describe
from crossfeed_sym._games.algebra.system import System

TURNS = ((1, 2, 0), (2, 0, 1), (0, 1, 2))
RATIOS = ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (3, 2), (2, 3), (4, 1), (1, 4), (4, 3), (3, 4))
# The description of each portrait that comes first among its six relabellings.
NUMBERS = {
    "[]=[]=[]= plane": 0,
    "[O]>(*-)<[]+[]>(*-)< line": 1,
    "[*-]+[]>(*-)<[O]> line": 2,
    "[O]>(*-)<[]+(i*-)-[]< line": 3,
    "[OI*=]<[]+(*=)-[]< line": 4,
    "[O]>(*-)<[O]>(*-)<[]< line": 5,
    "[I]<(*+)>[]>(*-)<[O]> line": 6,
    "[O]>(o)<[O]>(o)<[O]>(o)< sink": 7,
    "[O]>(I)<[]<(O)>[]>(I)< saddle": 8,
    "[O]>(o)<[O]>(o)<[]< sink": 9,
    "[O]>(I)<[O]>(I)<[]< saddle": 10,
    "[I]<(O)>[]>(I)<[O]> saddle": 11,
    "[I]<(i)>[]>(o)<[O]> sink": 12,
    "[I]<(i)>[]>(o)<[O]> centre": 13,
    "[I]<[O]>(I)<[O]> saddle": 14,
    "[O]>(o)<[]<[]< sink": 15,
    "[]<[]<[]< centre": 16,
    "[]<[]<[]< sink": 17,
    "[]+[]-[]< empty": 18,
    "[O]=[]-[]< empty": 19,
    "[]-[i]-[]<(O)> empty": 20,
    "[I]<(O)>[]-[]<(i)> empty": 21,
    "[]+(oi)-[]<(O)>[]>(I)< empty": 22,
    "[O]>(I)<[]+(oi)-[]< empty": 23,
    "[]+[]>(I)<[]< empty": 24,
    "[I]<(O)>[]-[i]> empty": 25,
    "[I]-[]<(O)>[]> empty": 26,
    "[I]<(i)>[]-[O]> empty": 27,
    "[I]<(i)>[]-()+[]> empty": 28,
    "[I]<[]+[]> empty": 29,
    "[I]<[O]=[]> empty": 30,
    "[I]<[]<[O]= empty": 31,
    "[O]-[]<[]< empty": 32,
    "[]+()-[]<[]< empty": 33,
    "[O]>(I)<[]<(O)>[]>(o)< empty": 34,
    "[O]>(I)<[O]>(o)<[O]>(o)< empty": 35,
    "[I]<(i)>[]>(I)<[O]> empty": 36,
    "[O]>(I)<[]<[O]>(o)< empty": 37,
    "[O]>(I)<[O]>(o)<[]< empty": 38,
    "[]<(O)>[]>(I)<[]< empty": 39,
    "[I]<[O]>(o)<[O]> empty": 40,
    "[O]>(I)<[]<[]< empty": 41,
    "[O]>[]>(I)<[]< empty": 42,
    "[I]<[O]>[]> empty": 43,
    "[O]>(I)<[O]>[o]< empty": 44,
    "[I]<(i)>[]>[OIL]> empty": 45,
    "[OIL]<[]<[]< empty": 46,
    "[*-]<[O]>(*-)<[O]> line": 47,
    "[O*-]<[O]>(*-)<[]< line": 48,
}


def portrait(game: System) -> tuple[int | None, bool]:
    """The number, or None if no description fits; and whether the flow is its reverse."""
    for flow in (game, game.reversed):
        word = min(describe(flow, order) for order in permutations(range(3)))
        if word in NUMBERS:
            return NUMBERS[word], flow is not game
    return None, False


def numerators(a: Sequence[Sequence[Any]]) -> list[Any]:
    """Of the interior rest point, for a zero diagonal."""
    return [a[k][i] * a[i][j] + a[k][j] * a[j][i] - a[i][j] * a[j][i] for i, j, k in TURNS]


def cycle_determinant(a: Sequence[Sequence[Any]]) -> Any:
    return a[0][1] * a[1][2] * a[2][0] + a[1][0] * a[2][1] * a[0][2]


def deciding_signs(a: Sequence[Sequence[Any]], sign: Callable[[Any], Any]) -> tuple[int, ...]:
    """The signs that fix the portrait of a game with a zero diagonal; its entries' come first."""
    signs = [sign(a[i][k]) for *others, k in TURNS for i in others]
    for i, j, k in TURNS:  # If one column is all there is, its order matters.
        if not any(signs[: 2 * k] + signs[2 * k + 2 : 6]):
            signs.append(sign(a[i][k] - a[j][k]))
    inside = list(map(sign, numerators(a)))
    return (*signs, *inside, sign(cycle_determinant(a)) if min(inside) > 0 else 0)


@cache
def portrait_of_signs(signs: tuple[int, ...]) -> tuple[int | None, bool]:
    """By a game of small whole numbers that has these signs: the game itself may be irrational.

    Scaling a column keeps the portrait, so only the ratio of its two entries is searched.
    """
    for ratios in product(RATIOS, repeat=3):
        a = [[0] * 3 for _ in range(3)]
        for (i, j, k), (above, below) in zip(TURNS, ratios, strict=True):
            a[i][k], a[j][k] = above * signs[2 * k], below * signs[2 * k + 1]
        if deciding_signs(a, lambda value: (value > 0) - (value < 0)) == signs:
            return portrait(System.of(a))
    return None, False
