"""A game or a Lotka-Volterra system from a file, typed text, or Python's own tables."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._games.algebra.system import MAX_SPECIES, System
from crossfeed_sym._games.tables.layout import find_matrix, find_vector, name_key
from crossfeed_sym._tables import sheets
from crossfeed_sym._tables.blocks import GROWTH
from crossfeed_sym._tables.entries import read_cells, span, tidy

T = TypeVar("T")
MAX_DIGITS = 60  # Of a numerator or denominator: the cost of exact algebra grows with them.
_MATRIX_KEY = re.compile(r"a|m|data|(.*[ _])?matrix|payoffs?|interactions?", re.I)
_NAMES_KEY = re.compile(r"species|(.*[ _])?names|labels|strategies|index", re.I)


@dataclass(frozen=True)
class Reading:
    """The system, the names of its species, and what to tell the user about how it was read."""

    system: System
    species: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Table:
    matrix: list[list[sp.Rational]]
    names: list[str] | None = None
    growth: list[sp.Rational] | None = None
    notes: tuple[str, ...] = ()


def read_system(
    matrix: Any,
    *,
    growth: Any = None,
    lotka_volterra: bool = False,
    transpose: bool = False,
    sheet: str | None = None,
    limit: int = MAX_SPECIES,
) -> Reading:
    """Growth rates, given or found beside the matrix, make it a Lotka-Volterra system."""
    heading = growth.strip() if _is_heading(growth) and _is_path(matrix) else None
    if _is_path(matrix):
        wants_growth = heading is not None or (lotka_volterra and growth is None)
        table = _from_file(_path(matrix), sheet, heading, wants_growth, limit)
    elif sheet is not None:
        raise InputError("--sheet is for .xlsx workbooks, and the matrix is not in one")
    else:
        table = _from_object(matrix, limit)
    if heading is not None and table.growth is None:
        raise InputError(f"the growth rates {heading[:60]!r} are no file, and head no column")
    if growth is not None and heading is None:
        table = _with_growth(table, growth)
    if lotka_volterra and table.growth is None:
        raise InputError(
            "a Lotka-Volterra system needs growth rates: "
            "give --growth, or a column headed 'growth' beside the matrix"
        )
    size = len(table.matrix)
    if size == 1 and table.growth is None:
        raise InputError('a game needs at least two species, as in "0,1; 1,0"')
    for number in (*(entry for row in table.matrix for entry in row), *(table.growth or ())):
        if max(abs(number.p), number.q) > 10**MAX_DIGITS:
            raise InputError(f"{number.evalf(3)} needs over {MAX_DIGITS} digits; round or rescale")
    rows = zip(*table.matrix, strict=True) if transpose else table.matrix
    names = table.names or [str(k + 1) for k in range(size)]
    notes = (*table.notes, "the matrix was transposed") if transpose else table.notes
    return Reading(System.of(rows, table.growth), tuple(names), notes)


def read_matrix(
    matrix: Any, entry: Callable[[Any, str], T], limit: int = MAX_SPECIES
) -> list[list[T]]:
    """A square matrix, typed or as nested sequences, with each entry read by the function."""
    rows = sheets.split_typed(matrix) if isinstance(matrix, str) else _sequence(matrix, "a matrix")
    if not rows:
        raise InputError('the matrix is empty; give a file, or rows such as "0,1; 1,0"')
    rows = [_sequence(row, "each row of the matrix") for row in rows]
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InputError(
                f"the matrix is not square: row {i} has length {len(row)}, "
                f"and the number of rows is {len(rows)}"
            )
    _check_size(len(rows), limit)
    return [
        [_entry(entry, value, f"row {i}, column {j}") for j, value in enumerate(row, 1)]
        for i, row in enumerate(rows, 1)
    ]


def read_vector(vector: Any, entry: Callable[[Any, str], T], size: int, name: str) -> list[T]:
    """One value for each species, typed or as a sequence, a row or a column."""
    values = sheets.split_typed(vector) if isinstance(vector, str) else _sequence(vector, name)
    lines = [
        list(v) if isinstance(v, list | tuple) or getattr(v, "ndim", None) else [v] for v in values
    ]
    if len(lines) > 1 and any(len(line) != 1 for line in lines):
        raise InputError(f"{name} must be one row or one column")
    flat = [value for line in lines for value in line]
    if len(flat) != size:
        raise InputError(f"{name} must have {size} values, one for each species, not {len(flat)}")
    return [_entry(entry, value, f"value {k} of {name}") for k, value in enumerate(flat, 1)]


def _entry(entry: Callable[[Any, str], T], value: Any, place: str) -> T:
    if value is None or (isinstance(value, str) and not value.strip()):
        raise InputError(f"{place} is empty; write 0 if there is no effect")
    return entry(value, place)


def _sequence(value: Any, name: str) -> list[Any]:
    if isinstance(value, sp.MatrixBase):
        return list(value.tolist())
    if hasattr(value, "__array__") and getattr(value, "ndim", None):
        import numpy as np

        if np.ma.is_masked(value):
            raise InputError(f"{name} has masked entries; fill them, with 0 if there is no effect")
        return list(np.asarray(value))
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        raise InputError(f"{name} must be a list or an array, not {value!r:.40}")
    return list(value)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{size} species are past the limit of {limit}; choose fewer")


def _is_path(value: Any) -> bool:
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    text = value.strip()
    named = re.search(r"\.[A-Za-z]{2,4}$", text) or re.fullmatch(
        r"[^\d\W][^,;]*|[.~]*/[^,;]*", text
    )
    return os.path.exists(text) or bool(named)


def _is_heading(growth: Any) -> bool:
    return isinstance(growth, str) and _is_path(growth) and not os.path.exists(growth.strip())


def _path(value: Any) -> Path:
    text = value.strip() if isinstance(value, str) else os.fsdecode(value)
    if "\0" in text or len(text) > 1000:
        raise InputError(f"cannot read {text[:40]!r}: it is not the name of a file")
    return Path(os.path.expanduser(text))


def _from_object(matrix: Any, limit: int) -> _Table:
    if isinstance(matrix, Mapping):
        return _from_mapping(matrix, "the mapping", limit)
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):  # A pandas DataFrame.
        rows = [[name, *row] for name, row in zip(matrix.index, matrix.to_numpy(), strict=True)]
        sheet = sheets.sheet_of("the data frame", [["", *matrix.columns], *rows])
        return replace(_only([sheet], lambda s: _from_sheet(s, limit)), notes=())
    return _Table(read_matrix(matrix, read_number, limit))


def _from_file(
    path: Path, sheet: str | None, heading: str | None, wants_growth: bool, limit: int
) -> _Table:
    content = sheets.load(path, None if sheet is None else str(sheet).strip())
    if isinstance(content, dict):
        return _from_mapping(content, path.name, limit)

    def read(page: sheets.Sheet) -> _Table:
        table = _from_sheet(page, limit, heading, wants_growth)
        if wants_growth and table.growth is None and len(content) > 1:
            raise InputError("there are no growth rates")
        return table

    return _only(content, read)


def _only(pages: list[sheets.Sheet], read: Callable[[sheets.Sheet], _Table]) -> _Table:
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
        return replace(named[0], notes=(*named[0].notes, note))
    if len(faults) == 1 and not found:
        raise InputError(faults[0])
    titles = ", ".join(name.partition(", sheet ")[2] for name in found or (p.name for p in pages))
    count = "several sheets fit" if found else "no sheet fits"
    raise InputError(f"{count} ({titles}); choose one with --sheet, or save it on its own")


def _from_sheet(
    page: sheets.Sheet, limit: int, heading: str | None = None, wants_growth: bool = False
) -> _Table:
    layout = find_matrix(page, heading, wants_growth)
    size, cells = len(layout.matrix), [cell for row in layout.matrix for cell in row]
    _check_size(size, limit)
    numbers = read_cells(cells + (layout.growth or []), page.separator == ";")
    parts = {"matrix": cells, "growth rates": layout.growth, "names": layout.names}
    used = ", ".join(f"{part} in {span(where)}" for part, where in parts.items() if where)
    notes = [f"{page.name}: {used}", page.note]
    if layout.matrix[0] != sorted(layout.matrix[0], key=lambda cell: cell.column):
        notes.append("the columns were put in the order of the rows, by name")
    return _Table(
        [numbers[k * size : (k + 1) * size] for k in range(size)],
        [cell.text for cell in layout.names] if layout.names else None,
        numbers[size * size :] or None,
        tuple(filter(None, notes)),
    )


def _from_mapping(content: Mapping[Any, Any], source: str, limit: int) -> _Table:
    matrix, growth, names = (_key(content, p, source) for p in (_MATRIX_KEY, GROWTH, _NAMES_KEY))
    if content and all(isinstance(line, Mapping) for line in content.values()):
        raise InputError(
            f"the outer keys of {source} may be rows or columns; "
            'give "matrix" as a list of rows, and "species"'
        )
    if matrix is None:
        raise InputError(f'{source} needs a key "matrix" that holds a list of rows')
    rows = read_matrix(content[matrix], read_number, limit)
    labels = names and [tidy(name) for name in _sequence(content[names], repr(names))]
    if names and (len(labels) != len(rows) or len(set(labels) - {""}) != len(rows)):
        raise InputError(f"{names!r} in {source} must hold {len(rows)} different names")
    if names == "index" and "columns" in content:  # As pandas writes with orient="split".
        top = ["", *_sequence(content["columns"], "'columns'")]
        lines = [top, *([label, *row] for label, row in zip(labels, rows, strict=True))]
        return _only([sheets.sheet_of(source, lines)], lambda s: _from_sheet(s, limit))
    used = ", ".join(repr(key) for key in (matrix, growth, names) if key)
    table = _Table(rows, labels, notes=(f"{source}: read {used}",))
    return _aligned(table, *_listed(content[growth], len(rows))) if growth else table


def _key(content: Mapping[Any, Any], pattern: re.Pattern[str], source: str) -> Any:
    keys = [k for k, v in content.items() if pattern.fullmatch(str(k)) and v is not None]
    if len(keys) > 1:
        raise InputError(f"{source} has both {keys[0]!r:.30} and {keys[1]!r:.30}; keep one")
    return keys[0] if keys else None


def _listed(growth: Any, size: int) -> tuple[list[sp.Rational], list[str] | None]:
    """Growth rates from a sequence, or with their names from a mapping or a pandas Series."""
    names = None
    if hasattr(growth, "items"):
        names, growth = [tidy(k) for k, _ in growth.items()], [v for _, v in growth.items()]
    return read_vector(growth, read_number, size, "the growth rates"), names


def _with_growth(table: _Table, growth: Any) -> _Table:
    size = len(table.matrix)
    if table.growth:
        table = replace(table, notes=(*table.notes, "--growth replaces those growth rates"))
    if not _is_path(growth):
        return _aligned(table, *_listed(growth, size))
    path = _path(growth)
    content = sheets.load(path)
    if isinstance(content, dict):
        key = _key(content, GROWTH, path.name)
        listed = content[key] if key and isinstance(content[key], list | dict) else content
        rates, names = _listed(listed, size)
        if names is None and (labels := _key(content, _NAMES_KEY, path.name)):
            names = read_vector(content[labels], lambda name, _: tidy(name), size, repr(labels))
        return _aligned(table, rates, names)

    def read(page: sheets.Sheet) -> _Table:
        cells, labels = find_vector(page, size)
        # Lines that hold nothing but "0,245" are not lists, so their commas are decimal.
        rates = read_cells(cells, page.separator == ";" or len({c.row for c in cells}) == size)
        notes = (*table.notes, f"{page.name}: growth rates in {span(cells)}")
        names = [cell.text for cell in labels] if labels else None
        return _aligned(replace(table, notes=notes), rates, names)

    return _only(content, read)


def _aligned(table: _Table, rates: list[sp.Rational], names: list[str] | None) -> _Table:
    """Match growth rates to species by name where both have names, and otherwise by position."""
    numbers = [str(k + 1) for k in range(len(rates))]
    if names and sorted(names) == sorted(numbers) and sorted(table.names or []) != sorted(numbers):
        return replace(table, growth=[rates[names.index(number)] for number in numbers])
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
    return replace(table, growth=rates, notes=(*table.notes, note))
