"""The games of three species, sorted into cells on which the phase portrait is constant.

Neither a constant added to a payoff column nor a positive factor changes the portrait, so a column
is a direction in a plane. It lies in one of six sectors, which say how its entries are ordered,
and there it has a position u in (0, 1). Opposite sectors give one line the same position.

The sectors say who invades whom. Rest points and their stability depend also on the signs of the
determinants of two directions, which the sectors fix unless they are opposite: then it is the
order of the two positions. The one sign left is that of the trace at an interior focus.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import fmpq

from crossfeed_sym._coexistence.model.events import Event
from crossfeed_sym._coexistence.simulate.close_calls import YES, codes_of, exact_codes
from crossfeed_sym._numeric.quadrature.arithmetic import Array


class Sector(NamedTuple):
    """The position is (middle - start)/(end - start). It rises if `end` has the greatest entry."""

    middle: int
    rises: bool

    @property
    def start(self) -> int:
        return (self.middle + 1) % 3

    @property
    def end(self) -> int:
        return (self.middle + 2) % 3

    @property
    def opposite(self) -> "Sector":
        return Sector(self.middle, not self.rises)

    def column(self, position: fmpq) -> list[fmpq]:
        entries = {self.start: fmpq(0), self.middle: position, self.end: fmpq(1)}
        return [entries[i] if self.rises else -entries[i] for i in range(3)]


SECTORS = tuple(Sector(middle, rises) for middle in range(3) for rises in (True, False))


class Cell(NamedTuple):
    """`pivot` is a column that is opposite to all others on its lines, if any are.

    `sides` has those others, each with whether its position is below the pivot's. Where there is a
    focus, `is_low` says on which side of the games with a centre the positions are: below them.
    """

    sectors: tuple[Sector, ...]
    pivot: int | None = None
    sides: tuple[tuple[int, bool], ...] = ()
    is_low: bool | None = None

    @property
    def is_cycle(self) -> bool:
        """Each species has the middle entry of its own column, and all turn the same way."""
        return self.sectors == tuple(Sector(j, self.sectors[0].rises) for j in range(3))

    @property
    def is_zeeman(self) -> bool:
        """The cell of Zeeman's game, in which a focus coexists with a stable vertex."""
        own = None if self.pivot is None else self.sectors[self.pivot]
        return (
            own is not None
            and own.middle == self.pivot
            and dict(self.sides) == {own.start: True, own.end: False}
        )

    def margins(self) -> list[list[fmpq]]:
        """One game of the cell, with a zero diagonal."""
        sides, columns = dict(self.sides), []
        for j, sector in enumerate(self.sectors):
            if j in sides:
                position = fmpq(1, 5 + j) if sides[j] else 1 - fmpq(1, 5 + j)
            else:
                position = fmpq(1, 3) if self.is_low else fmpq(2, 3)
            column = sector.column(position + fmpq(j, 101))
            columns.append([entry - column[j] for entry in column])
        return [list(row) for row in zip(*columns, strict=True)]


def _cells(sectors: tuple[Sector, ...]) -> Iterator[Cell]:
    lone = (j for j, s in enumerate(sectors) if sectors.count(s) == 1 and s.opposite in sectors)
    pivot = next(lone, None)
    others = [] if pivot is None else [j for j in range(3) if sectors[j] == sectors[pivot].opposite]
    for below in product((True, False), repeat=len(others)):
        cell = Cell(sectors, pivot, tuple(zip(others, below, strict=True)))
        if cell.is_cycle or cell.is_zeeman:
            yield from (cell._replace(is_low=is_low) for is_low in (True, False))
        else:
            yield cell


CELLS = tuple(cell for sectors in product(SECTORS, repeat=3) for cell in _cells(sectors))
DOMINANCE = CELLS.index(Cell(SECTORS[:1] * 3))  # All columns rank the species alike.


@cache
def _games() -> Array:
    return np.moveaxis(np.array([cell.margins() for cell in CELLS], dtype=object), 0, -1)


@cache
def cells_of(event: Event) -> Array:
    """Whether the event holds in each cell, as the exact analyser finds for one of its games."""
    return codes_of(event, lambda asked: exact_codes(asked, _games())) == YES
