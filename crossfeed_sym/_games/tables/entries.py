"""The entries of a typed matrix or vector: numbers, or formulas in parameters."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import identity, may_be_product
from crossfeed_sym._formulas.reading.formula import read_any, read_number
from crossfeed_sym._tables.entries import ArrayLike, Cell
from crossfeed_sym._tables.sheets import split_typed

LETTERS = sp.symbols("e E I")  # Parameters here, and constants elsewhere.
_SCIENTIFIC = re.compile(r"(?<![\w.])(\d+\.?\d*|\.\d+)[eE]([-+]?\d+)")
# Commands, subscripts and (in plain text) longer names are matched only to be passed over.
_POWER_OF_E = r"(?P<base>[eE]|\\mathrm\{e\})(?=\s*(?:\^|\*\*)(?P<whole>\s*\{?\d+(?![\w.]))?)|"
_IN_LATEX = re.compile(_POWER_OF_E + r"\\[A-Za-z]+|_\w")
_IN_TEXT = re.compile(_POWER_OF_E + r"[^\W\d]\w*")


Value: TypeAlias = str | float | Fraction | Decimal | sp.Expr
VectorLike: TypeAlias = str | Sequence[Value] | ArrayLike | sp.MatrixBase
MatrixLike: TypeAlias = str | Sequence[VectorLike] | ArrayLike | sp.MatrixBase
TensorLike: TypeAlias = VectorLike | Sequence["TensorLike"] | sp.NDimArray
MatrixSource: TypeAlias = MatrixLike | os.PathLike[str] | Mapping[str, object]
GrowthSource: TypeAlias = VectorLike | os.PathLike[str] | Mapping[str, Value]


class Entry(NamedTuple):
    """A value as it was given, and its place for messages."""

    value: Any
    place: str


Rows: TypeAlias = list[list[Entry]]


def matrix_entries(matrix: Any) -> Rows:
    """A square matrix, typed or as nested sequences."""
    rows = split_typed(matrix) if isinstance(matrix, str) else as_list(matrix, "a matrix")
    if not rows:
        raise InputError('the matrix is empty; give a file, or rows such as "0,1; 1,0"')
    rows = [as_list(row, "each row of the matrix") for row in rows]
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InputError(
                f"the matrix is not square: row {i} has length {len(row)}, "
                f"and the number of rows is {len(rows)}"
            )
    return [
        [_filled(value, f"row {i}, column {j}") for j, value in enumerate(row, 1)]
        for i, row in enumerate(rows, 1)
    ]


def vector_entries(vector: Any, size: int, name: str) -> list[Entry]:
    """One value for each species, typed or as a sequence, a row or a column."""
    values = split_typed(vector) if isinstance(vector, str) else as_list(vector, name)
    lines = [
        list(v) if isinstance(v, list | tuple) or getattr(v, "ndim", None) else [v] for v in values
    ]
    if len(lines) > 1 and any(len(line) != 1 for line in lines):
        raise InputError(f"{name} must be one row or one column")
    flat = [value for line in lines for value in line]
    if len(flat) != size:
        raise InputError(f"{name} must have {size} values, one for each species, not {len(flat)}")
    return [_filled(value, f"value {k} of {name}") for k, value in enumerate(flat, 1)]


def _filled(value: Any, place: str) -> Entry:
    if value is None or (isinstance(value, str) and not value.strip()):
        raise InputError(f"{place} is empty; write 0 if there is no effect")
    return Entry(value, place)


def as_list(value: Any, name: str) -> list[Any]:
    if isinstance(value, sp.MatrixBase | sp.NDimArray):
        return list(value.tolist())
    if hasattr(value, "__array__") and getattr(value, "ndim", None):
        import numpy as np

        if np.ma.is_masked(value):
            raise InputError(f"{name} has masked entries; fill them, with 0 if there is no effect")
        return list(np.asarray(value))
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        raise InputError(f"{name} must be a list or an array, not {value!r:.40}")
    return list(value)


def read_numbers(entries: Iterable[Entry]) -> list[sp.Rational]:
    return [e.value if isinstance(e.value, sp.Rational) else read_number(*e) for e in entries]


def read_formulas(entries: Sequence[Entry]) -> list[sp.Expr]:
    """Real formulas, each read beside the symbols of the others: with a and b, ab is a product."""
    formulas = [_formula(entry, ()) for entry in entries]
    found = sorted({x for formula in formulas for x in formula.free_symbols}, key=str)
    names = {x.name for x in found}
    beside = {identity(x.name): x for x in found if not may_be_product(x.name, names)}
    if len(beside) < len(found):
        formulas = [_formula(entry, beside.values()) for entry in entries]
    if names & {"e", "E"}:
        for entry in entries:
            _refuse_two_meanings(entry, names)
    return formulas


def with_powers_of_e(text: str) -> str:
    """The text with e spelt out where it is no parameter: in e^(-s), and in 1e-3."""
    text = _SCIENTIFIC.sub(r"(\1*10^(\2))", text)
    return _scanner(text).sub(lambda match: "(exp(1))" if match["base"] else match[0], text)


def _scanner(text: str) -> re.Pattern[str]:
    return _IN_LATEX if re.search(r"[\\{]", text) else _IN_TEXT


def _formula(entry: Entry, beside: Iterable[sp.Symbol]) -> sp.Expr:
    value, place = entry
    if isinstance(value, sp.Rational):
        return value
    if type(value) is int and value.bit_length() < 64:
        return sp.Integer(value)
    if isinstance(value, str) and Cell(value.strip(), 0, 0).is_missing:
        raise InputError(f"{place} holds {value.strip()!r}, which is not a number")
    is_formula = isinstance(value, str) and not Cell(value.strip(), 0, 0).is_number
    source = with_powers_of_e(value) if is_formula else value
    try:
        formula = read_any(source, [*LETTERS, *beside] if is_formula else (), plain=False)
    except InputError as error:
        raise InputError(f"cannot read {place}: {str(error).splitlines()[0]}") from None
    if isinstance(formula, sp.Rational):
        return formula
    is_scalar = isinstance(formula, sp.Expr) and not formula.is_Matrix
    if not is_scalar or formula.has(sp.oo, -sp.oo, sp.I) or formula.is_real is False:
        raise InputError(f"{place} must be a real number or a formula for one")
    if is_formula and formula.has(sp.E) and "exp" not in source:  # From a product such as ea.
        formula = formula.xreplace({sp.E: LETTERS["e" not in source]})
    for symbol in formula.free_symbols:
        if re.fullmatch(r"x_\d+", symbol.name):
            raise InputError(f"{place} holds {symbol}, which names an abundance; rename it")
    return formula


def _refuse_two_meanings(entry: Entry, names: set[str]) -> None:
    """Beside a parameter e, both e^2 and 2e-1 could be meant in two ways."""
    if not isinstance(text := entry.value, str):
        return
    if any(m["whole"] and m["base"] in names for m in _scanner(text).finditer(text)):
        raise InputError(
            f"in {entry.place}, the power of e may be one of the parameter or of Euler's number; "
            "write e*e or exp(2), or rename the parameter"
        )
    if (match := re.search(r"(?<![\w.])(\d)([eE])([-+]1)(?!\d)", text)) and match[2] in names:
        raise InputError(
            f"in {entry.place}, {match[0]} may be a number or {match[1]}*{match[2]}{match[3]}; "
            "write the one that is meant as a decimal or with a *"
        )
