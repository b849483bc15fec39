"""Vectors, matrices and tensors whose entries may be formulas."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_any
from crossfeed_sym._games.tables.reading import read_matrix, read_vector
from crossfeed_sym._tables.sheets import split_typed

MAX_ENTRIES = 100_000


def read_entry(value: Any, place: str) -> sp.Expr:
    """A real formula. A lone e, E or I is a symbol, as in the matrix "a,b,c; d,e,f; g,h,i"."""
    if isinstance(value, str) and value.strip().lstrip("-") in ("e", "E", "I"):
        return sp.Symbol(value.strip()[-1]) * (-1) ** value.count("-")
    try:
        entry = read_any(value, plain=False)
    except InputError as error:
        raise InputError(f"cannot read {place}: {str(error).splitlines()[0]}") from None
    is_scalar = isinstance(entry, sp.Expr) and not entry.is_Matrix
    if not is_scalar or entry.has(sp.oo, -sp.oo, sp.I) or entry.is_real is False:
        raise InputError(f"{place} must be a real number or a formula for one")
    for symbol in entry.free_symbols:
        if re.fullmatch(r"x_\d+", symbol.name):
            raise InputError(f"{place} holds {symbol}, which names an abundance; rename it")
    return entry


def read_tensor(source: Any) -> sp.Array:
    """Nested lists of any depth. A single row or column is a vector."""
    if isinstance(source, str | sp.MatrixBase):
        rows = split_typed(source) if isinstance(source, str) else source.tolist()
        is_line = len(rows) == 1 or all(len(row) == 1 for row in rows)
        source = [entry for row in rows for entry in row] if is_line else rows

    def read(part: Any, index: tuple[int, ...]) -> Any:
        if _is_list(part) and len(index) < 20:
            return [read(item, (*index, k)) for k, item in enumerate(part, 1)]
        return read_entry(part, f"entry {list(index)}")

    entries = read(source, ())
    try:
        return sp.Array(entries)
    except ValueError:
        raise InputError("the rows of a table must have one length") from None


def read_square(
    matrix: Any, growth: Any = None, tensor: bool = False
) -> tuple[Any, tuple[sp.Expr, ...] | None]:
    """A square matrix, or a tensor with equal sides if that is allowed; and any growth rates."""
    if tensor and _rank(matrix) > 2:
        if len(set((a := read_tensor(matrix)).shape)) > 1:
            raise InputError(f"the sides of a payoff tensor must be equal, not {a.shape}")
    else:
        rows = matrix.tolist() if isinstance(matrix, sp.NDimArray) else matrix
        a = sp.ImmutableMatrix(read_matrix(rows, read_entry))
    if growth is None:
        return a, None
    return a, tuple(read_vector(growth, read_entry, a.shape[0], "the growth rates"))


def _is_list(value: Any) -> bool:
    is_array = isinstance(value, sp.NDimArray) or getattr(value, "ndim", None)
    return bool(is_array or (isinstance(value, Sequence) and not isinstance(value, str | bytes)))


def _rank(value: Any) -> int:
    rank = 0
    while rank < 3 and _is_list(value) and len(value):
        rank, value = rank + 1, next(iter(value))
    return rank
