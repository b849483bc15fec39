"""One column of measurements from a table, among titles, other columns and footnotes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.annotations import (
    SUMMARY,
    TOTAL,
    UNIT,
    is_measured,
    is_no_value,
    is_whole,
    without_unit,
)
from crossfeed_sym._laws.sample import Sample, require_size
from crossfeed_sym._tables.entries import Cell, read_cells, span, tidy
from crossfeed_sym._tables.sheets import Sheet, json_rows, load, sheet_of

UNDER_HEADING = re.compile(r"|[(\[].*[)\]]|\S*/\S+")  # A row of units.
MAX_CHANCE_COUNT = 9  # More whole parts than these do not count up by chance.


class Column(NamedTuple):
    """The cells under a heading, which may be empty."""

    heading: str
    cells: list[Cell]

    @property
    def name(self) -> str:
        return self.heading or str(self.cells[0].column)

    @property
    def is_numeric(self) -> bool:
        filled = [cell for cell in self.cells if not cell.is_missing]
        return 2 * sum(map(is_measured, filled)) >= max(len(filled), 1)

    @property
    def is_index(self) -> bool:
        """Whether it only counts the rows."""
        if not self.cells or not all(
            cell.text.isdecimal() and len(cell.text) < 9 for cell in self.cells
        ):
            return False
        counts = [int(cell.text) for cell in self.cells]
        is_count = counts[0] <= 1 and all(b == a + 1 for a, b in pairwise(counts))
        return self.cells[0].column == 1 and is_count


def read_column(path: Path, column: str | None = None, sheet: str | None = None) -> Sample:
    """`column` is a heading or a position from 1. A table of one measured column needs none."""
    table = _table(path, sheet)
    if not (column or "").isdecimal():
        table = _unsplit(table)
    columns, footer = _columns(table, column)
    chosen = _chosen(columns, column, table.name)
    cells = [cell for cell in chosen.cells if not cell.is_missing]
    require_size(len(cells))
    _require_one_unit(chosen, columns)
    if table.separator == ";":
        _refuse_thousands(cells)
    values = read_cells(cells, semicolons=table.separator == ";")
    under = f", under {chosen.heading!r}" if chosen.heading else ""
    note = f"Read {len(values)} values from {span(cells)} of {table.name}{under}"
    if missing := len(chosen.cells) - len(cells):
        note += f"; left out {missing} empty or missing"
    if footer:
        note += f"; left out, below them, {', '.join(repr(text[:30]) for text in footer[:6])}"
    options = (("column", column), ("sheet", sheet))
    words = [_quoted(str(path)), *(f"{key}={_quoted(text)}" for key, text in options if text)]
    return Sample(tuple(values), ", ".join(words), (f"{note}.",))


def _require_one_unit(chosen: Column, columns: list[Column]) -> None:
    for beside in columns[columns.index(chosen) + 1 :][:1]:
        pairs = zip(chosen.cells, beside.cells, strict=True)
        units = sorted({unit.text for value, unit in pairs if value.is_number and unit.text})
        are_letters = all(len(unit) == 1 for unit in units)  # M and L may be sizes.
        are_units = all(map(UNIT.fullmatch, units)) and not are_letters
        if units[1:] and (are_units or beside.heading.lower() in ("unit", "units")):
            raise InputError(f"the values are in {units[0]} and in {units[1]}; convert to one unit")


def _refuse_thousands(cells: list[Cell]) -> None:
    """Where semicolons separate, 1.200 beside 980 is likely to be 1200."""
    marked = [cell for cell in cells if not is_whole(cell)]
    has_hundreds = any(is_whole(cell) and len(cell.text) == 3 for cell in cells)
    if has_hundreds and marked and all(re.fullmatch(r"[1-9]\d?\d?\.\d{3}", c.text) for c in marked):
        raise InputError(
            f"{marked[0].place} holds {marked[0].text!r}, which may be a decimal or thousands;"
            " use no thousands separator"
        )


def _quoted(text: str) -> str:
    return tidy(text) if re.fullmatch(r"[\w./\\:~ -]+", text) else f'"{tidy(text)}"'


def _table(path: Path, sheet: str | None) -> Sheet:
    content = load(path, sheet)
    if isinstance(content, dict):
        content = [sheet_of(path.name, _json_columns(content))]
    filled = [page for page in content if _measurements(page)]
    if not filled:
        raise InputError(f"there are no numbers in {path.name}")
    if len(filled) > 1:
        titles = ", ".join(page.name.partition(", sheet ")[2] for page in filled)
        raise InputError(f"{path.name} has several sheets; add sheet=NAME, one of {titles}")
    return filled[0]


def _measurements(table: Sheet) -> list[Cell]:
    return [cell for row in table.rows for cell in row if is_measured(cell) and not cell.is_missing]


def _unsplit(table: Sheet) -> Sheet:
    """A lone column has no separator, so it may have been cut at blanks or at decimal commas."""
    rows = [[cell for cell in row if cell.text] for row in table.rows]
    if table.separator not in (" ", ",") or any(row[0].column > 1 for row in rows):
        return table
    lines = [replace(row[0], text=table.separator.join(cell.text for cell in row)) for row in rows]
    if table.separator == " ":
        pairs = zip(rows, lines, strict=True)
        is_lone = 2 * sum(len(row) == 1 or is_measured(line) for row, line in pairs) > len(rows)
    else:
        is_headed = len(rows[0]) == 1 and rows[0][0].is_label
        body = rows[is_headed:]
        is_counted = Column("", [row[0] for row in body]).is_index
        are_values = all(cell.is_number or cell.is_missing for cell in lines[is_headed:])
        is_lone = is_headed and are_values and not is_counted
        is_sure = is_lone or (is_counted and len(body) > MAX_CHANCE_COUNT)
        if are_values and not is_sure and body[1:] and any(row[1:] for row in body):
            raise InputError(
                f"the commas in {table.name} may be decimal marks or part two columns; give each"
                " column a heading, write decimal points, or add column=2"
            )
    return replace(table, rows=[[line] for line in lines]) if is_lone else table


def _json_columns(content: dict[str, Any]) -> list[list[Any]]:
    """An object of lists, or of objects as pandas writes them, as rows under its keys."""
    lists = {k: list(v.values()) if isinstance(v, dict) else v for k, v in content.items()}
    lists = {key: values for key, values in lists.items() if isinstance(values, list)}
    if len(lists) == 1 and all(isinstance(v, dict | list) for v in next(iter(lists.values()))):
        return json_rows(*lists.values())
    height = max(map(len, lists.values()), default=0)
    return [
        list(lists),
        *([(v[k : k + 1] or [None])[0] for v in lists.values()] for k in range(height)),
    ]


def _columns(table: Sheet, wanted: str | None) -> tuple[list[Column], list[str]]:
    """The columns of the table's body, and how the rows below it begin."""
    rows = [list(r) for r in zip(*map(without_unit, zip(*table.rows, strict=True)), strict=True)]
    data = [k for k, row in enumerate(rows) if any(cell.is_number for cell in row)]
    if not data:
        raise InputError(
            f"{table.name} holds values such as {_measurements(table)[0].text[:30]!r}; write plain"
            " numbers, in one unit"
        )
    if len(data) == 1 and sum(cell.is_number for cell in rows[data[0]]) > 1:
        return [_as_column(rows[data[0]])], []
    labels = [next(cell.text for cell in row if cell.text) for row in rows]
    while len(data) > 1 and _is_summary(labels[data[-1]], rows[data[-1]]):
        data.pop()
    top, *below = (rows[k] for k in data)
    is_headed = any(
        row[cell.column - 1].text for row in rows[: data[0]] for cell in top if cell.is_number
    )
    if below and not is_headed and _are_headings(top, below, wanted):
        data.pop(0)
    first, end = data[0], data[-1] + 1
    numeric = [k for k, cell in enumerate(rows[first]) if cell.is_number]
    while first and _is_entry(rows[first - 1], numeric, rows[: first - 1]):
        first -= 1
    while end < len(rows) and not SUMMARY.fullmatch(labels[end]):
        marks = [rows[end][k] for k in numeric if rows[end][k].text]
        if not (marks and all(map(is_measured, marks))):
            break
        end += 1
    for k in range(first, end):
        if TOTAL.fullmatch(labels[k]):
            raise InputError(f"row {rows[k][0].row} is {labels[k]!r}; take it out, or put it last")
    body, heading = rows[first:end], _heading(rows[:first], rows[first:end])
    return [Column(text, [row[k] for row in body]) for k, text in enumerate(heading)], labels[end:]


