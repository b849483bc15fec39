"""Vectors, matrices and tensors whose entries may be formulas."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._games.algebra.system import MAX_SPECIES
from crossfeed_sym._games.tables.entries import Entry, matrix_entries, read_formulas, vector_entries
from crossfeed_sym._tables.sheets import split_typed

MAX_ENTRIES = 100_000


def read_entry(value: Any, place: str) -> sp.Expr:
    return read_formulas([Entry(value, place)])[0]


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
        rows = []
    elif len(rows := matrix_entries(matrix)) > MAX_SPECIES:
        raise InputError(f"{len(rows)} species are past the limit of {MAX_SPECIES}")
    size = len(rows) or a.shape[0]
    rates = [] if growth is None else vector_entries(growth, size, "the growth rates")
    values = read_formulas([*rates, *(entry for row in rows for entry in row)])
    if rows:
        a = sp.ImmutableMatrix(size, size, values[len(rates) :])
    return a, tuple(values[: len(rates)]) or None


def _is_list(value: Any) -> bool:
    is_array = isinstance(value, sp.NDimArray) or getattr(value, "ndim", None)
    return bool(is_array or (isinstance(value, Sequence) and not isinstance(value, str | bytes)))


def _rank(value: Any) -> int:
    rank = 0
    while rank < 3 and _is_list(value) and len(value):
        rank, value = rank + 1, next(iter(value))
    return rank
