"""The entries, names and growth rates in a file, in typed text, or in Python's own tables."""

import numbers
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._games.tables.entries import Entry, Rows, as_list, matrix_entries, vector_entries
from crossfeed_sym._games.tables.layout import (
    Layout,
    find_matrix,
    find_vector,
    name_key,
    names_first,
)
from crossfeed_sym._games.tables.long_format import long_layout
from crossfeed_sym._games.tables.pairs import without_pairs
from crossfeed_sym._games.tables.symbols import Formula, as_formula, with_formulas
from crossfeed_sym._games.tables.unread_cells import left_out
from crossfeed_sym._tables import sheets
from crossfeed_sym._tables.blocks import GROWTH
from crossfeed_sym._tables.entries import Cell, read_cells, span, tidy

_MATRIX_KEY = re.compile(r"a|m|data|(.*[ _])?matrix|payoffs?|interactions?", re.I)
_NAMES_KEY = re.compile(r"species|(.*[ _])?names|labels|strategies|index", re.I)


@dataclass(frozen=True)
class Table:
    """The notes say what was read, and the cautions what could have been read otherwise."""

    matrix: Rows
    names: list[str] | None = None
    growth: list[Entry] | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def read_table(matrix: Any, growth: Any, lotka_volterra: bool, sheet: str | None) -> Table:
    heading = growth.strip() if _is_heading(growth) and _is_path(matrix) else None
    if _is_path(matrix):
        wants_growth = heading is not None or (lotka_volterra and growth is None)
        table = _from_file(_path(matrix), sheet, heading, wants_growth)
    elif sheet is not None:
        raise InputError("--sheet is for .xlsx workbooks, and the matrix is not in one")
    else:
        table = _from_object(matrix)
    if heading is not None and table.growth is None:
        raise InputError(f"the growth rates {heading[:60]!r} are no file, and head no column")
    if growth is not None and heading is None:
        table = _with_growth(table, growth)
    if lotka_volterra and table.growth is None:
        raise InputError(
            "a Lotka-Volterra system needs growth rates: "
            "give --growth, or a column headed 'growth' beside the matrix"
        )
    return table


def _is_path(value: Any) -> bool:
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    text = value.strip()
    named = re.search(r"\.[A-Za-z]{2,4}$", text) or re.fullmatch(
        r"[^\d\W][^,;&\n]*|[.~]*/[^,;]*", text
    )
    return os.path.exists(text) or bool(named)


def _is_heading(growth: Any) -> bool:
    return isinstance(growth, str) and _is_path(growth) and not os.path.exists(growth.strip())


def _path(value: Any) -> Path:
    text = value.strip() if isinstance(value, str) else os.fsdecode(value)
    if "\0" in text or len(text) > 1000:
        raise InputError(f"cannot read {text[:40]!r}: it is not the name of a file")
    return Path(os.path.expanduser(text))


def _from_object(matrix: Any) -> Table:
    if isinstance(matrix, Mapping):
        return _from_mapping(matrix, "the mapping")
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):  # A pandas DataFrame.
        rows = [[name, *row] for name, row in zip(matrix.index, matrix.to_numpy(), strict=True)]
        sheet = sheets.sheet_of("the data frame", [["", *matrix.columns], *rows])
        return replace(_only([sheet], lambda s: _from_sheet(s)), notes=())
    rows = sheets.split_typed(matrix) if isinstance(matrix, str) else []
    if len(rows) > 2 and not rows[0][0].strip():  # An empty corner, between names.
        return replace(_from_sheet(sheets.sheet_of("", rows, separator="typed")), notes=())
    return Table(matrix_entries(matrix))


def _from_file(path: Path, sheet: str | None, heading: str | None, wants_growth: bool) -> Table:
    content = sheets.load(path, None if sheet is None else str(sheet).strip())
    if isinstance(content, dict):
        return _from_mapping(content, path.name)

    def read(page: sheets.Sheet) -> Table:
        table = _from_sheet(page, heading, wants_growth)
        if wants_growth and table.growth is None and len(content) > 1:
            raise InputError("there are no growth rates")
        return table

    return _only(content, read)


