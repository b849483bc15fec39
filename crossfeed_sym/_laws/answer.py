"""What `derive` and `probability` both return: a probability, with its route and its digits."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._formulas.printing.formula import (
    formula_json,
    formula_latex,
)
from crossfeed_sym._formulas.printing.passages import Display, Passage, Remarks, as_latex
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

    @property
    def _route(self) -> str:
        return f"{self.method}, {self._remark}" if self._remark else self.method

    def _numbers(self) -> Iterator[Display]:
        """What follows the formula."""
        if value := self._value:
            latex = answers.value_latex("P", value) if value.exact is None else None
            if self.expression is None:
                yield Display(f"P = {answers.value_text(value)}", latex)
            elif self.expression not in (0, 1):
                yield Display(f"Value: {value.text}", latex)

    def _passages(self, width: int) -> list[Passage]:
        closing = Remarks([f"Method: {self._route}.", *self.notes])
        return [Remarks(self._heading), *self._mathematics(), closing]

    def _mathematics(self) -> list[Passage]:
        steps = [answers.step_display(number, step) for number, step in enumerate(self.steps, 1)]
        displays = list(self._numbers())
        if self.expression is not None:  # The last step typesets it.
            displays.insert(0, answers.formula_display(self.expression, is_typeset=not steps))
        return [*steps, displays]

    def _repr_latex_(self) -> str | None:
        return as_latex(self._mathematics()) or None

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
