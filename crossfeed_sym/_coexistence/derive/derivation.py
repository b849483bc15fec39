"""What `derive` returns."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._coexistence.model.reading import eta_text
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.printing.formula import (
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.printing.latex import decimal_latex
from crossfeed_sym._formulas.printing.passages import Display, Table, as_text
from crossfeed_sym._formulas.printing.phrases import Math, Phrase
from crossfeed_sym._formulas.result import plain
from crossfeed_sym._games.algebra.rest_points import Portrait
from crossfeed_sym._laws import answer_text as answers
from crossfeed_sym._laws.answer import Answer
from crossfeed_sym._laws.answer_text import limits
from crossfeed_sym._numeric.balls import decimal
from crossfeed_sym._numeric.values import Value

MAX_ETA_LENGTH = 20


class Row(NamedTuple):
    eta: sp.Rational
    value: sp.Float
    error: sp.Float


def eta_latex(eta: sp.Rational) -> str:
    """Cut short, with dots, where it would not fit the line."""
    if len(eta_text(eta)) <= MAX_ETA_LENGTH:
        return decimal_latex(eta_text(eta))
    mantissa, mark, exponent = decimal(eta, 40).partition("e")
    return decimal_latex(rf"{mantissa[:12]}\ldots{mark}{exponent}")


@dataclass(frozen=True, kw_only=True)
class Derivation(Answer):
    """A probability as a formula in eta. `law` and `second` are the laws as understood."""

    law: str
    second: str
    model: str
    event: str
    species: int
    eta: sp.Rational | None = None
    given: str | None = None
    portrait: Portrait | None = None
    conjecture: sp.Expr | None = None
    mpmath_digits: int | None = None
    _rows: tuple[tuple[sp.Rational, Value], ...] = ()
    _remainder: int | None = None

    @property
    def table(self) -> tuple[Row, ...]:
        """One row for each eta, where several were asked for."""
        return tuple(Row(at, v.number, sp.Float(v.error_text, 2)) for at, v in self._rows)

    @property
    def _values(self) -> tuple[tuple[sp.Rational, Value], ...]:
        return ((self.eta, self._value),) if self._value else self._rows

    def _numbers(self) -> Iterator[Display]:
        if self.series is not None:
            yield _series(self.series, self._remainder)
        if value := self._value:
            text = f"At eta = {eta_text(self.eta)}: P = {answers.value_text(value)}"
            yield Display(text, answers.value_latex(f"P({eta_latex(self.eta)})", value))
        if self.conjecture is not None:
            text = f"Conjecture at this eta: P = {formula_text(self.conjecture)}"
            left = f"P({eta_latex(self.eta)})"
            yield Display(text, self.conjecture, left, "A conjecture, not proved:")
        if self._rows:
            yield _table(self._rows)

    def to_json(self) -> dict[str, Any]:
        asked = ("law", "second", "model", "event", "species", "given", "mpmath_digits")
        return {
            **super().to_json(),
            **{key: plain(getattr(self, key)) for key in (*asked, "eta", "portrait", "conjecture")},
            "table": [{"eta": formula_text(at), **answers.value_json(v)} for at, v in self._rows],
        }

    def to_csv(self) -> str:
        """The values, one row for each eta."""
        return as_csv([self])


def _series(series: sp.Expr, remainder: int | None) -> Display:
    rest = Math("...", r"\cdots")
    if remainder:
        rest = Math(f"O(eta**{remainder})", f"O({formula_latex(sp.Symbol('eta') ** remainder)})")
    lead: Phrase = ["Near ", Math("eta = 0", r"\eta = 0"), ", up to ", rest, ":"]
    return Display(f"Near eta = 0: P = {formula_text(series)} + {rest.text}", series, "P", lead)


def _table(values: Sequence[tuple[sp.Rational, Value]]) -> Display:
    """A page has no room for the errors, and many digits run over several of its rows."""
    rows = [(eta_text(at), v.text, v.error_text, *limits(v)) for at, v in values]
    heads = ("eta", "P", "error", "low", "high")[: len(rows[0])]
    typeset = [(r"\eta", "P")]
    for at, value in values:
        first, *others = answers.decimal_lines(value.text)
        typeset.append((eta_latex(at), first + answers.interval_latex(value)))
        typeset += [("{}", line) for line in others]
    cells = [[Math("", cell) for cell in row] for row in typeset]
    return Display("\n" + as_text([Table([heads, *rows])]), Table(cells))


def as_csv(derivations: Sequence[Derivation]) -> str:
    # A law's text starts with its family's name, so no spreadsheet takes a cell for a formula.
    extra = ["given"] * any(one.given for one in derivations)
    extra += ["portrait", "reversed"] * any(one.portrait for one in derivations)
    has_limits = any(value.population for one in derivations for _, value in one._values)
    extra += ["low", "high"] * has_limits
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["eta", "value", "error", "method", "law", *extra])
    for one in derivations:
        if not (one._values or (one.given and any(other._values for other in derivations))):
            raise InputError("CSV holds values: add --eta 0:1:0.05, and give every symbol a number")
        asked = [one.given] if one.given else []
        if one.portrait:
            asked += [str(one.portrait.number), str(one.portrait.reversed).lower()]
        for at, value in one._values:
            shown = eta_text(at) if "/" not in eta_text(at) else decimal(at, 17)
            row = [shown, value.text, value.error_text, one.method, one.law, *asked]
            writer.writerow([*row, *(limits(value) or ["", ""] * has_limits)])
    return text.getvalue().rstrip("\n")
