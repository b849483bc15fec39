"""A report of paragraphs, lists and tables, set as plain text, LaTeX or Markdown."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import TypeAlias

import sympy as sp

from crossfeed_sym._formulas.printing.formula import escape_latex, formula_latex

WIDTH, PAGE_WIDTH = 100, 70  # Characters on a line of text, and of a LaTeX article.
SHORT = 9  # Characters up to which a number is shown exactly.
ROWS_ON_A_PAGE = 25


@dataclass(frozen=True)
class Math:
    """A formula that is never rounded, in both its spellings."""

    text: str
    latex: str


# Words, numbers, formulas, or a run of them. Words are always text, never markup.
Phrase: TypeAlias = str | sp.Expr | Math | Sequence["Phrase"]


@dataclass(frozen=True)
class Paragraph:
    words: Phrase
    items: Sequence[Phrase] = ()


@dataclass(frozen=True)
class Table:
    rows: Sequence[Sequence[Phrase]]  # The first is the header.

    @property
    def widths(self) -> list[int]:
        return [max(len(_text(cell)) for cell in column) for column in zip(*self.rows, strict=True)]

    def with_column(self, cells: Sequence[Phrase]) -> "Table":
        return Table([[*row, cell] for row, cell in zip(self.rows, cells, strict=True)])

    def fits(self, width: int) -> bool:
        return sum(self.widths) + 2 * len(self.widths) <= width + 2


Passage: TypeAlias = Paragraph | Table


def joined(phrases: Sequence[Phrase], separator: str = ", ") -> list[Phrase]:
    return [part for phrase in phrases for part in (separator, phrase)][1:]


def as_text(passages: Sequence[Passage]) -> str:
    def filled(phrase: Phrase, first: str = "", rest: str = "") -> str:
        wrapper = textwrap.TextWrapper(WIDTH, first, rest, break_on_hyphens=False)
        wrapper.break_long_words = False
        return wrapper.fill(_text(phrase))

    def lines(passage: Passage) -> list[str]:
        if isinstance(passage, Paragraph):
            return [filled(passage.words), *(filled(i, "  ", "      ") for i in passage.items)]
        widths = passage.widths
        return ["  ".join(map(str.ljust, map(_text, r), widths)).rstrip() for r in passage.rows]

    return "\n\n".join("\n".join(lines(passage)) for passage in passages)


def as_latex(passages: Sequence[Passage]) -> str:
    blocks = []
    for passage in passages:
        if isinstance(passage, Paragraph):
            blocks += [_latex(passage.words), *(f"$\\bullet$ {_latex(i)}" for i in passage.items)]
            continue
        header, *rows = (" & ".join(map(_cell, row)) + r" \\" for row in passage.rows)
        opening = f"\\[\\begin{{array}}{{{'l' * len(passage.rows[0])}}}\n{header} \\hline"
        for k in range(0, len(rows), ROWS_ON_A_PAGE):
            blocks.append("\n".join([opening, *rows[k : k + ROWS_ON_A_PAGE], "\\end{array}\\]"]))
    return "\n\n".join(blocks)


def as_markdown(passages: Sequence[Passage]) -> str:
    blocks = []
    for passage in passages:
        if isinstance(passage, Paragraph):
            items = "\n".join(f"- {_markdown(item)}" for item in passage.items)
            blocks += [_markdown(passage.words), items]
            continue
        header, *rows = (f"| {' | '.join(map(_markdown, row))} |" for row in passage.rows)
        blocks.append("\n".join([header, "|---" * len(passage.rows[0]) + "|", *rows]))
    return "\n\n".join(filter(None, blocks))


def verbatim(text: str) -> str:
    """Markdown that shows the text as it is."""
    return textwrap.indent(text, "    ")


def escape_markdown(text: str) -> str:
    return _escaped(" ".join(text.split()))


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_$<>|\[\]~#])", r"\\\1", text)


def _markdown(phrase: Phrase) -> str:
    if isinstance(phrase, str):
        return _escaped(re.sub(r"\s+", " ", phrase))
    if isinstance(phrase, sp.Expr | Math):
        return "$" + _cell(phrase).replace("|", r"\vert ") + "$"  # A bar would end a table's cell.
    return "".join(map(_markdown, phrase))


def _text(phrase: Phrase) -> str:
    if isinstance(phrase, str):
        return phrase
    if isinstance(phrase, Math):
        return phrase.text
    if isinstance(phrase, sp.Expr):
        return str(phrase) if _is_short(phrase) else _rounded(phrase)
    return "".join(map(_text, phrase))


def _latex(phrase: Phrase) -> str:
    if isinstance(phrase, str):
        return escape_latex(phrase)
    if isinstance(phrase, sp.Expr | Math):
        return f"${_cell(phrase)}$"
    return "".join(map(_latex, phrase))


def _cell(phrase: Phrase) -> str:
    if isinstance(phrase, str):
        return f"\\text{{{escape_latex(phrase)}}}"
    if isinstance(phrase, Math):
        return phrase.latex
    if not isinstance(phrase, sp.Expr):
        return "".join(map(_cell, phrase))
    return formula_latex(phrase) if _is_short(phrase) else _rounded(phrase, latex=True)


def _is_short(number: sp.Expr) -> bool:
    if number.has(sp.Float) or any(
        max(abs(r.p), r.q) > 10**SHORT for r in number.atoms(sp.Rational)
    ):
        return False
    return len(str(number)) <= (SHORT if number.is_Rational else 2 * SHORT + 2)


def _rounded(number: sp.Expr, latex: bool = False) -> str:
    def digits(part: sp.Expr) -> str:
        mantissa, _, power = f"{Context(prec=4).plus(Decimal(str(part.evalf(30)))):g}".partition(
            "e"
        )
        if not power:
            return mantissa
        return f"{mantissa} \\cdot 10^{{{int(power)}}}" if latex else f"{mantissa}e{int(power)}"

    real, imaginary = number.as_real_imag()
    if not imaginary:
        return digits(real)
    sign = "-" if imaginary < 0 else "+" if real else ""
    return f"{digits(real) if real else ''}{sign}{digits(abs(imaginary))}{'i' if latex else '*I'}"
