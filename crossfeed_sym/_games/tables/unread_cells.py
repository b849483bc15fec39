"""The cells beside a matrix that were not read: none is passed over in silence."""

from collections.abc import Iterator
from dataclasses import replace

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._games.tables.layout import Layout, name_key
from crossfeed_sym._tables.blocks import GROWTH, is_numbering
from crossfeed_sym._tables.entries import Cell, span
from crossfeed_sym._tables.sheets import Sheet


def left_out(sheet: Sheet, layout: Layout) -> tuple[str, ...]:
    """What to say of the unread rows and columns. Growth rates that are no numbers are refused."""
    entries = [cell for row in layout.matrix for cell in row]
    rows, columns = {cell.row for cell in entries}, {cell.column for cell in entries}
    across = [list(column) for column in zip(*sheet.rows, strict=True)]
    lines = [
        *_lines(across, [k for k, row in enumerate(sheet.rows) if row[0].row in rows]),
        *_lines(sheet.rows, [k for k, cell in enumerate(sheet.rows[0]) if cell.column in columns]),
    ]
    read = {(cell.row, cell.column) for cell in entries + (layout.growth or [])}
    names = {name_key(cell.text) for cell in layout.names or ()}
    unread = []
    for heading, line in lines:
        if (line[0].row, line[0].column) in read:
            continue
        if layout.growth is None and GROWTH.fullmatch(heading) and name_key(heading) not in names:
            _refuse_growth(heading, line)
        filled = [cell for cell in line if cell.text.strip("-:= ")]
        texts = {name_key(cell.text) for cell in filled if not GROWTH.fullmatch(cell.text)}
        is_title = line[0].row == line[-1].row and sheet.separator == " "
        is_data = any(cell.is_number for cell in line) or 2 * len(filled) > len(line)
        if is_data and not (is_title or _only_counts(line) or 2 * len(texts - names) < len(texts)):
            unread.append(span(line) + (f" ({heading[:30]!r})" if heading else ""))
    shown = ", ".join(unread[:6]) + ", and more" * (len(unread) > 6)
    return (f"these cells beside the matrix were left out: {shown}",) if unread else ()


def _lines(lines: list[list[Cell]], places: list[int]) -> Iterator[tuple[str, list[Cell]]]:
    """Each line's cells that are level with the matrix, and the nearest text before them."""
    for line in lines:
        before = [cell.text for cell in line[: places[0]] if cell.text]
        yield before[-1] if before else "", [line[k] for k in places]


def _only_counts(line: list[Cell]) -> bool:
    """As 1, 2, 3 or V1, V2, V3."""
    return is_numbering([replace(cell, text=cell.text.lstrip("VXvx")) for cell in line])


def _refuse_growth(heading: str, line: list[Cell]) -> None:
    """Words under "growth medium" are labels. Anything else was meant to be a rate."""
    is_row = line[0].row == line[-1].row
    if is_row and not any(cell.text for cell in line):  # A title or a footnote.
        return
    for cell in line:
        if cell.is_missing or not (cell.is_number or cell.text[0].isalpha()):
            fault = f"holds {cell.text[:30]!r}, which is not a number" if cell.text else "is empty"
            raise InputError(f"the growth rate in {cell.place} {fault}{cell.cure}")
    if len(heading.split()) == 1 and line[0].is_label and len(heading) > 2:
        raise InputError(f"the growth rate in {line[0].place} holds {line[0].text[:30]!r}")
