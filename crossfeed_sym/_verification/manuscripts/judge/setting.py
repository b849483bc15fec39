"""All that bears on one relation, and the way to the judge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.judge.links import judge_link
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.judge.series import remainders
from crossfeed_sym._verification.manuscripts.find.pieces import Formula
from crossfeed_sym._verification.manuscripts.judge import screen
from crossfeed_sym._verification.manuscripts.judge.algebra import CALCULUS, attempt
from crossfeed_sym._verification.manuscripts.read.definitions import Definition
from crossfeed_sym._verification.manuscripts.read.scope import Scope
from crossfeed_sym._verification.manuscripts.read.usage import counted
from crossfeed_sym._verification.manuscripts.record import Statement

SECONDS, HARD_SECONDS, PROOF_SECONDS, WIDER_SECONDS = 1, 3, 0.3, 0.1
LATE = "no verdict was reached in the time allowed"
PLAIN = [sp.Rational(1, n) for n in (2, 3, 4, 5, 10)] + [sp.Rational(2, 3), sp.Rational(3, 4)]


@dataclass(frozen=True)
class Setting:
    """``ahead`` holds what is defined just after the relation, as in "where q = 1 - p"."""

    scope: Scope
    formula: Formula
    digits: int
    where: tuple[sp.Basic, ...] = ()
    ahead: tuple[Definition, ...] = ()
    row: tuple[Definition, ...] = ()  # Defined further on in the same row,
    beside: tuple[Definition, ...] = ()  # or anywhere else in the display.
    cited: tuple[Statement, ...] = ()
    is_first: bool = True  # In its display.
    is_implied: bool = False  # An arrow leads to it.

    def stated(self, sides: sp.Tuple) -> list[sp.Basic]:
        """The ranges that the author gives for these symbols."""
        scope, letters = self.scope, sides.free_symbols
        steered = sp.Tuple(*scope.assumed, *self.where).free_symbols
        said = [c for c in scope.ranges.values() if not c.free_symbols & steered]
        ranges = [*scope.assumed, *self.where, *said]
        for _ in ranges:
            letters = letters.union(*(c.free_symbols for c in ranges if c.free_symbols & letters))
        return [condition for condition in ranges if condition.free_symbols & letters]

    def judge(
        self,
        left: sp.Expr,
        sign: str,
        right: sp.Expr,
        small: tuple[sp.Expr, ...] = (),
        written: tuple[str, str] = ("", ""),
    ) -> Judgement:
        """For all values that the author allows; or else, saying so, for the usual ones."""
        sides = sp.Tuple(left, right)
        stated = self.stated(sides)

        def under(ranges: Sequence[sp.Basic]) -> Judgement:
            return _judged(left, sign, right, (*stated, *ranges), small, self.digits, written)

        usual = _usual_ranges(sides, stated)
        if not usual:
            return under(())
        positive = usual[0][1]
        is_exact = sign == "=" and not remainders(sides)
        found = list(screen.matches(left, right)) if is_exact else []
        if found and not any(found) and not stated:
            point = _plain_point(left, right)
            judgement = under([*usual[0][1], *(sp.Eq(x, value) for x, value in point.items())])
            return _at(judgement, point) if not judgement.holds else under(usual[0][1])
        is_rational = not sides.has(sp.Function, *CALCULUS) and all(
            power.exp.is_Integer for power in sides.atoms(sp.Pow)
        )
        if is_exact and is_rational and (any(found) or stated):
            return under(()) if under(()).holds else _failing(under(usual[0][1]), under(()))
        above = screen.points(left, right)[2]
        a, b = above.value(left), above.value(right)
        if (
            any(found)
            and usual[1:]
            and not screen.is_close(a, b)
            and (math.isfinite(a + b) or sides.has(sp.oo))
        ):
            usual = usual[1:] + usual[:1] * bool(stated)  # Not for all positive values, then.
        for words, ranges in usual if is_exact else usual[:1]:
            if (judgement := under(ranges)).holds:
                is_first = is_exact and ranges is positive and not sides.has(sp.oo)
                wider = attempt(WIDER_SECONDS, lambda: under(())) if is_first else None
                if wider and wider.holds:
                    return wider
                return replace(judgement, reason=f"{judgement.reason}, for {words}")
            if judgement.reason == LATE:
                return judgement
        return under(usual[0][1])


def _failing(usual: Judgement, general: Judgement) -> Judgement:
    return usual if usual.witness else general


def _plain_point(left: sp.Expr, right: sp.Expr) -> dict[sp.Symbol, sp.Rational]:
    """Values that a reader can check by hand, at which the sides look far apart."""
    sides = sp.Tuple(left, right)
    opaque = sides.atoms(AppliedUndef)
    if any(terms.kind(t) != "sequence" for t in opaque) or (opaque and sides.has(*CALCULUS)):
        return {}
    letters = sorted(sides.free_symbols - sp.Tuple(*opaque).free_symbols, key=str)
    start = screen.points(left, right)[1]
    for shift in range(0 if sides.has(sp.Derivative) else 6):
        point = {
            x: sp.S(2 + (k + shift) % 4) if x in start.whole else PLAIN[(k + shift) % len(PLAIN)]
            for k, x in enumerate(letters)
        }
        at = start.moved({x: float(value) for x, value in point.items()})
        a, b = at.value(left), at.value(right)
        if 1e-3 * max(abs(a), abs(b)) < abs(a - b) < 1e9:
            return point
    return {}


def _at(judgement: Judgement, point: dict[sp.Symbol, sp.Rational]) -> Judgement:
    if judgement.witness is None:
        return judgement
    place = {x.name: str(value) for x, value in point.items()} | dict(judgement.witness.point)
    return replace(judgement, witness=replace(judgement.witness, point=dict(sorted(place.items()))))


@lru_cache(maxsize=512)
def _judged(
    left: sp.Expr,
    sign: str,
    right: sp.Expr,
    ranges: tuple[sp.Basic, ...],
    small: tuple[sp.Expr, ...],
    digits: int,
    written: tuple[str, str],
) -> Judgement:
    def judged() -> Judgement:
        options = {"small": small, "digits": digits, "seconds": PROOF_SECONDS, "written": written}
        try:
            return judge_link(left, sign, right, ranges, **options)
        except InputError as error:
            return Judgement("undecided", str(error))

    is_hard = sign != "=" or sp.Tuple(left, right).has(*CALCULUS) or remainders(left + right)
    seconds = HARD_SECONDS if is_hard else SECONDS
    return attempt(seconds, judged) or Judgement("undecided", LATE)


def _usual_ranges(sides: sp.Tuple, stated: Sequence[sp.Basic]) -> list[tuple[str, list[sp.Basic]]]:
    """What may go without saying, for the symbols that have no range of their own."""
    ranged = {x for c in stated if len(c.free_symbols) == 1 for x in c.free_symbols}
    values = {
        term
        for term in sides.atoms(AppliedUndef)
        if terms.kind(term) != "operator" and term.free_symbols <= sides.free_symbols
    }
    free = sorted(sides.free_symbols - ranged - {terms.ALL}, key=str) + sorted(values, key=str)
    if not free:
        return []
    counts = counted(sides)
    whole = [x for x in free if x.is_Symbol and (x.name in screen.COUNTERS or x in counts)]
    others = [x for x in free if x not in whole]
    positive = [x > 0 for x in free]
    integers = [sp.Contains(x, sp.S.Integers) for x in whole]

    also = f" and whole {', '.join(map(str, whole))}" * bool(whole)
    found = [("positive values", positive)]
    found += [(f"positive values{also}", positive + integers)] * bool(whole)
    below, above = ([x < 1 for x in others], [x > 1 for x in others])
    found += [(f"values between 0 and 1{also}", positive + integers + below)] * bool(others)
    found += [(f"values above 1{also}", positive + integers + above)] * bool(others)
    return found[: len(found) - (bool(others) and not sides.has(sp.oo))]
