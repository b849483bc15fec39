"""All that bears on one relation."""

from dataclasses import dataclass

import sympy as sp

from crossfeed_sym._verification.judge.domain import tied_to
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts.find.pieces import Formula
from crossfeed_sym._verification.manuscripts.judge.ranges import Question
from crossfeed_sym._verification.manuscripts.read.definitions import Definition
from crossfeed_sym._verification.manuscripts.read.scope import Scope
from crossfeed_sym._verification.manuscripts.record import Statement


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
    is_qualified: bool = False  # By something beside it that the judge is not told.

    def stated(self, sides: sp.Tuple) -> list[sp.Basic]:
        """The ranges that the author gives for these symbols."""
        scope = self.scope
        steered = sp.Tuple(*scope.assumed, *self.where).free_symbols
        said = [c for c in scope.ranges.values() if not c.free_symbols & steered]
        ranges = [*scope.assumed, *self.where, *said]
        letters = tied_to(sides.free_symbols, ranges)
        return [condition for condition in ranges if condition.free_symbols & letters]

    def judge(
        self,
        left: sp.Expr,
        sign: str,
        right: sp.Expr,
        small: tuple[sp.Expr, ...] = (),
        written: tuple[str, str] = ("", ""),
    ) -> Judgement:
        stated = tuple(self.stated(sp.Tuple(left, right)))
        return Question(left, sign, right, stated, small, written, self.digits).answer()