def _only(pages: list[sheets.Sheet], read: Callable[[sheets.Sheet], Table]) -> Table:
    """The one sheet that can be read; of several, the one that names its species."""
    found, faults = {}, []
    for page in [page for page in pages if page.rows] or pages[:1]:
        try:
            found[page.name] = read(page)
        except InputError as error:
            faults.append(f"{page.name}: {error}")
    if len(found) == 1:
        return next(iter(found.values()))
    if len(named := [table for table in found.values() if table.names]) == 1:
        note = "other sheets hold a square of numbers, but name no species; see --sheet"
        return replace(named[0], cautions=(*named[0].cautions, note))
    if len(faults) == 1 and not found:
        raise InputError(faults[0])
    titles = ", ".join(name.partition(", sheet ")[2] for name in found or (p.name for p in pages))
    count = "several sheets fit" if found else "no sheet fits"
    raise InputError(f"{count} ({titles}); choose one with --sheet, or save it on its own")


def _from_sheet(
    page: sheets.Sheet, heading: str | None = None, wants_growth: bool = False
) -> Table:
    if not page.rows:
        raise InputError("there are no numbers in it")
    layout = (long := long_layout(page)) or _square_layout(page, heading, wants_growth)
    size, cells = len(layout.matrix), [cell for row in layout.matrix for cell in row]
    entries = _entries(cells + (layout.growth or []), page.separator == ";")
    parts = {"matrix": cells, "growth rates": layout.growth, "names": layout.names}
    used = ", ".join(f"{part} in {span(where)}" for part, where in parts.items() if where)
    notes = [
        f"{page.name}: {f'long format, effects in {span(cells)}' if long else used}",
        page.note,
    ]
    if layout.matrix[0] != sorted(layout.matrix[0], key=lambda cell: cell.column):
        notes.append("the columns were put in the order of the rows, by name")
    return Table(
        [entries[k * size : (k + 1) * size] for k in range(size)],
        [cell.text for cell in layout.names] if layout.names else None,
        entries[size * size :] or None,
        tuple(filter(None, notes)),
        layout.cautions,
    )


def _square_layout(page: sheets.Sheet, heading: str | None, wants_growth: bool) -> Layout:
    """Letters are names if they can be, unless they are plainly part of the matrix."""
    page, cautions = without_pairs(names_first(page))
    symbolic = with_formulas(page)
    try:
        layout = (
            None if symbolic and symbolic.is_plain else find_matrix(page, heading, wants_growth)
        )
    except InputError:
        if not symbolic:
            raise
        layout = None
    cells = [cell for row in layout.matrix for cell in row] if layout else []
    if symbolic and not (len(cells) > 1 and all(cell.is_number for cell in cells)):
        page, cautions = symbolic.sheet, cautions + symbolic.cautions
        layout = find_matrix(page, heading, wants_growth)
    elif symbolic:
        cautions += symbolic.otherwise
    assert layout is not None
    return replace(layout, cautions=cautions + left_out(page, layout))


def _entries(cells: list[Cell], decimal_commas: bool) -> list[Entry]:
    values = iter(read_cells([c for c in cells if not isinstance(c, Formula)], decimal_commas))
    return [Entry(c.spelling if isinstance(c, Formula) else next(values), c.place) for c in cells]


def _from_mapping(content: Mapping[Any, Any], source: str) -> Table:
    matrix, growth, names = (_key(content, p, source) for p in (_MATRIX_KEY, GROWTH, _NAMES_KEY))
    if content and all(isinstance(line, Mapping) for line in content.values()):
        raise InputError(
            f"the outer keys of {source} may be rows or columns; "
            'give "matrix" as a list of rows, and "species"'
        )
    if matrix is None:
        raise InputError(f'{source} needs a key "matrix" that holds a list of rows')
    rows = matrix_entries(content[matrix])
    labels = names and [tidy(name) for name in as_list(content[names], repr(names))]
    if names and (len(labels) != len(rows) or len(set(labels) - {""}) != len(rows)):
        raise InputError(f"{names!r} in {source} must hold {len(rows)} different names")
    if names == "index" and "columns" in content:  # As pandas writes with orient="split".
        top = ["", *as_list(content["columns"], "'columns'")]
        lines = [
            top,
            *([label, *(e.value for e in row)] for label, row in zip(labels, rows, strict=True)),
        ]
        return _only([sheets.sheet_of(source, lines)], lambda s: _from_sheet(s))
    used = ", ".join(repr(key) for key in (matrix, growth, names) if key)
    table = Table(rows, labels, notes=(f"{source}: read {used}",))
    return _aligned(table, *_listed(content[growth], len(rows))) if growth else table


