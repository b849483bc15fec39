"""Integrals of products of shifted copies of one law, for many shifts at once.

`shifts[row, k, l]` is how far copy l is read ahead of copy k. Every pair is given, and places are
only ever held as distances from marks, so a shift of 1e-30 beside one of 1 keeps its digits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import inf

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.grading import Level, Pieces, nodes
from crossfeed_sym._numeric.quadrature.profiles import Place, Profile

Outcome = tuple[bool, ...]  # For each copy but the first, whether its draw is the greater.


class Exhausted(Exception):
    """The work allowed has been done."""


@dataclass
class Work:
    """Counted in readings of a table, and not in seconds, so that results are reproducible."""

    allowed: float
    done: float = 0

    def add(self, readings: float) -> None:
        self.done += readings
        if self.done > self.allowed:
            raise Exhausted


@dataclass(frozen=True)
class Overlaps:
    """Tails are followed as far as `far`, and shifts matter down to the size `finest`."""

    law: Profile
    level: Level
    far: Array
    finest: float
    work: Work

    def joint_density(self, shifts: Array) -> Array:
        """The integral over x of the product of f(x + shift)."""
        total = np.zeros(len(shifts))
        for rows, weights, places in self._nodes(shifts, shifts.shape[1]):
            product = reduce(np.multiply, (self.law.density(*at) for at in places), weights)
            np.add.at(total, rows, np.einsum("ij->i", product))
        return total

    def joint_tails(self, shifts: Array) -> Array:
        """The same for three copies, with the last one's lower tail, and then with its upper."""
        totals = np.zeros((2, len(shifts)))
        for rows, weights, (first, second, last) in self._nodes(shifts, 2):
            weights = weights * self.law.density(*first) * self.law.density(*second)
            for total, tail in zip(totals, self.law.tails(*last), strict=True):
                np.add.at(total, rows, np.einsum("ij,ij->i", weights, tail))
        return totals

    def chances(self, shifts: Array, outcomes: Sequence[Outcome]) -> dict[Outcome, Array]:
        """How likely it is that just those of the other draws exceed the first plus their shift.

        The empty outcome asks nothing of them: its chance is 1, but for the error of the rule.
        """
        totals = {outcome: np.zeros(len(shifts)) for outcome in [(), *outcomes]}

        def add(rows: Array, weights: Array, places: Sequence[Place]) -> None:
            tails = [self.law.tails(*at) for at in places]
            np.add.at(totals[()], rows, np.einsum("ij->i", weights))
            for outcome in outcomes:
                first, *others = (tail[above] for tail, above in zip(tails, outcome, strict=True))
                rest = reduce(np.multiply, others, weights)
                np.add.at(totals[outcome], rows, np.einsum("ij,ij->i", first, rest))

        for rows, weights, (own, *others) in self._nodes(shifts, 1):
            add(rows, weights * self.law.density(*own), others)
        for mark, weight in self.law.atoms.items():
            self.work.add(shifts.shape[1] * (3000 + len(shifts) * (3 + len(self.law.marks) / 3)))
            others = [self.law.beside(mark, shift) for shift in shifts[:, 0, 1:].T]
            add(np.arange(len(shifts)), np.full((len(shifts), 1), weight), others)
        return totals

    def _nodes(self, shifts: Array, densities: int) -> Iterator[tuple[Array, Array, list[Place]]]:
        """Rows, weights and the place of each copy, wherever the first few all have a density."""
        law, copies = self.law, shifts.shape[1]
        if not law.has_mass.any():
            return
        scales = replace(
            law.scales, degree=copies * (law.degree + 1) - densities, finest=self.finest
        )
        batch = 1 + 1_000_000 // (copies * len(law.marks)) ** 2
        for start in range(0, len(shifts), batch):
            rows, pieces, (segment, left, right) = self._cut(shifts[start:][:batch], densities)
            for chosen, *inside, weights in nodes(pieces, scales, self.level, self.far):
                self.work.add(copies * (weights.size + 3 * len(chosen) + 2500))
                ends = zip(segment[:, chosen], left[:, chosen], right[:, chosen], strict=True)
                places = [
                    (k[:, None], low[:, None] + inside[0], high[:, None] + inside[1])
                    for k, low, high in ends
                ]
                yield start + rows[chosen], weights, places

    def _cut(self, shifts: Array, densities: int) -> tuple[Array, Pieces, Place]:
        """The pieces between the marks of all copies, and where each copy is at their ends."""
        law, (count, copies, _), marks = self.law, shifts.shape, len(self.law.marks)
        breaks = copies * marks
        self.work.add(10_000 + count * breaks * (breaks / 5 + 2 * copies))
        # ahead[row, p, q] is the distance from break p to break q.
        ahead = law.apart[:, None, :] - shifts[:, :, None, :, None]
        ahead = ahead.reshape(count, breaks, breaks)
        order = np.argsort((ahead < 0).sum(axis=2), axis=1, kind="stable")
        passed = np.cumsum(order // marks == np.arange(copies)[:, None, None], axis=2)
        segment = np.pad(passed, ((0, 0), (0, 0), (1, 0)))
        steps = ahead[np.arange(count)[:, None], order[:, :-1], order[:, 1:]]
        lengths = np.pad(steps, ((0, 0), (2, 2)), constant_values=inf)
        wanted = law.has_mass[segment[:densities]].all(axis=0) & (lengths[:, 1:-1] > 0)
        rows, piece = np.nonzero(wanted)
        segment, firsts = segment[:, rows, piece], marks * np.arange(copies)[:, None]
        low, high = order[rows, piece - 1], order[rows, piece % breaks]
        left = np.where(segment > 0, abs(ahead[rows, low, firsts + segment - 1]), inf)
        right = np.where(segment < marks, abs(ahead[rows, high, firsts + segment % marks]), inf)
        before, length, after = (lengths[rows, piece + k] for k in range(3))
        # In the tail of a density, a long piece is open and a distant one is negligible.
        rising, falling = segment[:densities] == 0, segment[:densities] == marks
        sides = (rising, right, self.far[0]), (falling, left, self.far[1])
        near = ~np.any([tail & (out[:densities] > far) for tail, out, far in sides], axis=(0, 1))
        down, up = (tail.any(axis=0) & (length > far) for tail, _, far in sides)
        opens = np.where(up, 1, -1 * down)
        before, after = (np.where(side < inf, side, law.scales.fine) for side in (before, after))
        pieces = Pieces(length, before, after, opens).take(near)
        return rows[near], pieces, (segment[:, near], left[:, near], right[:, near])
