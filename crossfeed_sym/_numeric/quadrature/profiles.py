"""A law, or the law of its logarithm, tabulated in double precision to be read millions of times.

In each cell the density and the smaller tail are quintics, so both keep their relative accuracy.
"""

from functools import cached_property, reduce
from itertools import permutations
from math import inf
from operator import or_

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.densities import Distribution
from crossfeed_sym._numeric.quadrature.segments import (
    NODES,
    TO_POWERS,
    WEIGHTS,
    cut,
    distance,
    powers,
)

Place = tuple[Array, Array, Array]  # Segments, and distances from their two ends.
TIE = 2e-14  # The relative distance within which a shift is taken to hit a mark exactly.
_POWERS = np.arange(1, len(NODES) + 1)[:, None]
TO_INTEGRALS = TO_POWERS @ ((NODES**_POWERS - (-0.5) ** _POWERS) / _POWERS)  # Up to each node.


class Profile:
    """Segment k lies between marks k - 1 and k. Masses below `negligible` may be left out."""

    def __init__(self, law: Distribution, is_log: bool, negligible: float) -> None:
        self.is_log = is_log
        self.marks, self.cells = marks, cells = cut(law, is_log, negligible)
        self.atoms = {marks.index(at): float(weight) for at, weight in law.atoms if weight}
        self.apart = np.array([[distance(a, b, is_log) for b in marks] for a in marks])
        self.has_mass = np.array([c.mass.any() for c in cells])
        self.degree = max(c.scales.degree for c in cells)
        self.scales = reduce(or_, (c.scales for c in cells))
        self.spill = sum(c.spill for c in cells) + 100 * negligible
        self.misfit = sum(c.misfits.sum() for c in cells)
        self.is_smooth = self.misfit < 1e-12 and not any(c.kinks for c in cells)  # Between marks.
        self._tabulate()

    def _tabulate(self) -> None:
        sizes = np.array([len(c.mass) for c in self.cells])
        self._firsts = np.cumsum(sizes) - sizes
        self._grids = np.array([(c.rate, c.start, c.start + len(c.mass) - 1) for c in self.cells])
        segments = [c.segment for c in self.cells]
        self._units = np.array([[inf if end else s.unit for end in s.bounds] for s in segments])
        mass = np.concatenate([c.mass for c in self.cells])
        whole = (mass @ WEIGHTS).astype(np.longdouble)
        jumps = np.zeros_like(whole)  # An atom comes just before the first cell of a segment.
        jumps[self._firsts[[mark + 1 for mark in self.atoms]]] = list(self.atoms.values())
        self._below = (np.cumsum(whole + jumps) - whole).astype(float)
        self._above = (np.cumsum((whole + jumps)[::-1])[::-1] - jumps).astype(float)
        self.deficit = abs(float(1 - whole.sum() - jumps.sum()))
        self._median = np.searchsorted(self._below, 0.5)
        tails = powers(mass @ TO_INTEGRALS)
        tails[:, 0] += np.where(np.arange(len(mass)) < self._median, self._below, -self._above)
        self._tails = tails.T.copy()
        self._densities = powers(np.concatenate([c.density for c in self.cells])).T.copy()

    def far(self, negligible: float) -> Array:
        """The distances below and above all marks past which the mass is negligible."""
        low, high = self.cells[0], self.cells[-1]
        first = np.searchsorted(self._below[: len(low.mass)], negligible) - 1
        last = np.searchsorted(-self._above[self._firsts[-1] :], -negligible)
        reaches = (
            low.segment.unit * np.exp(-(low.start + first) / low.rate),
            high.segment.unit * np.exp((high.start + last) / high.rate),
        )
        return np.where(self.has_mass[[0, -1]], reaches, 0)

    def beside(self, mark: int, shift: Array) -> Place:
        """The places at those distances from a mark. One on a mark counts as just above it."""
        ahead = np.full((len(shift), len(self.marks) + 2), inf)
        ahead[:, 0], ahead[:, 1:-1] = -inf, self.apart[mark] - shift[:, None]
        ahead[:, 1:-1] *= abs(ahead[:, 1:-1]) >= TIE * abs(self.apart[mark])
        segment, rows = (ahead <= 0).sum(axis=1) - 1, np.arange(len(shift))
        return segment[:, None], abs(ahead[rows, segment, None]), ahead[rows, segment + 1, None]

    @cached_property
    def has_jumps(self) -> bool:
        """Whether the density has a jump or a pole at some mark."""
        step = 1e-6 * self.scales.fine * np.array([-1, 1])
        sides = (self.density(*self.beside(mark, step))[:, 0] for mark in range(len(self.marks)))
        return any(abs(high - low) * self.scales.fine > 1e-2 for low, high in sides)

    def blur(self, reach: float) -> float:
        """The relative error of holding a distance between two marks in double precision.

        It is the chance that two draws lie within rounding of the two marks, given that one lies
        within that reach of its mark.
        """

        def near(mark: int, radius: float) -> float:
            below = self.tails(*self.beside(mark, np.array([-radius, radius])))[0]
            return float(below[1, 0] - below[0, 0])

        worst = 0.0
        for a, b in permutations(range(len(self.marks)), 2) if self.has_mass.any() else ():
            rounding = TIE * abs(self.apart[a, b])
            share = near(b, rounding) / (near(b, max(reach, rounding)) or 1)
            worst = max(worst, (near(a, rounding) - self.atoms.get(a, 0)) * share)
        return worst + 1e-16 * self.apart[0, -1] / self.scales.fine

    def density(self, segment: Array, left: Array, right: Array) -> Array:
        """At points in those segments, given by their distances from the two ends."""
        return self._read(self._densities, segment, left, right)[0]

    def tails(self, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        """The mass up to each point, and that above it."""
        signed, cell = self._read(self._tails, segment, left, right)
        is_upper = cell >= self._median
        return signed + is_upper, ~is_upper - signed

    def _read(self, table: Array, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        rate, start, stop = (column[segment] for column in self._grids.T.astype(float))
        t = np.minimum(left, self._units[segment, 0]) / np.minimum(right, self._units[segment, 1])
        np.log(t, out=t)
        t *= rate
        np.fmin(np.fmax(t, start, out=t), stop, out=t)
        whole = np.rint(t)
        t -= whole
        cell = (whole + (self._firsts[segment] - start)).astype(np.intp)
        values = table[-1].take(cell, mode="clip")
        for row in table[-2::-1]:
            values *= t
            values += row.take(cell, mode="clip")
        return values, cell