def _key(content: Mapping[Any, Any], pattern: re.Pattern[str], source: str) -> Any:
    keys = [k for k, v in content.items() if pattern.fullmatch(str(k)) and v is not None]
    if len(keys) > 1:
        raise InputError(f"{source} has both {keys[0]!r:.30} and {keys[1]!r:.30}; keep one")
    return keys[0] if keys else None


def _listed(growth: Any, size: int) -> tuple[list[Entry], list[str] | None]:
    """Growth rates from a sequence, or with their names from a mapping or a pandas Series."""
    names = None
    if hasattr(growth, "items"):
        names, growth = [tidy(k) for k, _ in growth.items()], [v for _, v in growth.items()]
    return vector_entries(growth, size, "the growth rates"), names


def _with_growth(table: Table, growth: Any) -> Table:
    size = len(table.matrix)
    if table.growth:
        table = replace(table, notes=(*table.notes, "--growth replaces those growth rates"))
    is_word = isinstance(growth, str) and not re.search(r"\.[A-Za-z]|^\s*[.~/]", growth)
    is_typed = is_word and _is_heading(growth) and len(growth.split()) == size  # As "r" or "r s".
    if is_typed or not _is_path(growth):
        return _aligned(table, *_listed(growth, size))
    path = _path(growth)
    content = sheets.load(path)
    if isinstance(content, dict):
        key = _key(content, GROWTH, path.name)
        listed = content[key] if key and isinstance(content[key], list | dict) else content
        rates, names = _listed(listed, size)
        if names is None and (labels := _key(content, _NAMES_KEY, path.name)):
            names = [tidy(e.value) for e in vector_entries(content[labels], size, repr(labels))]
        return _aligned(table, rates, names)

    def read(page: sheets.Sheet) -> Table:
        cells, labels = _vector(page, size)
        # Lines that hold nothing but "0,245" are not lists, so their commas are decimal.
        rates = _entries(cells, page.separator == ";" or len({c.row for c in cells}) == size)
        notes = (*table.notes, f"{page.name}: growth rates in {span(cells)}")
        names = [cell.text for cell in labels] if labels else None
        return _aligned(replace(table, notes=notes), rates, names)

    return _only(content, read)


def start_entries(start: Any, names: Sequence[str]) -> list[Entry]:
    """A state: one value for all species, or one for each, given as growth rates may be."""
    if isinstance(start, numbers.Real) or (
        isinstance(start, str) and Cell(start.strip(), 0, 0).is_number and "," not in start
    ):
        return [Entry(start, "the start")] * len(names)
    if not _is_path(start):
        return vector_entries(start, len(names), "the start")
    try:
        table = _with_growth(Table([[]] * len(names), list(names)), start)
    except InputError as error:
        raise InputError(str(error).replace("growth rates", "starting values")) from None
    if table.cautions and not all(map(str.isdigit, names)):
        raise InputError("the starting values bear other names than the matrix")
    return table.growth or []


def _vector(page: sheets.Sheet, size: int) -> tuple[list[Cell], list[Cell] | None]:
    """A bare row or column may hold formulas, if it is no heading above too few numbers."""
    cells = [cell for row in page.rows for cell in row]
    is_line = len(cells) == size and size in (len(page.rows), len(page.rows[0]) if cells else 0)
    is_headed = bool(cells) and cells[0].is_label and all(cell.is_number for cell in cells[1:])
    if is_line and not is_headed and any(cell.is_label for cell in cells):
        return list(map(as_formula, cells)), None
    return find_vector(page, size)


def _aligned(table: Table, rates: list[Entry], names: list[str] | None) -> Table:
    """Match growth rates to species by name where both have names, and otherwise by position."""
    counts = [str(k + 1) for k in range(len(rates))]
    if names and sorted(names) == sorted(counts) and sorted(table.names or []) != sorted(counts):
        return replace(table, growth=[rates[names.index(count)] for count in counts])
    if not names or not table.names:
        named = names and not all(name.isdigit() for name in names)
        return replace(table, growth=rates, names=names if named else table.names)
    given, wanted = [name_key(n) for n in names], [name_key(n) for n in table.names]
    if sorted(given) == sorted(wanted) and len(set(given)) == len(given):
        return replace(table, growth=[rates[given.index(key)] for key in wanted])
    for name, key, expected in zip(names, given, wanted, strict=True):
        if key in wanted and key != expected:
            raise InputError(f"the growth rates name other species, and {name[:30]!r} is misplaced")
    note = "the growth rates bear other names than the matrix, and were taken in order"
    return replace(table, growth=rates, cautions=(*table.cautions, note))
