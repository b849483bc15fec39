"""All that bears on one relation, and the way to the judge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.judge.judge import guarded
from crossfeed_sym._verification.judge.links import judge_link
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts import screen
from crossfeed_sym._verification.manuscripts.definitions import Definition
from crossfeed_sym._verification.manuscripts.find.pieces import Formula
from crossfeed_sym._verification.manuscripts.record import Statement
from crossfeed_sym._verification.manuscripts.scope import Scope

PROOF_SECONDS = 0.5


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
        is_rational = all(p.exp.is_Integer for p in sides.atoms(sp.Pow)) and not sides.has(
            sp.Function, sp.Integral, sp.Sum, sp.Product, sp.Limit
        )
        if not usual or sign not in ("=", "approx"):
            return under(())
        if is_rational and screen.seems_to_hold(left, right) and under(()).holds:
            return under(())
        if sign == "=" and under(usual[0][1]).holds and under(()).holds:
            return under(())
        may_vary = not is_rational and (sign == "=" and screen.may_hold(left, right))
        for words, ranges in usual if may_vary else usual[:1]:
            if (judgement := under(ranges)).holds:
                return replace(judgement, reason=f"{judgement.reason}, for {words}")
        return under(usual[0][1])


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
    try:
        return guarded(
            lambda: judge_link(
                left,
                sign,
                right,
                ranges,
                small=small,
                digits=digits,
                seconds=PROOF_SECONDS,
                written=written,
            )
        )
    except InputError as error:
        return Judgement("undecided", str(error))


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
    limits = [limit for series in sides.atoms(sp.Sum, sp.Product) for limit in series.limits]
    counted = sp.Tuple(*limits, *(t for t in values if terms.kind(t) == "sequence")).free_symbols
    whole = [x for x in free if x.is_Symbol and (x.name in screen.COUNTERS or x in counted)]
    others = [x for x in free if x not in whole]
    positive = [x > 0 for x in free]
    integers = [sp.Contains(x, sp.S.Integers) for x in whole]

    def listed(names: Sequence[sp.Expr]) -> str:
        return ", ".join(map(str, names))

    counts = f" and positive whole {listed(whole)}" * bool(whole)
    found = [(f"positive {listed(free)}", positive)]
    if whole:
        found.append((f"positive values and whole {listed(whole)}", positive + integers))
    if others:
        found += [
            (
                f"{listed(others)} between 0 and 1{counts}",
                [*positive, *integers, *(x < 1 for x in others)],
            ),
            (f"{listed(others)} above 1{counts}", [*positive, *integers, *(x > 1 for x in others)]),
        ][: 1 + sides.has(sp.oo)]
    return found
