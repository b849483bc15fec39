"""Words, numbers and formulas within a line, as plain text, LaTeX or Markdown."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import TypeAlias

import sympy as sp

from crossfeed_sym._formulas.printing.formula import (
    display_latex,
    escape_latex,
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.printing.latex import decimal_latex
from crossfeed_sym._formulas.printing.width import width

SHORT = 9  # Characters up to which a number is shown exactly.
INLINE = 300  # Points, from which a formula is displayed.


@dataclass(frozen=True)
class Math:
    """A formula that is never rounded, in both its spellings."""

    text: str
    latex: str


@dataclass(frozen=True)
class Formula:
    """A formula of any length, typeset only on demand. `text` may stand for it in plain text."""

    expr: sp.Basic
    text: str = ""


# Words, numbers, formulas, or a run of them. Words are always text, never markup.
Phrase: TypeAlias = str | sp.Expr | Math | Formula | Sequence["Phrase"]


def joined(phrases: Sequence[Phrase], separator: str = ", ") -> list[Phrase]:
    return [part for phrase in phrases for part in (separator, phrase)][1:]


def text(phrase: Phrase) -> str:
    if isinstance(phrase, str):
        return phrase
    if isinstance(phrase, Math):
        return phrase.text
    if isinstance(phrase, Formula):
        return phrase.text or formula_text(phrase.expr)
    if isinstance(phrase, sp.Expr):
        return str(phrase) if _is_short(phrase) else _rounded(phrase, str, "*I")
    return "".join(map(text, phrase))


def latex(phrase: Phrase, words: Callable[[str], str] = escape_latex) -> str:
    if isinstance(phrase, str):
        return words(phrase)
    if isinstance(phrase, Formula) and width(mathematics(phrase)) >= INLINE:
        return f"\n{display_latex(phrase.expr)}\n"
    if isinstance(phrase, sp.Expr | Math | Formula):
        return f"${mathematics(phrase)}$"
    return "".join(latex(part, words) for part in phrase)


def escape_markdown(words: str) -> str:
    return re.sub(r"([\\`*_$<>|\[\]~#])", r"\\\1", re.sub(r"\s+", " ", words))


def markdown_prose(words: str) -> str:
    """Text that stays text. A formula in backticks is code."""
    pieces = re.split("(`[^`]+`)", re.sub(r"\s+", " ", words))
    return "".join(p if place % 2 else escape_markdown(p) for place, p in enumerate(pieces))


def markdown(phrase: Phrase, words: Callable[[str], str] = escape_markdown) -> str:
    if isinstance(phrase, str):
        return words(phrase)
    if isinstance(phrase, Formula):
        return f"$\\displaystyle {mathematics(phrase)}$"
    if isinstance(phrase, sp.Expr | Math):
        return "$" + mathematics(phrase).replace("|", r"\vert ") + "$"  # A bar would end a cell.
    return "".join(markdown(part, words) for part in phrase)


def mathematics(phrase: Phrase) -> str:
    """LaTeX for use within a formula, such as the cell of an array."""
    if isinstance(phrase, str):
        return f"\\text{{{escape_latex(phrase)}}}"
    if isinstance(phrase, Math):
        return phrase.latex
    if isinstance(phrase, Formula):
        return formula_latex(phrase.expr)
    if isinstance(phrase, sp.Expr):
        return formula_latex(phrase) if _is_short(phrase) else _rounded(phrase, decimal_latex, "i")
    return "".join(map(mathematics, phrase))


def _is_short(number: sp.Expr) -> bool:
    if number.has(sp.Float) or any(
        max(abs(r.p), r.q) > 10**SHORT for r in number.atoms(sp.Rational)
    ):
        return False
    return len(str(number)) <= (SHORT if number.is_Rational else 2 * SHORT + 2)


def _rounded(number: sp.Expr, spell: Callable[[str], str], unit: str) -> str:
    def digits(part: sp.Expr) -> str:
        return spell(f"{Context(prec=4).plus(Decimal(str(part.evalf(30)))):g}".replace("e+", "e"))

    real, imaginary = number.as_real_imag()
    if not imaginary:
        return digits(real)
    sign = "-" if imaginary < 0 else "+" if real else ""
    return f"{digits(real) if real else ''}{sign}{digits(abs(imaginary))}{unit}"