def _is_summary(label: str, row: list[Cell]) -> bool:
    is_name = label.lower() == "n" and not all(is_whole(cell) for cell in row if cell.is_number)
    return bool(SUMMARY.fullmatch(label)) and not is_name


def _are_headings(top: list[Cell], below: list[list[Cell]], wanted: str | None) -> bool:
    """Whether the numbers in the first row name their columns, as hours do, or pandas' 0, 1, 2."""
    columns = [(cell, [row[k] for row in below]) for k, cell in enumerate(top)]
    numbers = [(cell, cells) for cell, cells in columns if cell.is_number]
    if not all(is_whole(cell) for cell, _ in numbers):
        return False
    corner = Column("", columns[0][1])
    if not top[0].text and corner.is_index:
        return True
    if any(cell.text == wanted and float(cell.text) > len(top) for cell, _ in numbers):
        return True
    stand_out = all(2 * sum(map(is_whole, cells)) < len(cells) for _, cells in numbers)
    if stand_out and (top[1:] or top[0].text == "0"):
        raise InputError(
            f"row {top[0].row} may hold headings or values; put a word in each heading, or write"
            f" {numbers[0][0].text}.0 if it is a value"
        )
    return False


def _is_entry(row: list[Cell], numeric: list[int], above: Sequence[list[Cell]]) -> bool:
    """Whether a row above the first number is data all the same, rather than a heading."""
    marks = [row[k] for k in numeric if row[k].text]
    if any(all(other[k].is_label for k in numeric) for other in above):  # It is under a heading.
        return all(is_measured(cell) or re.search(r"\d[.,]\d", cell.text) for cell in marks)
    return bool(marks) and all(map(is_no_value, marks))


