"""What `check` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.printing.phrases import escape_markdown
from crossfeed_sym._formulas.result import Record, Result
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.write import claims_latex, claims_text

STATUS = {"differs": 1, "undecided": 3}
SIGNS = {"approx": "~=", "like": "~", "": ""}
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

    def _line(self) -> str:
        right = "the probability" if self.right is None else formula_text(self.right)
        stated = f" {SIGNS.get(self.relation, self.relation)} {right}" if self.relation else ""
        return f"{self.verdict:10}{formula_text(self.left)}{stated}"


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

    def _rows(self) -> Iterator[tuple[str, str]]:
        for place, step in enumerate(self.steps if self.steps[1:] else (), 1):
            yield f"link {place}", step._line()
        if not (self.steps[1:] and self._judgement.holds):
            yield "read as", formula_text(self.left)
            yield "against", self._route or ("" if self.right is None else formula_text(self.right))
        yield "assuming", claims_text.conditions(self.assumptions)
        if witness := self._judgement.witness:
            yield "at", claims_text.place(witness)
            yield from (("left", witness.left), ("right", witness.right))
            yield "difference", witness.difference
        yield "note", self.note

    def to_text(self) -> str:
        rows = (f"  {label:11}{text}" for label, text in self._rows() if text)
        return "\n".join([f"{self.verdict}: {self.reason}", *rows])

    def to_latex(self) -> str:
        return claims_latex.comparison(self.left, self.right, self.assumptions, self._judgement)

    def to_json(self) -> dict[str, Any]:
        assumptions = [claims_text.conditions([c]) for c in self.assumptions]
        return dict(super().to_json(), assumptions=assumptions)

    def _exit_status(self) -> int:
        return STATUS.get(self.verdict, 0)

    def _repr_markdown_(self) -> str:
        heading = f"**{self.verdict}**: {escape_markdown(self.reason)}"
        formulas = {"read as": self.left, "against": None if self._route else self.right}
        return claims_text.markdown_rows(heading, self._rows(), formulas)
