"""Games of two strategies, generous and selfish, played in groups that are sampled at random."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from numbers import Real

import sympy as sp
from flint import fmpq_poly

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._core.real_roots import between, cuts

MAX_PLAYERS = 50
x = sp.Symbol("x")


@dataclass(frozen=True)
class GroupGame:
    """The payoffs of a generous and of a selfish player among 0, 1, ... generous co-players."""

    generous: tuple[sp.Expr, ...]
    selfish: tuple[sp.Expr, ...]

    @property
    def players(self) -> int:
        return len(self.generous)

    def fitness(self, share: sp.Expr = x, *, empty: sp.Expr = 0) -> tuple[sp.Expr, sp.Expr]:
        """The mean payoffs, generous then selfish, if a co-player is generous with this chance.

        With ``empty``, a co-player's place is empty with that chance, and a player who is left
        alone earns nothing (Gokhale 2015, equations (27)-(33)).
        """
        if not all(isinstance(value, sp.Expr | Real) for value in (share, empty)):
            raise InputError("the shares must be numbers or SymPy expressions")
        # An empty place adds no more to a group than a selfish player does.
        alone = sp.S(empty) ** (self.players - 1)
        generous, selfish = (
            sp.expand(_binomial_mean(payoffs, sp.S(share)) - alone * payoffs[0])
            for payoffs in (self.generous, self.selfish)
        )
        return generous, selfish

    def advantage(self, share: sp.Expr = x) -> sp.Expr:
        """The fitness of the generous less that of the selfish."""
        generous, selfish = self.fitness(share)
        return generous - selfish

    def rest_points(self) -> dict[sp.Expr, str]:
        """Each rest point of x' = x (1 - x) advantage(x): stable, unstable or semi-stable."""
        advantage = polynomial(self)
        if advantage.is_zero():
            raise InputError("the two strategies always earn the same, so every x is at rest")
        roots = cuts(advantage)
        rising = [advantage(sample) > 0 for sample in between(roots)]
        sides = zip([not rising[0], *rising], [*rising, not rising[-1]], strict=True)
        words = {(True, False): "stable", (False, True): "unstable"}
        return {
            root.expression(x): words.get(flow, "semi-stable")
            for root, flow in zip(roots, sides, strict=True)
        }


def _binomial_mean(payoffs: Sequence[sp.Expr], share: sp.Expr) -> sp.Expr:
    """In powers of the share, the coefficients are differences of the payoffs."""
    terms, others = [], len(payoffs) - 1
    for k in range(others + 1):
        terms.append(comb(others, k) * payoffs[0] * share**k)
        payoffs = [sp.expand(after - before) for before, after in pairwise(payoffs)]
    return sp.Add(*terms)


def polynomial(game: GroupGame) -> fmpq_poly:
    """The advantage of a game whose payoffs are fractions."""
    gains = [g - s for g, s in zip(game.generous, game.selfish, strict=True)]
    if not all(gain.is_Rational for gain in gains):
        raise InputError("rest points need payoffs that are whole numbers, fractions or decimals")
    return fmpq_poly(list(map(as_fmpq, _binomial_mean(gains, x).as_poly(x).all_coeffs()[::-1])))


def regime(game: GroupGame) -> str:
    """Which of the social dilemmas a game with a monotonic advantage is."""
    advantage = polynomial(game)
    rare, common = advantage(0), advantage(1)
    if rare * common < 0:
        return "coexistence" if rare > 0 else "bistability"
    return "cooperation" if rare + common > 0 else "defection" if rare + common else "neutral"


def snowdrift(players: int, benefit: sp.Expr, cost: sp.Expr, threshold: int) -> GroupGame:
    """Gokhale (2015), equations (1) and (2): enough generous players share one cost."""
    generous = (
        benefit - cost / k if k >= threshold else -cost / threshold for k in range(1, players + 1)
    )
    selfish = (benefit if k >= threshold else sp.S.Zero for k in range(players))
    return GroupGame(tuple(generous), tuple(selfish))


def synergy(players: int, benefit: sp.Expr, cost: sp.Expr, omega: sp.Expr) -> GroupGame:
    """Equations (7) and (8): each contribution is worth omega times the one before."""
    shares = [benefit / players * sum(omega**i for i in range(k)) for k in range(players + 1)]
    return GroupGame(tuple(share - cost for share in shares[1:]), tuple(shares[:-1]))
