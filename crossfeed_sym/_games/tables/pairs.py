"""Tables in which each cell holds both players' payoffs, as textbooks print a game."""

import re
from dataclasses import replace

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._tables.entries import Cell, span
from crossfeed_sym._tables.sheets import Sheet

_PAIR = re.compile(r"[(\[]? ?([^,;|]+?) ?[,;|] ?([^,;|]+?) ?[)\]]?")
_SLASHED = re.compile(r"(-?[\d.]+) ?/ ?(-?[\d.]+)")
_SHORT_DECIMAL = re.compile(r"-?\d{1,2},(?!0\d)\d{1,2}")


def without_pairs(sheet: Sheet) -> tuple[Sheet, tuple[str, ...]]:
    """The sheet with the row player's payoffs in place of pairs, and what to tell the user.

    In a symmetric game, the pair in row i and column j is that in row j and column i, reversed.
    """
    pairs = {cell: pair for row in sheet.rows for cell in row if (pair := _pair(cell))}
    rows = [line for row in sheet.rows if len(line := [c for c in row if c in pairs]) > 1]
    if len(rows) < 2 or any(len(row) != len(rows) for row in rows):
        return sheet, ()
    rows = _in_row_order(sheet, rows)
    cells = [cell for row in rows for cell in row]
    facing = [cell for column in zip(*rows, strict=True) for cell in column]
    odd = [(c, d) for c, d in zip(cells, facing, strict=True) if pairs[c] != pairs[d][::-1]]
    if not odd:
        firsts = {cell: replace(cell, text=pairs[cell][0]) for cell in cells}
        caution = (
            f"the cells in {span(cells)} mirror each other, so they were read as pairs of payoffs, "
            "the row player's first; if they are single numbers, write them with decimal points"
        )
        return replace(sheet, rows=[[firsts.get(c, c) for c in r] for r in sheet.rows]), (caution,)
    if not all(cell.is_number for cell in cells):
        cell, other = odd[0]
        fault = "unequal payoffs" if cell == other else f"no mirror image of cell {other.address}"
        raise InputError(
            f"{span(cells)} holds pairs of payoffs, but the game is not symmetric: {cell.place} "
            f"holds {cell.text[:30]!r}, {fault}; one population needs one payoff in each cell"
        )
    if all(_SHORT_DECIMAL.fullmatch(cell.spelling) for cell in cells):
        return sheet, (
            f"the commas in {span(cells)} were read as decimal marks; as pairs of payoffs they "
            "would make an asymmetric game, which is not analysed",
        )
    return sheet, ()


def _in_row_order(sheet: Sheet, rows: list[list[Cell]]) -> list[list[Cell]]:
    """The columns may bear the names of the rows in another order."""
    numbers = [row[0].row for row in rows]
    names = [next(c.text for c in row if c.text) for row in sheet.rows if row[0].row in numbers]
    for header in (row for row in sheet.rows if row[0].row < numbers[0]):
        headings = {cell.column: cell.text for cell in header}
        if {headings[cell.column] for row in rows for cell in row} == set(names):
            return [sorted(row, key=lambda c: names.index(headings[c.column])) for row in rows]
    return rows


def _pair(cell: Cell) -> tuple[str, str] | None:
    if not (match := _PAIR.fullmatch(cell.spelling) or _SLASHED.fullmatch(cell.spelling)):
        return None
    # A bracket that the pattern took from "(V-C)/2, (V-C)/2" is put back.
    first, second = match.groups()
    first = "(" * (first.count(")") - first.count("(")) + first
    second += ")" * (second.count("(") - second.count(")"))
    return first.replace(" ", ""), second.replace(" ", "")
