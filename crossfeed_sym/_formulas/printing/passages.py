"""The passages in which a result describes itself, and the three ways to write them."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.formula import display_latex
from crossfeed_sym._formulas.printing.layout import ragged
from crossfeed_sym._formulas.printing.phrases import Phrase, markdown_prose
from crossfeed_sym._formulas.printing.prose import prose

WIDTH, PAGE_WIDTH = 100, 70  # Characters on a line of text, and of a LaTeX article.
ROWS_ON_A_PAGE = 25
QUOTED = 300  # Characters of a quotation that are shown.


@dataclass(frozen=True)
class Paragraph:
    words: Phrase
    items: Sequence[Phrase] = ()


@dataclass(frozen=True)
class Table:
    rows: Sequence[Sequence[Phrase]]  # The first is the header.

    @property
    def widths(self) -> list[int]:
        columns = zip(*self.rows, strict=True)
        return [max(len(phrases.text(cell)) for cell in column) for column in columns]

    def with_column(self, cells: Sequence[Phrase]) -> "Table":
        return Table([[*row, cell] for row, cell in zip(self.rows, cells, strict=True)])

    def fits(self, width: int) -> bool:
        return sum(self.widths) + 2 * len(self.widths) <= width + 2


@dataclass(frozen=True)
class Remarks:
    """Lines that are never broken. In LaTeX they are comments, so that only formulas are set."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Display:
    """Mathematics on lines of its own, for which plain text has `text`. Either may be left out.

    It is typeset as the words of `lead`, then `left` = `formula`. A string is finished LaTeX.
    """

    text: str
    formula: sp.Basic | str | Table | None = None
    left: sp.Basic | str | None = None
    lead: Phrase = ""


@dataclass(frozen=True)
class Details:
    """A `name` with the `rest` of its line, above labelled rows of prose.

    In plain text the rows begin at `column`, and only those without a label are broken. What
    `is_quoted` from a file is cut short there, and its control characters miss the terminal.
    """

    name: str
    rest: str = ""
    rows: Sequence[tuple[str, Phrase]] = ()
    indent: int = 4
    column: int = 14
    is_quoted: bool = False

    @property
    def filled_rows(self) -> list[tuple[str, Phrase]]:
        return [(label, phrase) for label, phrase in self.rows if phrase]


Single: TypeAlias = Paragraph | Table | Remarks | Display | Details
# Plain text has a blank line between two passages, unless they are in one inner list.
Passage: TypeAlias = Single | Sequence[Single]


def as_text(passages: Sequence[Passage]) -> str:
    blocks = (filter(None, map(_text, _flat([passage]))) for passage in passages)
    return "\n\n".join(filter(None, map("\n".join, blocks)))


def as_latex(passages: Sequence[Passage]) -> str:
    """The comments come first, since the last line must not hide what is pasted behind it."""
    ordered = sorted(_flat(passages), key=lambda passage: not isinstance(passage, Remarks))
    # A blank line beside a display would add space to the page.
    spaced = (
        _latex(p) if isinstance(p, Remarks | Display) else f"\n{_latex(p)}\n" for p in ordered
    )
    return "\n".join(filter(None, spaced)).replace("\n\n\n", "\n\n").strip("\n")


def as_markdown(passages: Sequence[Passage]) -> str:
    return "\n\n".join(filter(None, map(_markdown, _flat(passages))))


def _flat(passages: Sequence[Passage]) -> Iterator[Single]:
    for passage in passages:
        yield from passage if isinstance(passage, Sequence) else [passage]


def _text(passage: Single) -> str:
    match passage:
        case Paragraph(words, items):
            return "\n".join([_wrapped(words), *(_wrapped(item, "  ", "      ") for item in items)])
        case Table(rows):
            widths = passage.widths
            padded = (map(str.ljust, map(phrases.text, row), widths) for row in rows)
            return "\n".join("  ".join(row).rstrip() for row in padded)
        case Remarks(lines):
            return "\n".join(lines)
        case Display(text):
            return text
        case Details():
            text = "\n".join([passage.name + passage.rest, *_row_lines(passage)])
            return _printable(text) if passage.is_quoted else text


def _row_lines(details: Details) -> Iterator[str]:
    margin = " " * details.indent
    for label, phrase in details.filled_rows:
        text = shortened(phrases.text(phrase)) if details.is_quoted else phrases.text(phrase)
        if label:
            yield (margin + label).ljust(details.column) + text
        else:
            yield _wrapped(text, margin, margin)


def shortened(text: str) -> str:
    return text if len(text) <= QUOTED else f"{text[:QUOTED]} ..."


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)


def _wrapped(phrase: Phrase, first: str = "", rest: str = "") -> str:
    wrapper = textwrap.TextWrapper(WIDTH, first, rest, break_on_hyphens=False)
    wrapper.break_long_words = False
    return wrapper.fill(phrases.text(phrase))


def _latex(passage: Single) -> str:
    match passage:
        case Paragraph(words, items):
            bullets = (f"$\\bullet$ {phrases.latex(item)}" for item in items)
            return "\n\n".join([phrases.latex(words), *bullets])
        case Table():
            return "\n\n".join(_arrays(passage))
        case Remarks(lines):
            return "\n".join(f"% {line}" for line in lines)
        case Display(_, formula, _, lead):
            shown = _latex(formula) if isinstance(formula, Table) else _equation(passage)
            return f"{phrases.latex(lead)}\n{shown}" if lead else shown
        case Details(name):
            lines = [rf"\textbf{{{prose(name)}}}{prose(_unaligned(passage))}"]
            for label, phrase in passage.filled_rows:
                lines.append(rf"\textit{{{label}}}: " * bool(label) + phrases.latex(phrase, prose))
            return ragged(" \\\\\n".join(line.strip() for line in lines))


def _unaligned(details: Details) -> str:
    """The rest of the first line, with colons for the spaces that align its columns."""
    return re.sub(" {2,}", ": ", details.rest)


def _arrays(table: Table) -> Iterator[str]:
    """An array cannot break across pages."""
    header, *rows = (" & ".join(map(phrases.mathematics, row)) + r" \\" for row in table.rows)
    opening = f"\\[\\begin{{array}}{{{'l' * len(table.rows[0])}}}\n{header} \\hline"
    for k in range(0, len(rows), ROWS_ON_A_PAGE):
        yield "\n".join([opening, *rows[k : k + ROWS_ON_A_PAGE], "\\end{array}\\]"])


def _equation(display: Display) -> str:
    if isinstance(display.formula, str | None):
        return display.formula or ""
    return display_latex(display.formula, display.left)


def _markdown(passage: Single) -> str:
    match passage:
        case Paragraph(words, items):
            listed = "\n".join(f"- {phrases.markdown(item)}" for item in items)
            return "\n\n".join(filter(None, (phrases.markdown(words), listed)))
        case Table(rows):
            header, *body = (f"| {' | '.join(map(phrases.markdown, row))} |" for row in rows)
            return "\n".join([header, "|---" * len(rows[0]) + "|", *body])
        case Remarks(lines):
            return phrases.markdown(" ".join(lines))
        case Display(_, formula, _, lead):
            shown = _markdown(formula) if isinstance(formula, Table) else _equation(passage)
            return "\n\n".join(filter(None, (phrases.markdown(lead), shown)))
        case Details(name):
            lines = [f"**{markdown_prose(name.strip())}**{markdown_prose(_unaligned(passage))}", ""]
            for label, phrase in passage.filled_rows:
                lines.append(
                    "- " + f"{label}: " * bool(label) + phrases.markdown(phrase, markdown_prose)
                )
            return "\n".join(lines).rstrip()
