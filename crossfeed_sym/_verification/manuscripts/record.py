"""What is said of each relation in a manuscript."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp

from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts.find.pieces import Place

Kind: TypeAlias = Literal["definition", "step", "approximation", "premise", "unread"]


@dataclass(frozen=True)
class Statement:
    """Two sides and the sign between them, where that sign stands."""

    left: sp.Expr
    sign: str
    right: sp.Expr
    place: Place
    written: tuple[str, str] = ("", "")

    @property
    def sides(self) -> sp.Tuple:
        return sp.Tuple(self.left, self.right)

    @property
    def gap(self) -> sp.Expr:
        return self.left - self.right


@dataclass(frozen=True)
class Outcome:
    """``is_suspect`` marks what is worth a look, and ``corrected`` is a right side that holds."""

    kind: Kind
    judgement: Judgement | None = None
    uses: tuple[Statement, ...] = ()
    is_suspect: bool = False
    corrected: sp.Expr | None = None
    reason: str = ""  # Where there is no judgement.
    oddity: str = ""  # What looks amiss, whatever the verdict.
    is_special: bool = False  # It holds, if at all, for one case.

    @property
    def said(self) -> str:
        return self.judgement.reason if self.judgement else self.reason or self.oddity

    @property
    def verdict(self) -> str | None:
        return self.judgement.verdict if self.judgement else None

    @property
    def holds(self) -> bool:
        return self.judgement is not None and self.judgement.holds


@dataclass(frozen=True)
class Entry:
    """A relation as it was typed and read, and what came of it."""

    place: Place
    label: str
    text: str
    is_display: bool
    statement: Statement | None
    outcome: Outcome

    @property
    def standing(self) -> str:
        """The heading under which it is counted."""
        outcome = self.outcome
        if outcome.verdict != "differs" and outcome.is_suspect:
            return "worth a look"
        return outcome.verdict or outcome.kind
