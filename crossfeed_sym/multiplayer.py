"""Games of two strategies and d players, with exact payoffs that may hold symbols.

The players of a group are sampled at random, so mean fitness is a polynomial in the share of
generous players (Gokhale 2015, equations (3)-(6)).
"""

from collections.abc import Sequence

from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._games.mutualism import multiplayer as _games
from crossfeed_sym._games.mutualism.multiplayer import GroupGame
from crossfeed_sym._games.tables.entries import Value

__all__ = ["GroupGame", "game", "snowdrift", "synergy"]


def game(generous: Sequence[Value], selfish: Sequence[Value]) -> GroupGame:
    """Any game: the payoffs of a ``generous`` and of a ``selfish`` player, each among 0, 1, ...,
    d - 1 generous co-players.

    >>> multiplayer.game([0, "b - c"], [0, 0]).advantage()
    b*x - c*x
    """
    if any(isinstance(row, str) or not hasattr(row, "__len__") for row in (generous, selfish)):
        raise InputError("give the payoffs of each strategy as a list")
    if len(generous) != len(selfish):
        raise InputError("the two strategies need equally many payoffs, one for each player")
    _players(len(generous))
    return GroupGame(tuple(map(read_formula, generous)), tuple(map(read_formula, selfish)))


def snowdrift(players: int, benefit: Value, cost: Value, *, threshold: int = 1) -> GroupGame:
    """All ``players`` gain the ``benefit`` if at least ``threshold`` are generous, and those share
    the ``cost``.

    >>> multiplayer.snowdrift(2, 2, 1).rest_points()
    {0: 'unstable', 2/3: 'stable', 1: 'unstable'}
    """
    players = _players(players)
    threshold = whole_number("the threshold", threshold, 1, players)
    return _games.snowdrift(players, read_formula(benefit), read_formula(cost), threshold)


def synergy(players: int, benefit: Value, cost: Value, *, omega: Value = 1) -> GroupGame:
    """A public good: each generous one of the ``players`` pays the ``cost``, and all share the
    ``benefit``. Each further contribution is worth ``omega`` times the one before.

    >>> multiplayer.synergy(2, "b", "c").advantage()
    b/2 - c
    """
    return _games.synergy(_players(players), *map(read_formula, (benefit, cost, omega)))


def _players(players: int) -> int:
    return whole_number("the number of players", players, 2, _games.MAX_PLAYERS)
