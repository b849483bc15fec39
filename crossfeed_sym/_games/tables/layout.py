"""Telling the matrix, the names and the growth rates apart in a block of numbers."""

import re
import shlex
from dataclasses import dataclass, replace

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._tables.blocks import GROWTH, Block, find_block, is_count, is_numbering
from crossfeed_sym._tables.entries import Cell, read_cells, span
from crossfeed_sym._tables.sheets import Sheet

_MISTYPED = re.compile(r"\(\d*[.,]\d+\)|\d[\d.,]* ?[-%*]+|-?\d*\.\d+ ?(\(|\u00b1|\+/?-).*")
_SUMMARY = re.compile(r"(grand |row |col(umn)? )?(totals?|sums?|means?|average)", re.I)


@dataclass(frozen=True)
class Layout:
    matrix: list[list[Cell]]
    names: list[Cell] | None
    growth: list[Cell] | None
    cautions: tuple[str, ...] = ()


def name_key(name: str) -> str:
    """Names match whatever their case, and although R turns blanks into dots."""
    return re.sub(r"[\s._]+", "", name).casefold()


def names_first(sheet: Sheet) -> Sheet:
    """A column that repeats the headings holds the names, wherever it stands."""
    header, *rows = sheet.rows
    for k, corner in enumerate(header[1:], 1):
        names = {row[k].text for row in rows if row[k].is_label}
        is_names = len(names) == len(rows) > 1 and names <= {cell.text for cell in header}
        if is_names and header[0].text and not corner.text:
            return replace(sheet, rows=[[row[k], *row[:k], *row[k + 1 :]] for row in sheet.rows])
    return sheet


def find_matrix(sheet: Sheet, growth_heading: str | None, wants_growth: bool) -> Layout:
    block = find_block(sheet)
    for labels in (*block.row_labels, *block.column_labels):
        _refuse_false_names(labels)
    found, growth = block, None
    if block.shape[0] > block.shape[1]:  # The growth rates, or the surplus, are rows.
        turned, growth = _square(block.transposed(), growth_heading, wants_growth)
        block = turned.transposed()
    else:
        block, growth = _square(block, growth_heading, wants_growth)
    if block.shape[0] != block.shape[1]:
        if not growth:
            _refuse_several(found)
        raise InputError(_why_not_square(found, bool(growth)))
    block = _in_row_order(block)
    shared = [labels for labels in block.row_labels if _columns_named(block, labels)]
    names = _names(shared) or _names(block.row_labels) or _names(block.column_labels)
    if not names:
        for labels in (*block.row_labels, *block.column_labels):
            _refuse_repeats(labels)
    return Layout(block.rows, names, growth)


def _refuse_several(block: Block) -> None:
    """Squares one below another or side by side, with or without labels between them."""
    for side, how in ((block, "one below another"), (block.transposed(), "side by side")):
        lines = [row for row in side.rows if any(cell.is_number for cell in row)]
        width = side.shape[1]
        for size in (width, width + 1, width - 1):  # With numbered headings, or growth rates.
            count, rest = divmod(len(lines), max(size, 1))
            if count < 2 or rest or min(size, width) < 2 or len(lines) <= width + 1:
                continue
            is_apart = abs(lines[size][0].row - lines[size - 1][0].row) > 1
            if size == width or is_apart:
                first = span([cell for row in lines[:size] for cell in row])
                raise InputError(
                    f"there seem to be {count} matrices {how}, the first in {first}; "
                    "save the one to analyse in a file or a sheet of its own"
                )


def _why_not_square(block: Block, has_growth: bool) -> str:
    fault = f"the matrix is not square: {'with the growth rates, ' * has_growth}{block.describe()}"
    for cell in (cell for row in block.rows for cell in row if not cell.is_number):
        content = f"holds {cell.text[:30]!r}{cell.cure}" if cell.text else "is empty"
        return f"{fault}; {cell.place} {content}"
    if has_growth:
        return fault
    for side, line in ((block, "column"), (block.transposed(), "row")):
        if side.shape[1] == side.shape[0] + 1:
            headings = [labels[-1].text for labels in side.column_labels if labels[-1].text]
            cure = (
                f"give --growth {shlex.quote(headings[0][:60])}" if headings else "head it 'growth'"
            )
            last = span([row[-1] for row in side.rows])
            return f"{fault}; if the last {line} ({last}) holds growth rates, {cure}"
    return f"{fault}; head any growth rates 'growth', and give species names rather than numbers"


