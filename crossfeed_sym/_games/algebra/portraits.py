"""Bomze's number for the phase portrait of a game of three species."""

from itertools import permutations

from crossfeed_sym._games.algebra.description import describe
from crossfeed_sym._games.algebra.system import System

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
