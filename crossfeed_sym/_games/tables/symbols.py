"""Telling the entries of a table from its names, where both may be letters."""

import re
from dataclasses import dataclass, replace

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
    formulas = {cell for row in body for cell in row if not cell.is_number}
    if not any(map(may_be_formula, formulas)):
        return None
    outer = [body[0], body[-1], [row[0] for row in body], [row[-1] for row in body]]
    is_line = any(set(line) == formulas and _are_names(line) for line in outer)
    is_bare = len(sheet.rows) == 2  # As "R,S" above "5,1".
    if is_line and len(body) == len(body[0]) and not (is_bare or (top and side)):
        return None  # These are the names of a table that lacks a row or a column.
    words = [word for cell in formulas for word in re.findall(r"[^\W\d]\w*", cell.text)]
    rows = [[as_formula(cell) if cell in formulas else cell for cell in row] for row in sheet.rows]
    is_plain = (
        sheet.separator == "typed"
        or bool(top and side and not grid[0][0].text)
        or all(map(is_symbol, words))
        or not all(_are_names([cell]) for cell in formulas if may_be_formula(cell))
    )
    cautions = () if sheet.separator == "typed" else _doubts(grid, top, side)
    if 4 * len(formulas) <= len(body) ** 2 and len(formulas) < 4 and sheet.separator != "typed":
        few = ", ".join(sorted(f"{cell.text[:30]!r} in {cell.address}" for cell in formulas))
        cautions += (f"among the numbers, these were read as formulas: {few}",)
    return Symbolic(replace(sheet, rows=rows), is_plain, cautions)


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
    if grid and not grid[0][-1].text and _are_names(grid[0][:-1]):  # R heads no row names.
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