def find_vector(sheet: Sheet, size: int) -> tuple[list[Cell], list[Cell] | None]:
    """A row or a column of growth rates, and their names if it has any."""
    if len(sheet.rows) == size + 1 and _is_series(sheet):
        sheet = replace(sheet, rows=sheet.rows[1:])
    block = _without_numbering(find_block(_rejoined(sheet, size)), size)
    for side in (block, block.transposed()):
        columns = [0] if side.shape[1] == 1 else _growth_columns(side, None)
        if len(columns) == 1 and side.shape[0] == size:
            return [row[columns[0]] for row in side.rows], _names(side.row_labels)
    fault = f"{size} growth rates are needed in a row or a column, but {block.describe()}"
    if block.shape in ((size - 1, 1), (1, size - 1)):
        beside = [*block.row_labels, *block.column_labels]
        for cell in (line[0] for line in beside if len(line) == 1 and line[0].text):
            raise InputError(f"{fault}; beside them, {cell.place} holds {cell.text[:30]!r}")
    raise InputError(fault)


def _is_series(sheet: Sheet) -> bool:
    """pandas heads a nameless column "0". Without an index, only the floats below show that."""
    top = [cell.text for cell in sheet.rows[0]]
    return top == ["", "0"] or (top == ["0"] and all("." in row[0].text for row in sheet.rows[1:]))


def _without_numbering(block: Block, size: int) -> Block:
    """Of two columns of numbers, the first is the species if it holds 1 to n (or 0 to n - 1)."""
    index = [row[0] for row in block.rows]
    if block.shape != (size, 2) or block.row_labels or not is_numbering(index):
        return block
    if size == 2 and index[0].row == 1:  # With no heading, this may be a matrix.
        return block
    return replace(block.with_columns([1]), row_labels=[index])


def _growth_columns(block: Block, heading: str | None) -> list[int]:
    species = {name_key(cell.text) for labels in block.row_labels for cell in labels}

    def heads(text: str) -> bool:
        if heading is not None:
            return name_key(text) == name_key(heading)
        return bool(GROWTH.fullmatch(text)) and name_key(text) not in species

    # A line with a single label is a title, unless that label is past the first column.
    headers = [h for h in block.column_labels if any(cell.text for cell in h[1:])]
    return sorted({k for header in headers for k, cell in enumerate(header) if heads(cell.text)})


def _square(
    block: Block, heading: str | None, wants_growth: bool
) -> tuple[Block, list[Cell] | None]:
    """Set aside the growth rates and other surplus columns, as far as the labels allow."""
    size, width = block.shape
    columns = _growth_columns(block, heading)
    if width == size:  # Then "r" is a species, as in r, p, s; but "growth" is not.
        titles = [h[k].text.lower() for h in block.column_labels for k in columns]
        is_named = any("growth" in title for title in titles) or (columns and _shares_names(block))
        if heading is None and not is_named:
            return block, None
    named = _named_columns(block)
    if wants_growth and heading is None and not columns and named and width == size + 1:
        columns = [k for k in range(width) if k not in named]
    if len(columns) > 1:
        places = " and ".join(span([row[k] for row in block.rows]) for k in columns[:2])
        raise InputError(f"{places} may both be growth rates; give one's heading as --growth")
    growth = [row[columns[0]] for row in block.rows] if columns else None
    kept = [k for k in range(width) if k not in columns]
    if len(kept) > size:
        if named:
            _refuse_lone_species(block, named, columns)
        kept = named or _columns_before(block, columns) or kept
    return (block.with_columns(kept) if kept else block), growth


