"""What `check` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import sympy as sp

from crossfeed_sym._formulas.printing.formula import condition_text
from crossfeed_sym._formulas.printing.passages import Details, Passage
from crossfeed_sym._formulas.printing.phrases import Formula, Phrase
from crossfeed_sym._formulas.result import Record, Result
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.write import claims_text

STATUS = {"differs": 1, "undecided": 3}
Shown = dict[str, str | dict[str, str]]


@dataclass(frozen=True)
class Step(Record):
    """One link of a chain. ``relation`` is ``=``, ``approx``, or a sign that is not judged."""

    verdict: str
    digits: int | None
    witness: Shown | None
    reason: str
    left: sp.Basic
    relation: str
    right: sp.Basic | None
    note: str

    def _line(self) -> Phrase:
        right = "the probability" if self.right is None else Formula(self.right)
        stated: Phrase = (
            [" ", claims_text.SIGNS[self.relation], " ", right] if self.relation else ""
        )
        return [f"{self.verdict:10}", Formula(self.left), stated]


@dataclass(frozen=True)
class Check(Result):
    """``steps`` has each link, and the rest is that of the first one with the worst verdict.

    ``left`` is the formula as it was read, and ``right`` what it was held against. A ``witness``
    holds a ``point``, the values ``left`` and ``right``, and their ``difference``.
    """

    verdict: str
    digits: int | None
    witness: Shown | None
    reason: str
    left: sp.Basic
    right: sp.Basic | None
    assumptions: tuple[sp.Basic, ...]
    note: str
    steps: tuple[Step, ...]
    _judgement: Judgement = field(repr=False, compare=False)
    _route: str = field(default="", repr=False)  # In words, where a law has no closed form.

    _spellings: ClassVar = {"assumptions": lambda each: list(map(condition_text, each))}

    def _passages(self, width: int) -> list[Passage]:
        return [Details(self.verdict, f": {self.reason}", list(self._rows()), indent=2, column=13)]

    def _rows(self) -> Iterator[tuple[str, Phrase]]:
        for place, step in enumerate(self.steps if self.steps[1:] else (), 1):
            yield f"link {place}", step._line()
        if not (self.steps[1:] and self._judgement.holds):
            yield "read as", Formula(self.left)
            yield "against", self._route if self.right is None else Formula(self.right, self._route)
        yield "assuming", claims_text.conditions(self.assumptions)
        if witness := self._judgement.witness:
            yield "at", claims_text.place(witness)
            for label in ("left", "right", "difference"):
                yield label, claims_text.number(getattr(witness, label))
        yield "note", claims_text.remarks(self._judgement)

    def _exit_status(self) -> int:
        return STATUS.get(self.verdict, 0)
