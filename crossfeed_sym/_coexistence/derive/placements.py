"""Nodes and weights for the gaps between the first-order terms, with the species in rising order.

In a tree model the gaps are those of the logarithms. A placement says which species sit on which
atoms. With none on an atom, the density of the gaps is an integral over the place of the lowest.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import factorial, inf, prod

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.grading import Level, Pieces, Scales, nodes
from crossfeed_sym._numeric.quadrature.kinks import Cuts, Plane, cuts
from crossfeed_sym._numeric.quadrature.overlaps import Overlaps
from crossfeed_sym._numeric.quadrature.profiles import Profile

Placement = tuple[int | None, ...]  # For each species, the mark of its atom, if it is on one.
BATCH = 20_000


def linear_terms(species: int, is_log: bool) -> Array:
    """The first-order terms as linear forms in 1 and their differences. The least is 0, or 1."""
    terms = np.tril(np.ones((species, species), dtype=int))
    terms[:, 0] = is_log
    return terms.astype(object) * Fraction(1)


def on_marks(species: int, is_log: bool, pair: Sequence[int], marks: Sequence[Fraction]) -> Plane:
    """The plane on which two species can lie on those two marks at once."""
    one, other = linear_terms(species, is_log)[list(pair)]
    if is_log:
        return tuple(other * marks[0] - one * marks[1])
    return (marks[0] - marks[1], *(other - one)[1:])


@dataclass(frozen=True)
class Placements:
    """What is to be averaged varies on those scales, and is smooth but for those planes."""

    law: Profile
    species: int
    scales: Scales
    planes: frozenset[Plane]
    crossings: int  # The most of their crossings at which to cut.
    _cuts: dict[Placement, Cuts] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        """Whether every integral so far was cut at all of its kinks."""
        return all(found.is_complete for found in self._cuts.values())

    def nodes(self, rules: Overlaps, level: Level) -> Iterator[tuple[Array, Array]]:
        """Batches of distances, [row, k, l] from species k up to l, with their probabilities."""
        outer = replace(rules, level=level)
        waiting: list[tuple[Array, Array]] = []
        for placement in self._placements():
            for gaps, weights in self._extended(placement, np.zeros((1, 0)), np.ones(1), outer):
                apart = distances(gaps)
                waiting.append((apart, weights * self._density(placement, apart, rules)))
                if len(waiting) > 200 or sum(len(w) for _, w in waiting) > BATCH / 2:
                    yield _joined(waiting)
                    waiting = []
        if waiting:
            yield _joined(waiting)

    def _placements(self) -> Iterator[Placement]:
        n = self.species
        for count in range(0 if self.law.has_mass.any() else n, n + 1):
            for atoms in combinations_with_replacement(sorted(self.law.atoms), count):
                for places in combinations(range(n), count):
                    yield tuple(map(dict(zip(places, atoms, strict=True)).get, range(n)))

    def _density(self, placement: Placement, apart: Array, rules: Overlaps) -> Array:
        """That of the gaps, counting every way to label the species."""
        law, atoms = self.law, [mark for mark in placement if mark is not None]
        ways = factorial(self.species) / prod(map(factorial, Counter(atoms).values()))
        if not atoms:
            return ways * rules.joint_density(apart)
        shifts = apart[:, placement.index(atoms[0])].T
        free = (shift for shift, mark in zip(shifts, placement, strict=True) if mark is None)
        densities = (law.density(*law.beside(atoms[0], shift))[:, 0] for shift in free)
        return ways * prod(law.atoms[mark] for mark in atoms) * prod(densities)

    def _extended(
        self, placement: Placement, gaps: Array, weights: Array, rules: Overlaps
    ) -> Iterator[tuple[Array, Array]]:
        """Nodes and weights for all the gaps, given those for the first few."""
        k = gaps.shape[1] + 1
        if k == self.species:
            yield gaps, weights
            return
        rules.work.add(1500 + 10 * len(gaps))
        anchor = _anchor(placement, k)
        if anchor is None:
            rows, gap, factor = self._free_gap(self._cuts_of(placement).rows[k - 1], gaps, rules)
        else:
            gap = self.law.apart[placement[anchor], placement[k]] - gaps[:, anchor:].sum(axis=1)
            rows = np.flatnonzero(gap >= 0)
            gap, factor = gap[rows], 1
        gaps, weights = np.column_stack([gaps[rows], gap]), weights[rows] * factor
        batch = BATCH if k + 1 == self.species else BATCH // 50
        for i in range(0, len(gaps), batch):
            yield from self._extended(placement, gaps[i : i + batch], weights[i : i + batch], rules)

    def _free_gap(self, roots: Array, gaps: Array, rules: Overlaps) -> tuple[Array, ...]:
        """Nodes for the next gap: the row of the earlier gaps, the gap, and the weight."""
        rules.work.add(10_000 + 3 * len(gaps) * len(roots))
        places = np.cumsum(np.pad(gaps, ((0, 0), (1, 0))), axis=1)
        if self.law.is_log:  # The planes are flat in the terms, not in their logarithms.
            terms = np.exp(places - places[:, -1:])
            ratios = np.column_stack([terms[:, 0], -terms[:, 1:] * np.expm1(-gaps)]) @ roots.T
            ends = np.sign(ratios) * np.log1p(abs(ratios))
        else:
            ends = np.column_stack([np.ones(len(gaps)), gaps]) @ roots.T
        ends = np.pad(np.sort(ends, axis=1), ((0, 0), (0, 1)), constant_values=inf)
        lows, lengths = ends[:, :-1], np.diff(ends, axis=1)
        tails = rules.far.sum()
        far = self.law.apart[0, -1] + tails
        inside = places[:, -1:] + lows + (0 if tails else lengths / 2) < far
        rows, piece = np.nonzero((lows >= 0) & (lengths > 0) & inside)
        around = np.pad(lengths, ((0, 0), (1, 1)), constant_values=self.scales.fine)
        before, length, after = (around[rows, piece + k] for k in range(3))
        pieces = Pieces(length, before, after, (length > far) * int(tails > 0))
        found = [(rows[:0], length[:0], length[:0])]
        for chosen, left, right, weights in nodes(pieces, self.scales, rules.level, (0, far)):
            rules.work.add(3000 + 5 * weights.size)
            low, high = (ends[rows[chosen], piece[chosen] + k, None] for k in (0, 1))
            gap = np.where(left <= right, low + left, high - right)
            found.append((np.repeat(rows[chosen], gap.shape[1]), gap.ravel(), weights.ravel()))
        return _joined(found)

    def _cuts_of(self, placement: Placement) -> Cuts:
        if placement not in self._cuts:
            pins = [self._pin(placement, k) for k in range(1, self.species)]
            self._cuts[placement] = cuts(self.planes, pins, self.crossings)
        return self._cuts[placement]

    def _pin(self, placement: Placement, k: int) -> Plane | None:
        anchor = _anchor(placement, k)
        if anchor is None:
            return None
        marks = [
            self.law.marks[mark] for mark in (placement[anchor], placement[k]) if mark is not None
        ]
        return on_marks(k + 1, self.law.is_log, (anchor, k), marks)


def _anchor(placement: Placement, k: int) -> int | None:
    """If species k is on an atom, the last before it that is: the two fix the gap below k."""
    earlier = [i for i in range(k) if placement[i] is not None]
    return earlier[-1] if earlier and placement[k] is not None else None


def _joined(batches: list[Array]) -> Array:
    return tuple(map(np.concatenate, zip(*batches, strict=True)))


def distances(gaps: Array) -> Array:
    """[row, k, l] is the distance from k up to l, summed so that nothing cancels."""
    n = gaps.shape[1] + 1
    upper = np.zeros((len(gaps), n, n))
    for k in range(n - 1):
        upper[:, k, k + 1 :] = np.cumsum(gaps[:, k:], axis=1)
    return upper - upper.transpose(0, 2, 1)
