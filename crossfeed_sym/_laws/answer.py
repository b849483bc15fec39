"""What `derive` and `probability` both return: a probability, with its route and its digits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._formulas.printing.formula import (
    display_latex,
    escape_latex,
    formula_json,
    formula_latex,
)
from crossfeed_sym._formulas.printing.passages import escape_markdown
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._laws import answer_text as answers
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._numeric.quadrature import estimates
from crossfeed_sym._numeric.values import Value

MAX_DIGITS = 100_000


def checked_digits(digits: int, method: str = "exact") -> int:
    digits = whole_number("digits", digits, 1, MAX_DIGITS)
    if method == "quadrature" and digits > estimates.MAX_DIGITS:
        raise InputError(
            f"there is no closed form, and quadrature gives at most {estimates.MAX_DIGITS} digits"
        )
    return digits


def shortfall(value: Value | None, digits: int) -> Iterator[str]:
    if value and not value.count and value.digits < digits:
        yield f"Only {value.digits} of the {digits} digits asked for could be confirmed."
    if value and value.count and value.count.undecided:
        share = value.count.undecided / value.count.samples
        yield f"Undecided in a share {share:.2g} of the samples, which only the upper limit counts."


@dataclass(frozen=True, kw_only=True)
class Answer(Result):
    """`value` holds only digits that are right; `error` bounds its distance from the truth."""

    expression: sp.Expr | None
    method: str
    series: sp.Expr | None = None
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    _value: Value | None = None
    _heading: tuple[str, ...] = field(default=())
    _remark: str = ""

    @property
    def latex(self) -> str | None:
        return None if self.expression is None else formula_latex(self.expression)

    @property
    def value(self) -> sp.Float | None:
        return self._value.number if self._value else None

    @property
    def error(self) -> sp.Float | None:
        return sp.Float(self._value.error_text, 2) if self._value else None

    @property
    def digits(self) -> int | None:
        return self._value.digits if self._value else None

    @property
    def low(self) -> float | None:
        return self._value.interval[0] if self._value and self._value.interval else None

    @property
    def high(self) -> float | None:
        return self._value.interval[1] if self._value and self._value.interval else None

    def _text_body(self) -> Iterator[str]:
        if self._value and self.expression is None:
            yield f"P = {answers.value_text(self._value)}"
        elif self._value and self.expression not in (0, 1):
            yield f"Value: {self._value.text}"

    def _latex_body(self) -> Iterator[str]:
        if self._value and self._value.exact is None:
            yield answers.value_latex("P", self._value)

    def to_text(self) -> str:
        blocks = ["\n".join(self._heading), *answers.steps_text(self.steps)]
        formula = [] if self.expression is None else answers.formula_lines(self.expression)
        blocks += ["\n".join([*formula, *self._text_body()]), "\n".join(self._closing())]
        return "\n\n".join(block for block in blocks if block)

    def _closing(self) -> list[str]:
        return [
            f"Method: {self.method}" + (f", {self._remark}." if self._remark else "."),
            *self.notes,
        ]

    def _displays(self, escape: Callable[[str], str] = escape_latex) -> Iterator[str]:
        yield from answers.steps_latex(self.steps, escape)
        if self.expression is not None and not self.steps:
            yield display_latex(self.expression, "P")
        yield from self._latex_body()

    def to_latex(self) -> str:
        remarks = [*self._heading, *self._closing()]
        return "\n".join([*(f"% {line}" for line in remarks), *self._displays()])

    def _repr_latex_(self) -> str | None:
        return "\n".join(self._displays()) or None

    def _repr_markdown_(self) -> str:
        above, below = (escape_markdown(" ".join(t)) for t in (self._heading, self._closing()))
        return "\n\n".join([above, *self._displays(escape_markdown), below])

    def to_json(self) -> dict[str, Any]:
        return {
            "expression": None if self.expression is None else formula_json(self.expression),
            "latex": self.latex,
            "method": self.method,
            **answers.value_json(self._value),
            "series": None if self.series is None else formula_json(self.series),
            "steps": [answers.step_json(step) for step in self.steps],
            "notes": list(self.notes),
        }