def _heading(above: list[list[Cell]], body: list[list[Cell]]) -> list[str]:
    if len(above) > 1 and all(UNDER_HEADING.fullmatch(cell.text) for cell in above[-1]):
        above = above[:-1]
    heading = [cell.text for cell in above[-1]] if above else [""] * len(body[0])
    if above and not heading[-1] and all(heading[:-1]) and all(row[-1].text for row in body):
        return ["", *heading[:-1]]  # R gives the column of row names no heading.
    return heading


def _as_column(row: list[Cell]) -> Column:
    """Values that were saved in one row, perhaps after a name."""
    cells = [cell for cell in row if cell.text]
    is_named = cells[0].is_label and not cells[0].is_missing
    return Column(cells[0].text if is_named else "", cells[is_named:])


def _chosen(columns: list[Column], wanted: str | None, name: str) -> Column:
    numeric = [column for column in columns if column.is_numeric]
    if wanted is None:
        found = [column for column in numeric if not (column.is_index and columns[1:])]
        problem = "several columns of numbers" if found else "no column of numbers"
    else:
        found = next(filter(None, _matches(columns, tidy(wanted))), [])
        problem = f"{'several columns' if found else 'no column'} {wanted[:40]!r}"
    if len(found) == 1:
        return found[0]
    names = [column.name for column in numeric or columns]
    if len(set(names)) < len(names):
        names = [str(column.cells[0].column) for column in numeric or columns]
    raise InputError(f"{name} has {problem}; add column=NAME, one of {', '.join(names[:30])}")


def _matches(columns: list[Column], wanted: str) -> Iterator[list[Column]]:
    yield [column for column in columns if column.heading == wanted]
    yield [column for column in columns if column.heading.casefold() == wanted.casefold()]
    yield [column for column in columns if str(column.cells[0].column) == wanted]
