"""The chance of each cell of three-species games, averaged over the first-order terms.

Given those terms the three columns are independent directions. With G the distribution function of
a column's position in its sector, a cell's chance is a product of sector totals, or an integral of
one or two G against the pivot's dG. Only a focus needs a double integral.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import inf, log, prod

import numpy as np

from crossfeed_sym._coexistence.derive.columns import Community
from crossfeed_sym._coexistence.derive.sectors import CELLS, SECTORS, Cell, Sector, cells_of
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.grading import Level, Scales
from crossfeed_sym._numeric.quadrature.kinks import Plane
from crossfeed_sym._numeric.quadrature.odds import OddsGrid
from crossfeed_sym._numeric.quadrature.overlaps import Work
from crossfeed_sym._numeric.quadrature.wedges import Wedges

Columns = list[dict[Sector, Array]]  # For each column and sector: a total, or G[row, node].
ROWS = 500  # Of first-order terms at a time.


@dataclass(frozen=True)
class Angles(Community):
    """Its events are patterns of invasion, which are found in the plain way too, as a check."""

    def integrate(self, number: int, work: Work) -> Array:
        """The chance of each cell and, last, 1 plus the relative error that the checks show."""
        np.empty(3_000_000)  # Having freed so large a block, glibc keeps the pages of smaller ones.
        level, outer = self._levels(number)
        negligible = level.negligible * self.floor
        first, second = self.rules(level.ahead(2 if self.scales.analytic else 4), negligible, work)
        placements = replace(self.placements, scales=self._gap_scales())
        wedges, grid = Wedges(second, level, self.is_kinked), self._grid(level, work)
        cells, plain, lumps = np.zeros(len(CELLS)), np.zeros(len(self.events) + 1), np.zeros(2)
        for distances, all_weights in placements.nodes(first, outer):
            felt = np.flatnonzero(~(abs(all_weights) < negligible / 10_000))
            for start in range(0, len(felt), ROWS):
                apart, weights = (a[felt[start:][:ROWS]] for a in (distances, all_weights))
                least = negligible / abs(weights)
                chances = Chances(self._directions(apart, least, wedges, grid), least, grid, work)
                cells += [weights @ chances.of(cell) for cell in CELLS]
                plain += [weights @ chance for chance in self.chances(apart, second)]
                lumps += [weights @ part for part in chances.lumps()]
        found = np.array([*(cells[cells_of(event)].sum() for event in self.events), cells.sum()])
        fault = abs(found / plain - 1).max() + abs(lumps[0] / lumps[1])
        return np.append(cells, 1 + fault)

    def simplifications(self) -> list[Community]:
        options = super().simplifications()
        is_plain = len(self.second.marks) <= 2
        return options if is_plain else [*options, replace(self, ignored=2, is_kinked=False)]

    @property
    def _is_flat(self) -> bool:
        """Whether the draws are uniform and the model independent. Then it pays to cut at the
        faint kinks too, and to follow the kinks of G closely, as its values are cheap."""
        is_uniform = len(self.second.marks) == 2 and self.second.degree == 0
        return is_uniform and not (self.model.is_tree or self.ignored)

    def _levels(self, number: int) -> tuple[Level, Level]:
        """Those for the columns and for the gaps, in the balance that converges soonest."""
        inner = Level(number).ahead(0 if self._is_flat else -2)
        has_many_pieces = self.model.is_tree or len(self.placements.planes) > 20
        lead = 0 if self._is_flat or has_many_pieces else 1
        return inner, inner.ahead(lead)

    def _gap_scales(self) -> Scales:
        """Where a column's draws come to lie on one line, the integrand has a faint logarithm."""
        scales = self.scales.smoothed()
        if scales.analytic == inf:
            return scales
        return replace(scales, analytic=min(scales.analytic, 2 * scales.fine))

    def _planes(self) -> frozenset[Plane]:
        """Also where two opposite columns lie on one line, each with its draws at their ends."""
        planes = super()._planes()
        if not (planes and self._is_flat):
            return planes
        width = self.eta * (self.second.marks[1] - self.second.marks[0])
        slopes = (2, 1), (1, 2), (1, -1), (-1, 1)
        return planes | {(-width, *map(Fraction, pair)) for pair in slopes}

    def _grid(self, level: Level, work: Work) -> OddsGrid:
        """Odds are ratios of distances between draws, so they span the law's range of scales."""
        scales = self.second.scales
        spread = max(scales.coarse, self.second.apart[0, -1]) / scales.fine
        reach = level.depth(scales.power) / 2 + log(spread)
        step, split = (2.1, 4) if self._is_flat else (1.7, 2) if self.second.has_jumps else (1.4, 1)
        return OddsGrid(reach, step / level.digits, split, work)

    def _directions(self, apart: Array, least: Array, wedges: Wedges, grid: OddsGrid) -> Columns:
        """G in each sector. Where the position has no say, all the mass is put at its end."""
        is_alike = self.second.is_log or not self.model.is_tree or not apart.any()
        shifts = [self.shifts(apart, j) for j in range(1 if is_alike else 3)]

        def rising(j: int, sector: Sector, rows: Array, log_odds: Array) -> Array:
            order = [sector.start, sector.middle, sector.end][:: 1 if sector.rises else -1]
            return wedges.chances(shifts[j][rows][:, order][:, :, order], log_odds)

        everywhere = np.arange(len(apart))
        totals = [
            {sector: rising(j, sector, everywhere, np.array([inf]))[:, 0] for sector in SECTORS}
            for j in range(len(shifts))
        ] * (3 // len(shifts))
        below: Columns = [{} for _ in shifts]
        for j, column in enumerate(below):
            for sector, total in totals[j].items():
                rows = np.flatnonzero(abs(total * _partners(totals, sector)) > least)
                column[sector], inner = grid.blank(total)
                found = rising(j, sector, rows, grid.nodes)
                inner[rows] = found if sector.rises else total[rows, None] - found[:, ::-1]
        return below * (3 // len(shifts))


def _partners(totals: Columns, sector: Sector) -> Array:
    """A bound on the chance that the other columns make a position in that sector matter."""
    opposite = sum(abs(column[sector.opposite]) for column in totals)
    others = (j for j in range(3) if j != sector.middle)
    return opposite + abs(prod(totals[j][Sector(j, sector.rises)] for j in others))


class Chances:
    """Those of the cells, for each row of first-order terms. Below `least` they do not matter."""

    def __init__(self, below: Columns, least: Array, grid: OddsGrid, work: Work) -> None:
        self.below, self.least, self.grid, self.work = below, least, grid, work
        self.masses = cache(lambda j, sector: grid.masses(below[j][sector]))
        self.low_parts: dict[Cell, Array] = {}  # Caching a method would keep these arrays alive.
        work.add(200_000 + 40 * below[0][SECTORS[0]].size)

    def of(self, cell: Cell) -> Array:
        if cell.is_low is not None:
            whole = cell._replace(is_low=None)
            if whole not in self.low_parts:
                self.low_parts[whole] = self._low_part(whole)
            return self.low_parts[whole] if cell.is_low else self.of(whole) - self.low_parts[whole]
        below = [self.below[j][sector] for j, sector in enumerate(cell.sectors)]
        if cell.pivot is None:
            return prod(g[:, -1] for g in below)
        sides = [
            below[j] if is_below else below[j][:, -1:] - below[j] for j, is_below in cell.sides
        ]
        free = (g[:, -1] for j, g in enumerate(below) if j not in (cell.pivot, *dict(cell.sides)))
        masses = self.masses(cell.pivot, cell.sectors[cell.pivot])
        return np.einsum("ij," * len(sides) + "ij->i", *sides, masses) * prod(free)

    def _low_part(self, cell: Cell) -> Array:
        """The trace vanishes with the determinant of the margins, which is a sum of two products.

        Their ratio has one factor from each column: its odds if its own species is in the middle,
        else its position, or 1 less that.
        """
        own = cell.sectors[cell.pivot or 0]
        order = own.start, own.end, own.middle
        below = [self.below[j][cell.sectors[j]] for j in order]
        rows = np.flatnonzero(abs(prod(g[:, -1] for g in below)) > self.least)
        self.work.add(len(rows) * self.grid.pairs / (3 if cell.is_cycle else 6))
        form = self.grid.negative_sum if cell.is_cycle else self.grid.below_mediant
        chance = np.zeros(len(self.least))
        chance[rows] = form(*(g[rows] for g in below))
        return chance

    def lumps(self) -> tuple[Array, Array]:
        """The chance that two opposite columns are both past an end of the grid, or anywhere."""
        past = anywhere = np.zeros(len(self.least))
        for sector in SECTORS:
            one, other = self.below[0][sector], self.below[1][sector.opposite]
            both = abs(one[:, -1] * other[:, -1])
            ends = self.grid.past_ends(one) * self.grid.past_ends(other)
            past, anywhere = past + ends * (both > self.least), anywhere + both
        return past, anywhere
