"""What stands among measurements in a table: units, flagged values and rows of summaries."""

import re
from dataclasses import replace

from crossfeed_sym._tables.entries import Cell

_TOTAL = r"(grand |sub)?(totals?|mean|average|mittelwert|summe|moyenne|promedio)"
_AFTER = r"( ?[(\[±].*| of .*| values?)?:?"
TOTAL = re.compile(_TOTAL + _AFTER, re.I)
SUMMARY = re.compile(
    rf"({_TOTAL}|sum|avg|median|std\.? ?(dev)?|stdev|s\.?d\.?|s\.?e\.?m?\.?|cv ?%?"
    rf"|standard (deviation|error)|variance|min(imum)?|max(imum)?|count|n){_AFTER}",
    re.I,
)
_BASE = r"(?:[pnuµμmck]?(?:M|mol|g|[lL]|m|s)|h|hr|min|d|day|CFU|OD|cells)(?:\^?-?\d|⁻?[¹²³])?"
UNIT = re.compile(rf"(?:1?/)?{_BASE}(?:[ /·*]{_BASE})*")
QUANTITY = re.compile(rf"(?P<number>[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?(?P<unit>{UNIT.pattern})")
# An error of a spreadsheet, an infinity, or a value that is censored, flagged or badly typed.
NO_VALUE = re.compile(
    r"#[A-Z/0]+[!?]|[-+]?(inf(inity)?|∞)|n\.?d\.?|bdl|<?\s*lo[dq]|[<>≤≥~]\s*[-+.\d].*|\([\d.,]+\)"
    r"|[-+]?\d*[.,]\d+\D*|[-+.,\d]+ ?(%|(±|\+/?-).*)",
    re.I,
)


def is_no_value(cell: Cell) -> bool:
    return cell.is_missing or bool(NO_VALUE.fullmatch(cell.spelling))


def is_measured(cell: Cell) -> bool:
    """Whether it stands for a measurement, though perhaps not for one that can be read."""
    return cell.is_number or is_no_value(cell) or bool(QUANTITY.fullmatch(cell.spelling))


def is_whole(cell: Cell) -> bool:
    return cell.text.isdecimal()


def without_unit(column: tuple[Cell, ...]) -> list[Cell]:
    """Without the unit that all its numbers carry. Otherwise they stay, to be refused."""
    found = [QUANTITY.fullmatch(cell.spelling) for cell in column]
    units = {match["unit"] for match in found if match}
    if len(units) != 1 or any(cell.is_number for cell in column) or sum(map(bool, found)) < 2:
        return list(column)
    return [replace(c, text=m["number"]) if m else c for c, m in zip(column, found, strict=True)]
