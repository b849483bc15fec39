"""The cells of a table: which are numbers, and what a comma in one means."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_number

_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"
_PLAIN = rf"[+-]?(?:{_GROUPED}|\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?"
_NUMBER = re.compile(rf"{_PLAIN}(?: ?/ ?{_PLAIN})?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a decimal, or thousands.
_MINUSES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}  # + , - . / and the digits.
_TO_ASCII = _MINUSES | _FULL_WIDTH
_INVISIBLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b-\u200f\ufeff\ud800-\udfff]+")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?"}


class ArrayLike(Protocol):
    """A NumPy array, or a data frame or series of pandas."""

    def __array__(self) -> object: ...


def tidy(text: object) -> str:
    return _INVISIBLE.sub(" ", unicodedata.normalize("NFC", str(text))).strip()


@dataclass(frozen=True)
class Cell:
    """Rows and columns are counted from 1, as they stand in the file."""

    text: str
    row: int
    column: int

    @property
    def spelling(self) -> str:
        return self.text.translate(_TO_ASCII).removeprefix("'")

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.spelling))

    @property
    def is_label(self) -> bool:
        return bool(self.text) and not self.is_number

    @property
    def is_missing(self) -> bool:
        return self.spelling.lower() in _MISSING

    @property
    def cure(self) -> str:
        """To end a message that this is not a number."""
        if self.text.startswith("="):
            return (
                "; the formula has no stored value, so open the file in a spreadsheet and save it"
            )
        is_date = re.match(r"\d{4}-\d\d-\d\d", self.text)
        return "; a spreadsheet may have turned a number into this date" if is_date else ""

    @property
    def address(self) -> str:
        letters, column = "", self.column
        while column:
            column, last = divmod(column - 1, 26)
            letters = chr(ord("A") + last) + letters
        return f"{letters}{self.row}"

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column} (cell {self.address})"


def span(cells: Sequence[Cell]) -> str:
    """The smallest range that holds the cells, as a spreadsheet writes it."""
    rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
    first, last = Cell("", min(rows), min(columns)), Cell("", max(rows), max(columns))
    return f"{first.address}:{last.address}"


def read_cells(cells: Sequence[Cell], semicolons: bool = False) -> list[sp.Rational]:
    """The numbers. Those that can be read in one way only settle how to read the others."""
    for cell in cells:
        if not cell.text:
            raise InputError(f"{cell.place} is empty; write 0 if there is no effect")
        if not cell.is_number:
            raise InputError(
                f"{cell.place} holds {cell.text[:30]!r}, which is not a number{cell.cure}"
            )
    terms = [[term.strip() for term in cell.spelling.split("/")] for cell in cells]
    marks = {_mark(t) for pair in terms for t in pair if not _EITHER.fullmatch(t)} - {""}
    numbers = []
    for cell, pair in zip(cells, terms, strict=True):
        plain = [_with_point(term, marks, semicolons, cell) for term in pair]
        numbers.append(read_number("/".join(plain), cell.place))
    return numbers


def _mark(term: str) -> str:
    """The decimal mark that a number shows or implies, or nothing."""
    marks = re.findall("[.,]", term)
    if len(marks) > 1 and len(set(marks)) == 1:  # As in 1,234,567.
        return "." if marks[0] == "," else ","
    return marks[-1] if marks else ""


def _with_point(term: str, marks: set[str], semicolons: bool, cell: Cell) -> str:
    mark = _mark(term)
    if _EITHER.fullmatch(term):
        if mark == "," and marks == {"."} and not semicolons:
            mark = "."
        elif marks != {mark} and (marks or (mark == "," and not semicolons)):
            raise InputError(
                f"{cell.place} holds {cell.text!r}, which may be a decimal or thousands; "
                "use one decimal mark throughout, and no thousands separator"
            )
    plain = term.replace(".", "").replace(",", ".") if mark == "," else term.replace(",", "")
    return plain.lower().replace("d", "e")
