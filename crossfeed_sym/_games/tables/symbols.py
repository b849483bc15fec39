"""Telling the entries of a table from its names, where both may be letters."""

import re
from dataclasses import dataclass, replace
from itertools import compress

from crossfeed_sym._core.spelling import letters, name_parts
from crossfeed_sym._tables.blocks import GROWTH
from crossfeed_sym._tables.entries import Cell, span
from crossfeed_sym._tables.sheets import Sheet, sheet_of

_FORMULA = re.compile(r"(?=.*[^\W\d_])[-+*/^().{}\\\w\s·×]+")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NO_VALUE = re.compile(
    rf"-?inf(inity)?|true|false|n\.?[ads]\.?|missing|unknown|\d+[- ]({_MONTH}).*|({_MONTH})-\d+",
    re.I,
)
Grid = list[list[Cell]]


class Formula(Cell):
    """A cell that holds a formula, and so stands where a number would."""

    @property
    def is_number(self) -> bool:
        return True


@dataclass(frozen=True)
class Symbolic:
    """The sheet with its formulas marked. If ``is_plain``, they are surely no names."""

    sheet: Sheet
    is_plain: bool
    cautions: tuple[str, ...]
    otherwise: tuple[str, ...]  # What to say if they are taken for names after all.


def may_be_formula(cell: Cell) -> bool:
    words = re.findall(r"(?<![\w\\])[^\W\d]\w*(?= [-+]?[\w.])|(?<=[\w)] )[^\W\d]\w*", cell.spelling)
    is_prose = not all(map(is_symbol, words))  # As "about 1.5", or "2 per day".
    is_void = is_prose or cell.is_missing or _NO_VALUE.fullmatch(cell.spelling)
    return bool(cell.is_label and not is_void and _FORMULA.fullmatch(cell.spelling))


def as_formula(cell: Cell) -> Cell:
    return Formula(cell.text, cell.row, cell.column) if may_be_formula(cell) else cell


def is_symbol(text: str) -> bool:
    """One Latin or Greek letter, with any subscript."""
    parts = name_parts(text)
    return len(letters(parts[0])) == 1 if parts else len(text) == 1 and text.isalpha()


def with_formulas(sheet: Sheet) -> Symbolic | None:
    """None, unless the table is square, or square but for growth rates, with formulas in it."""
    if sheet.separator == " " or len(sheet.rows[0]) == 1:
        sheet = _split_again(sheet)
    grid = _grid(sheet)
    if len(grid) < 2 or (margins := _margins(grid, sheet.separator == "typed")) is None:
        return None
    top, side = margins
    body = [row[side:] for row in grid[top:]]
    if top and side and len(body[0]) > len(body):  # Remarks beside the matrix are no formulas.
        names = {row[0].text for row in grid[1:]}
        kept = [c.text in names or bool(GROWTH.fullmatch(c.text)) for c in grid[0][1:]]
        body = [list(compress(row, kept)) for row in body] if sum(kept) >= len(body) else body
    formulas = {cell for row in body for cell in row if not cell.is_number}
    is_typed = sheet.separator == "typed"
    if not any(map(may_be_formula, formulas)):
        return None
    is_bare = is_typed or len(sheet.rows) == 2  # As "R,S" above "5,1".
    if not (is_bare or (top and side)) and _are_labels(formulas, body, top != side):
        return None
    rows = [[as_formula(cell) if cell in formulas else cell for cell in row] for row in sheet.rows]
    if is_typed:
        return Symbolic(replace(sheet, rows=rows), True, (), ())
    cautions = _doubts(grid, top, side)
    if 4 * len(formulas) <= len(body) ** 2 and len(formulas) < 4:
        few = ", ".join(sorted(f"{cell.text[:30]!r} in {cell.address}" for cell in formulas))
        cautions += (f"among the numbers, these were read as formulas: {few}",)
    otherwise: tuple[str, ...] = ()
    if not (top or side) and all(map(may_be_formula, formulas)) and _has_symbols_only(formulas):
        otherwise = (
            f"the letters in {span(list(formulas))} were not read as parameters; if they are, "
            "head the rows and columns with names, and leave the corner empty",
        )
    is_plain = _is_plain(grid, body, formulas, top, side)
    return Symbolic(replace(sheet, rows=rows), is_plain, cautions, otherwise)


def _has_symbols_only(cells: set[Cell]) -> bool:
    return all(is_symbol(word) for cell in cells for word in re.findall(r"[^\W\d]\w*", cell.text))


def _are_labels(formulas: set[Cell], body: Grid, has_labels: bool) -> bool:
    """Letters along one side only are the labels of a table that lacks a row or a column."""
    if len(body) != len(body[0]):
        return False
    for line in (body[0], [row[0] for row in body], body[-1], [row[-1] for row in body]):
        if formulas <= set(line) and all(_are_names([cell]) for cell in formulas):
            is_full = len(formulas) == len(line)
            is_first = body[0][0] in line
            if is_full and (_are_names(line) or (has_labels and is_first)):
                return True
            if not has_labels and not _has_symbols_only(formulas):
                return True
    return False