def _refuse_lone_species(block: Block, named: list[int], growth: list[int]) -> None:
    """A surplus column may be a species that has lost its row, unless growth rates come between."""
    for k in range(block.shape[1]):
        if k in named or any(min(k, named[0]) <= g <= max(k, named[0]) for g in growth):
            continue
        name = next((header[k].text for header in block.column_labels if header[k].text), "")
        raise InputError(
            f"the matrix is not square: {name[:30]!r} ({span([row[k] for row in block.rows])}) "
            "is not both a row and a column; complete it or remove it, or if it holds growth "
            f"rates, give --growth {shlex.quote(name[:60] or 'HEADING')}"
        )


def _shares_names(block: Block) -> bool:
    rows = {name_key(cell.text) for labels in block.row_labels for cell in labels if cell.text}
    return any(name_key(cell.text) in rows for header in block.column_labels for cell in header)


def _named_columns(block: Block) -> list[int] | None:
    """The columns that bear the names of the rows, in the order of the rows."""
    return next(filter(None, (_columns_named(block, line) for line in block.row_labels)), None)


def _columns_named(block: Block, labels: list[Cell]) -> list[int] | None:
    names = [name_key(cell.text) for cell in labels]
    for header in block.column_labels:
        keys = [name_key(cell.text) for cell in header]
        if len(set(names)) == len(names) and all(keys.count(name) == 1 for name in names):
            return [keys.index(name) for name in names]
    return None


def _columns_before(block: Block, growth: list[int]) -> list[int] | None:
    """A square of numbers under one heading, then the growth rates, then other headed columns."""
    size = block.shape[0]
    for header in block.column_labels:
        headed = [bool(cell.text) for cell in header]
        if growth == [size] and all(headed[size:]) and not any(headed[1:size]):
            return list(range(size))
    return None


def _in_row_order(block: Block) -> Block:
    if order := _named_columns(block):
        return block.with_columns(order)
    rows, columns = _names(block.row_labels), _names(block.column_labels)
    if rows and columns:
        known = {name_key(cell.text) for cell in rows}
        for row, column in zip(rows, columns, strict=True):
            if name_key(column.text) in known - {name_key(row.text)}:
                raise InputError(
                    f"rows and columns name different species: {column.text[:30]!r} in "
                    f"{column.place} stands where the rows have {row.text[:30]!r}"
                )
    return block


def _names(lines: list[list[Cell]]) -> list[Cell] | None:
    for labels in lines:
        texts = [cell.text for cell in labels]
        if all(texts) and len(set(texts)) == len(texts) and not is_count(labels):
            return labels
    return None


def _refuse_false_names(labels: list[Cell]) -> None:
    """Without these, what is left of a table might be square by chance."""
    if not all(cell.text for cell in labels):
        return
    for cell in labels:
        if _MISTYPED.fullmatch(cell.spelling) or all(c.is_missing for c in labels):
            raise InputError(f"{cell.place} holds {cell.text[:30]!r}, which is not a number")
        if cell.text.startswith("="):
            read_cells([cell])
    if _SUMMARY.fullmatch(labels[-1].text):
        raise InputError(
            f"{labels[-1].text!r} in {labels[-1].place} is no species; remove its line"
        )


def _refuse_repeats(labels: list[Cell]) -> None:
    texts = [cell.text for cell in labels]
    for k, cell in enumerate(labels):
        if all(texts) and cell.text in texts[:k]:
            fault = "is not a number" if cell.is_missing else "names two species"
            raise InputError(f"{cell.text[:30]!r} in {cell.place} {fault}")


def _rejoined(sheet: Sheet, size: int) -> Sheet:
    """One column with decimal commas has no separator to tell it from two columns."""
    joined = [",".join(cell.text for cell in row if cell.text) for row in sheet.rows]
    data = [k for k, text in enumerate(joined) if Cell(text, 0, 0).is_number]
    if sheet.separator != "," or len(data) != size or len(sheet.rows[0]) != 2:
        return sheet
    headed = data[0] > 0 and sheet.rows[data[0] - 1][1].text
    if headed or is_count([sheet.rows[k][0] for k in data]):
        return sheet
    rows = [[replace(row[0], text=text)] for row, text in zip(sheet.rows, joined, strict=True)]
    return replace(sheet, rows=rows)
