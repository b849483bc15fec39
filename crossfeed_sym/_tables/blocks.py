"""Finding the rectangle of numbers in a sheet, among titles, labels and footnotes."""

import re
from dataclasses import dataclass, replace

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._tables.entries import Cell, read_cells, span
from crossfeed_sym._tables.sheets import Sheet

GROWTH = re.compile(
    r".*(growth|intrinsic).*|(r|mu|\u03bc|\u00b5|rates?)(_?[i0]|_?max)?( ?[(\[].*)?", re.I
)
_INDEX = re.compile(r"|#|id|index|no\.?|species|strain|names?|row|unnamed.*", re.I)


@dataclass(frozen=True)
class Block:
    """The rectangle of numbers, with each line of labels that runs along a side of it."""

    rows: list[list[Cell]]
    row_labels: list[list[Cell]]
    column_labels: list[list[Cell]]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    def transposed(self) -> "Block":
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        return Block(columns, self.column_labels, self.row_labels)

    def with_columns(self, kept: list[int]) -> "Block":
        def pick(lines: list[list[Cell]]) -> list[list[Cell]]:
            return [[line[k] for k in kept] for line in lines]

        return Block(pick(self.rows), self.row_labels, pick(self.column_labels))

    def describe(self) -> str:
        cells = span([cell for row in self.rows for cell in row])
        return f"the numbers in {cells} are {self.shape[0]} by {self.shape[1]} (rows by columns)"


def find_block(sheet: Sheet) -> Block:
    counts = [sum(cell.is_number for cell in row) for row in sheet.rows]
    if not any(counts):
        raise InputError("there are no numbers in it")
    # A title or a footnote may hold a number or two, but then it holds words as well.
    data = [
        k
        for k, (row, count) in enumerate(zip(sheet.rows, counts, strict=True))
        if count and (2 * count >= max(counts) or not any(cell.is_label for cell in row))
    ]
    titles = []
    while len(data) > max(counts) > counts[data[0]] and _is_title(sheet, data[0]):
        titles.append(sheet.rows[data.pop(0)])
    for outer, inner in ((0, 1), (-1, -2)):
        if len(data) > max(counts) > 1 and _is_caption(sheet, data[outer], data[inner]):
            titles.append(sheet.rows[data.pop(outer)])
    first, end = data[0], data[-1] + 1
    if first and end < len(sheet.rows):
        _refuse_empty_species(sheet.rows[first - 1], sheet.rows[end])
    numbered = _has_numbered_header(sheet.rows[first:end])
    first += numbered
    rows = sheet.rows[first:end]
    columns = [list(column) for column in zip(*rows, strict=True)]
    filled = [k for k, column in enumerate(columns) if any(cell.text for cell in column)]
    numeric = [k for k in filled if 2 * sum(c.is_number for c in columns[k]) >= len(rows)]
    if not numeric:
        raise InputError(f"the numbers from {rows[0][0].place} on do not line up in columns")
    kept = [k for k in filled if numeric[0] <= k <= numeric[-1]]
    outside = [*sheet.rows[:first][::-1], *sheet.rows[end : end + 1]]
    headers = [_aligned(row, filled, kept) for row in outside if row not in titles]
    block = Block(rows, [columns[k] for k in filled if k not in kept], headers).with_columns(kept)
    return _without_index(block, numbered)


def _refuse_empty_species(header: list[Cell], below: list[Cell]) -> None:
    """A last row that bears the name of a column is no footnote, however few its numbers."""
    name, *rest = (cell for cell in below if cell.text)
    heads = any(cell.text == name.text for cell in header[name.column :])
    if heads and all(cell.is_number or cell.is_missing for cell in rest):
        read_cells(below[name.column :])


def _is_title(sheet: Sheet, k: int) -> bool:
    """Split at blanks, a title such as "Table 2" looks like a short row."""
    is_word = sheet.rows[k][0].is_label and not sheet.rows[k][0].is_missing
    return sheet.separator == " " and is_word


def _is_caption(sheet: Sheet, k: int, neighbour: int) -> bool:
    """Words and one number, as in "Payoffs, 2019", set apart from the rows of numbers."""
    cells = [cell for cell in sheet.rows[k] if cell.text]
    words = [cell for cell in cells if cell.is_label]
    is_data = any(cell.is_missing or GROWTH.fullmatch(cell.text) for cell in words)
    is_apart = abs(cells[0].row - sheet.rows[neighbour][0].row) > 1 or " " in cells[0].text
    return cells[0].is_label and len(cells) - len(words) == 1 and is_apart and not is_data


def is_numbering(cells: list[Cell]) -> bool:
    return is_count(sorted(cells, key=lambda cell: cell.text.zfill(3)))


def is_count(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells]
    return any(texts == [str(start + k) for k in range(len(texts))] for start in (0, 1))


def _has_numbered_header(rows: list[list[Cell]]) -> bool:
    """Whether the first row is labels such as pandas writes: ",0,1,2" above rows with labels."""
    if len(rows) < 3:
        return False
    left = next(k for k in range(len(rows[0])) if any(row[k].text for row in rows))
    corner, side = rows[0][left], [row[left] for row in rows[1:]]
    top = [cell for cell in rows[0][left + 1 :] if cell.is_number]
    if corner.text == "0" and len(side) == len(rows[0]):  # No index, and floats below.
        return is_count(rows[0]) and all("." in cell.text for row in rows[1:] for cell in row)
    if corner.text[:1].isdigit() or corner.is_number or (corner.text and corner.is_missing):
        return False
    ids = {cell.text for cell in side}
    if len(ids) == len(side) and ids <= {cell.text for cell in rows[0][left + 1 :]}:
        # A symmetric matrix with a faulty first cell has the same look, but not that of strains.
        is_whole = all(cell.text.isdigit() for cell in top)
        is_strain = is_whole and (is_numbering(side) or max(map(len, ids)) > 2)
        if is_strain or (corner.text and _INDEX.fullmatch(corner.text)):
            return True
    counted = is_count(top) and len(top) == len(side) and bool(_INDEX.fullmatch(corner.text))
    return counted and (is_count(side) or all(cell.is_label for cell in side))


def _aligned(header: list[Cell], filled: list[int], kept: list[int]) -> list[Cell]:
    """R and plain text give the column of row labels no heading, so the rest sit one too early."""
    count = sum(bool(cell.text) for cell in header)
    short = count == len(filled) - 1 and all(header[k].text for k in filled[:-1])
    if short and kept[-1] == filled[-1] and (kept[0] != filled[0] or len(filled) > 2):
        return [replace(header[0], text=""), *header[:-1]]
    return header


def _without_index(block: Block, numbered: bool) -> Block:
    """Move a first column that only numbers the rows to the labels."""
    index, width = [row[0] for row in block.rows], block.shape[1]
    headed = numbered or any(
        _INDEX.fullmatch(header[0].text) and all(cell.text for cell in header[1:])
        for header in block.column_labels
    )
    if width == 1 or width == len(index) or not headed:
        return block
    if not is_count(index) and not (numbered and not block.row_labels):
        return block
    rest = block.with_columns(list(range(1, width)))
    return rest if rest.row_labels else replace(rest, row_labels=[index])