def _is_plain(grid: Grid, body: Grid, formulas: set[Cell], top: int, side: int) -> bool:
    """Whether the letters are entries, even if numbers alone make a smaller square."""
    if top and side and not grid[0][0].text and len(body) == len(body[0]):
        return True
    rates = {c.column for c in grid[0] if top and GROWTH.fullmatch(c.text)}
    if len(body[0]) > len(body) and any(cell.column in rates for cell in formulas):
        return _has_symbols_only({cell for cell in formulas if cell.column in rates})
    if not all(map(may_be_formula, formulas)):
        return False
    first = body[0][0]
    is_entry = first.is_number or (_has_symbols_only({first}) and first.spelling[:1] in "-(")
    ends = (body[-1][:-1], [row[-1] for row in body[:-1]])
    starts = (body[0][1:], [row[0] for row in body[1:]])
    return is_entry and any(all(formulas & set(line) for line in lines) for lines in (ends, starts))


def _split_again(sheet: Sheet) -> Sheet:
    """Between blanks, words that stand side by side were taken for one name."""
    words = {row[0].row: " ".join(cell.text for cell in row).split() for row in sheet.rows}
    lines = (words.get(number, []) for number in range(1, max(words) + 1))
    return sheet_of(sheet.name, lines, separator=" ", note=sheet.note)


def _grid(sheet: Sheet) -> Grid:
    """The rows that are full or nearly so, which leaves out titles and footnotes."""
    counts = [sum(bool(cell.text) for cell in row) for row in sheet.rows]
    least = max(2, max(counts) - 1)
    rows = [row for row, count in zip(sheet.rows, counts, strict=True) if count >= least]
    filled = [k for k, column in enumerate(zip(*rows, strict=True)) if any(c.text for c in column)]
    grid = [[row[k] for k in filled] for row in rows]
    is_short = grid and not grid[0][-1].text and _are_names(grid[0][:-1])
    if is_short and _are_names([row[0] for row in grid[1:]]):  # R heads no row names.
        grid[0] = [grid[0][-1], *grid[0][:-1]]
    return grid


def _margins(grid: Grid, is_typed: bool) -> tuple[int, int] | None:
    """How many rows of labels there are at the top, and how many columns at the left."""
    (corner, *header), side = grid[0], [row[0] for row in grid[1:]]
    surplus = len(header) - len(side)
    beside, below = (any(GROWTH.fullmatch(c.text) for c in line) for line in (header, side))
    fits = surplus == 0 or (surplus == 1 and beside) or (surplus == -1 and below)
    is_named = {cell.text for cell in side} <= {cell.text for cell in header}
    if (fits or is_named) and not corner.text:
        return 1, 1
    if is_typed:
        return (0, 0) if surplus == 0 else None
    if fits and len(side) > 1 and _heads_both(grid):
        return 1, 1
    has_growth = surplus == 0 and len(side) > 1 and any(GROWTH.fullmatch(c.text) for c in grid[0])
    if _are_names(grid[0]) and (surplus == -1 or has_growth):
        return 1, 0
    if surplus == 1 and _are_names([corner, *side]):
        return 0, 1
    return (0, 0) if surplus == 0 else None


def _heads_both(grid: Grid) -> bool:
    """Whether the first row and column are labels, although their corner is not empty."""
    (corner, *header), side = grid[0], [row[0] for row in grid[1:]]
    is_same = {cell.text for cell in side} <= {cell.text for cell in header}
    has_numbers_only = all(cell.is_number for row in grid[1:] for cell in row[1:])
    if is_same and re.fullmatch(r"[^\W\d]+ ?[/\\] ?[^\W\d]+", corner.text):  # As "i/j".
        return has_numbers_only or _are_names(side)
    if not (_are_names(header) and _are_names(side) and _are_names([corner])):
        return False
    return not is_symbol(corner.text) or len(header) != len(side) or (is_same and has_numbers_only)


def _are_names(cells: list[Cell]) -> bool:
    names = (re.fullmatch(r"[^\W\d][^+*/^]*", c.text) and not _is_difference(c) for c in cells)
    return all(names) and len({cell.text for cell in cells}) == len(cells)


def _is_difference(cell: Cell) -> bool:
    terms = [term.strip() for term in cell.spelling.split("-")]
    return len(terms) > 1 and all(is_symbol(term) or term.isdigit() for term in terms)


def _doubts(grid: Grid, top: int, side: int) -> tuple[str, ...]:
    """Say which way it was read, where single letters could be names or parameters."""
    header, column = grid[0], [row[0] for row in grid]
    if top != side and all(is_symbol(cell.text) for cell in (header if top else column)):
        return (f"the letters in {span(header if top else column)} were read as names",)
    if not top and not side and len(grid) > 2 and _are_names(header) and _are_names(column):
        return (
            f"the first row and column were read as parameters; if they are names, empty "
            f"cell {header[0].address}",
        )
    return ()
