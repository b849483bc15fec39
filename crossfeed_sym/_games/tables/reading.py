"""A game or a Lotka-Volterra system as the user means it: read, turned, and cut to size."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown, whole_number
from crossfeed_sym._games.algebra.system import MAX_SPECIES, System
from crossfeed_sym._games.tables.entries import read_formulas, read_numbers
from crossfeed_sym._games.tables.layout import name_key
from crossfeed_sym._games.tables.sources import Table, read_table

MAX_COMMUNITY = 200  # Species, for what does not visit every face.
MAX_DIGITS = 60  # Of a numerator or denominator: the cost of exact algebra grows with them.


@dataclass(frozen=True)
class Reading:
    """The coefficients and names. The cautions, which belong beside a verdict, end the notes."""

    matrix: list[list[sp.Expr]]
    growth: list[sp.Expr] | None
    species: tuple[str, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def entries(self) -> list[sp.Expr]:
        return [*(entry for row in self.matrix for entry in row), *(self.growth or ())]

    @cached_property
    def system(self) -> System:
        for number in self.entries:
            if not number.is_Rational:
                raise InputError(f"{str(number)[:40]} is no fraction or decimal; round it")
            if max(abs(number.p), number.q) > 10**MAX_DIGITS:
                raise InputError(
                    f"{number.evalf(3)} needs over {MAX_DIGITS} digits; round or rescale"
                )
        return System.of(self.matrix, self.growth)

    def cautioned(self, *cautions: str) -> "Reading":
        return replace(self, notes=self.notes + cautions, cautions=self.cautions + cautions)

    def at(self, values: dict[sp.Symbol, sp.Expr]) -> "Reading":
        matrix = [[entry.xreplace(values) for entry in row] for row in self.matrix]
        growth = self.growth and [rate.xreplace(values) for rate in self.growth]
        return replace(self, matrix=matrix, growth=growth)


def read_system(
    matrix: Any,
    *,
    growth: Any = None,
    lotka_volterra: bool = False,
    transpose: bool = False,
    sheet: str | None = None,
    negate: bool = False,
    only: Any = None,
    symbols: bool = False,
    limit: int = MAX_SPECIES,
    cure: str = "choose fewer",
) -> Reading:
    """Growth rates, given or found beside the matrix, make it a Lotka-Volterra system."""
    table = read_table(matrix, growth, lotka_volterra, sheet)
    names = table.names or [str(k + 1) for k in range(len(table.matrix))]
    kept = range(len(names)) if only is None else chosen_species(only, names, "--only", strict=True)
    if len(kept) > limit:
        raise InputError(f"{len(kept)} species are past the limit of {limit}; {cure}")
    if len(kept) == 1 and table.growth is None:
        fault = 'a game needs at least two species, as in "0,1; 1,0"'
        raise InputError("; ".join([fault, *table.notes, *table.cautions]))
    rows, rates = _values(table, kept, transpose, symbols)
    changes = {
        "the matrix was transposed": transpose,
        "the matrix was negated": negate,
        f"{len(kept)} of the {len(names)} species were kept": only is not None,
    }
    notes = (*table.notes, *(note for note, done in changes.items() if done), *table.cautions)
    rows = [[-entry for entry in row] for row in rows] if negate else rows
    return Reading(rows, rates, tuple(names[i] for i in kept), notes, table.cautions)


def _values(
    table: Table, kept: Sequence[int], transpose: bool, symbols: bool
) -> tuple[list[list[sp.Expr]], list[sp.Expr] | None]:
    a, size = table.matrix, len(kept)
    entries = [a[j][i] if transpose else a[i][j] for i in kept for j in kept]
    entries += [table.growth[i] for i in kept] if table.growth else []
    values = read_formulas(entries) if symbols else read_numbers(entries)
    return [values[k * size : (k + 1) * size] for k in range(size)], values[size * size :] or None


def chosen_species(only: Any, names: Sequence[str], option: str, strict: bool = False) -> list[int]:
    """By name, number or range. If ``strict``, numbered strains are not found by their place."""
    if isinstance(only, str):
        words = re.split("[,;]" if re.search(r"[^-\d,;\s]", only) else r"[,;\s]", only)
        only = [only] if only in names else [word.strip() for word in words if word.strip()]
    listed = only if hasattr(only, "__iter__") else [only]
    chosen = [k for item in listed for k in _species(item, names, strict)]
    if not chosen:
        raise InputError(f'{option} needs at least one name or number of a species, as in "1,3-5"')
    for place, k in enumerate(chosen):
        if k in chosen[:place]:
            raise InputError(f"{option} lists {names[k][:30]!r} twice")
    return chosen


def _species(item: Any, names: Sequence[str], strict: bool = False) -> Iterator[int]:
    """By name first, since a strain's name may be a number."""
    if not isinstance(item, str):
        yield whole_number("a species", item, 1, len(names)) - 1
    elif item in names:
        yield names.index(item)
    elif len(alike := [k for k, name in enumerate(names) if name_key(name) == name_key(item)]) == 1:
        yield alike[0]
    elif match := re.fullmatch(r"x?([0-9]{1,9})(?:-x?([0-9]{1,9}))?", item):
        ends = [
            next(_species(end if end in names else int(end), names))
            for end in match.groups(match[1])
        ]
        if strict and not match[2] and all(map(str.isdigit, names)) and match[1] not in names:
            raise unknown("species", item, names[:20])
        yield from range(min(ends), max(ends) + 1)
    else:
        raise unknown("species", item, names)
