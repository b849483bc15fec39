"""The chances of patterns of invasion, as an integral over the gaps between first-order terms.

Put the species in rising order. In a tree model take logarithms of the first-order terms, and in
the consumer-tree model of 1 + eta*r too. Then in every model only the gaps matter, and i invades j
when its draw exceeds the resident's by a shift that depends on them. Given the gaps the payoff
columns are independent, and each is one integral over the resident's draw. The density of the gaps
is one integral too, over the place of the first species.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, combinations_with_replacement, product
from math import factorial, inf, prod

import numpy as np

from crossfeed_sym._crossfeeding.events import Event
from crossfeed_sym._crossfeeding.models import Model
from crossfeed_sym._numeric.arithmetic import Array
from crossfeed_sym._numeric.creases import Cuts, Plane, cuts
from crossfeed_sym._numeric.grading import Level, Pieces, Scales, nodes
from crossfeed_sym._numeric.overlaps import Outcome, Overlaps, Work
from crossfeed_sym._numeric.profiles import Profile

Lineup = tuple[int | None, ...]  # For each species in rising order, the mark of its atom or None.
BATCH = 20_000


@dataclass(frozen=True)
class Community:
    """`draws` are the marks of the second-order law itself, of which `second` may be a transform."""

    first: Profile
    second: Profile
    draws: tuple[Fraction, ...]
    model: Model
    eta: Fraction
    species: int
    events: tuple[Event, ...]

    def integrate(self, level: Level, floor: float, work: Work) -> Array:
        """The chance of each event and, last, the total mass, which should be 1."""
        first, second = (
            Overlaps(law, level, law.far(level.negligible * floor), work)
            for law in (self.first, self.second)
        )
        totals = np.zeros(len(self.events) + 1)
        for lineup in self._lineups():
            start = np.zeros((1, 0)), np.ones(1)
            for gaps, weights in self._nodes(lineup, *start, first):
                apart = _distances(gaps)
                weights = weights * self._density(lineup, apart, first)
                felt = ~(abs(weights) < level.negligible * floor * 1e-4)
                chances = self._chances(apart[felt], second)
                totals += [*((weights[felt] * chance).sum() for chance in chances), weights.sum()]
        return totals

    @cached_property
    def scales(self) -> Scales:
        """Those of the integrand in a gap."""
        unit = 1 if self.second.is_log else float(self.eta)
        bend = Scales(1, 1, 4) if self.model.is_tree else Scales()
        return self.first.scales | self.second.scales.times(unit) | bend

    @property
    def is_complete(self) -> bool:
        """Whether every integral so far was cut at all of its creases."""
        return all(found.is_complete for found in self._cuts.values())

    def _lineups(self) -> Iterator[Lineup]:
        n = self.species
        for count in range(0 if self.first.has_mass.any() else n, n + 1):
            for atoms in combinations_with_replacement(sorted(self.first.atoms), count):
                for places in combinations(range(n), count):
                    yield tuple(map(dict(zip(places, atoms, strict=True)).get, range(n)))

    def _density(self, lineup: Lineup, apart: Array, first: Overlaps) -> Array:
        """That of the gaps, counting every way to label the species."""
        atoms = [mark for mark in lineup if mark is not None]
        ways = factorial(self.species) // prod(map(factorial, Counter(atoms).values()))
        if not atoms:
            return ways * first.joint_density(apart)
        shifts = apart[:, lineup.index(atoms[0])].T
        free = (shift for shift, mark in zip(shifts, lineup, strict=True) if mark is None)
        densities = (self.first.density(*first.beside(atoms[0], shift))[:, 0] for shift in free)
        return float(ways) * prod(self.first.atoms[mark] for mark in atoms) * prod(densities)

    def _chances(self, apart: Array, second: Overlaps) -> list[Array]:
        """That of each event, given the first-order terms."""
        columns = []
        for j in range(self.species):
            order = [j, *(i for i in range(self.species) if i != j)]
            outcomes = sorted({pattern[j] for event in self._patterns for pattern in event})
            columns.append(second.chances(self._shifts(apart[:, order][:, :, order]), outcomes))
        return [
            sum(prod(map(dict.__getitem__, columns, pattern)) for pattern in event)
            for event in self._patterns
        ]

    def _shifts(self, apart: Array) -> Array:
        """By how much the draw of l must exceed that of k for equal payoffs against species 0."""
        if self.second.is_log:
            return -apart
        if self.model.is_tree:
            apart = np.clip(apart, -300, 300)
            lower = np.minimum(apart[:, 0, :, None], apart[:, 0, None, :])
            apart = np.sign(apart) * np.exp(lower) * np.expm1(abs(apart))
        return -apart / float(self.eta)

    @cached_property
    def _patterns(self) -> list[list[tuple[Outcome, ...]]]:
        """For each event its patterns, as who invades each resident."""
        everyone = range(self.species)
        return [
            [
                tuple(tuple(invades[i, j] for i in everyone if i != j) for j in everyone)
                for invades in event.patterns(self.species)
            ]
            for event in self.events
        ]

    def _nodes(
        self, lineup: Lineup, gaps: Array, weights: Array, first: Overlaps
    ) -> Iterator[tuple[Array, Array]]:
        """Nodes and weights for all the gaps, in batches, given those of the first few."""
        k = gaps.shape[1] + 1
        if k == self.species:
            yield gaps, weights
            return
        anchor = _anchor(lineup, k)
        if anchor is None:
            rows, gap, factor = self._free_gap(self._cuts_of(lineup).rows[k - 1], gaps, first)
        else:
            gap = self.first.apart[lineup[anchor], lineup[k]] - gaps[:, anchor:].sum(axis=1)
            rows = np.flatnonzero(gap >= 0)
            gap, factor = gap[rows], 1
        gaps, weights = np.column_stack([gaps[rows], gap]), weights[rows] * factor
        batch = BATCH if k + 1 == self.species else BATCH // 50
        for i in range(0, len(gaps), batch):
            yield from self._nodes(lineup, gaps[i : i + batch], weights[i : i + batch], first)

    def _free_gap(self, roots: Array, gaps: Array, first: Overlaps) -> tuple[Array, Array, Array]:
        """Nodes for the next gap: the row of the earlier gaps, the gap, and the weight."""
        places = np.cumsum(np.pad(gaps, ((0, 0), (1, 0))), axis=1)
        if self.model.is_tree:  # The planes are flat in the terms, not in their logarithms.
            terms = np.exp(places - places[:, -1:])
            ratios = np.column_stack([terms[:, 0], -terms[:, 1:] * np.expm1(-gaps)]) @ roots.T
            ends = np.sign(ratios) * np.log1p(abs(ratios))
        else:
            ends = np.column_stack([np.ones(len(gaps)), gaps]) @ roots.T
        ends = np.pad(np.sort(ends, axis=1), ((0, 0), (0, 1)), constant_values=inf)
        lows, lengths = ends[:, :-1], np.diff(ends, axis=1)
        far = self.first.apart[0, -1] + 2 * first.far
        inside = places[:, -1:] + lows + (0 if first.far else lengths / 2) < far
        rows, piece = np.nonzero((lows >= 0) & (lengths > 0) & inside)
        around = np.pad(lengths, ((0, 0), (1, 1)), constant_values=self.scales.fine)
        before, length, after = (around[rows, piece + k] for k in range(3))
        pieces = Pieces(length, before, after, (length > far) * int(first.far > 0))
        scales = replace(self.scales, coarse=max(self.scales.coarse, self.first.apart[0, -1]))
        found = [(rows[:0], length[:0], length[:0])]
        for chosen, left, right, weights in nodes(pieces, scales, first.level, far):
            first.work.add(3000 + 5 * weights.size)
            low, high = (ends[rows[chosen], piece[chosen] + k, None] for k in (0, 1))
            gap = np.where(left <= right, low + left, high - right)
            found.append((np.repeat(rows[chosen], gap.shape[1]), gap.ravel(), weights.ravel()))
        rows, gap, weights = map(np.concatenate, zip(*found, strict=True))
        return rows, gap, weights

    @cached_property
    def _cuts(self) -> dict[Lineup, Cuts]:
        return {}

    def _cuts_of(self, lineup: Lineup) -> Cuts:
        if lineup not in self._cuts:
            pins = [self._pin(lineup, k) for k in range(1, self.species)]
            self._cuts[lineup] = cuts(self._planes, pins, 150 if self.species <= 3 else 30)
        return self._cuts[lineup]

    def _pin(self, lineup: Lineup, k: int) -> Plane | None:
        anchor = _anchor(lineup, k)
        if anchor is None:
            return None
        low, high = (self.first.marks[lineup[i] or 0] for i in (anchor, k))
        return self._on_marks(anchor, k, low, high)[: k + 1]

    @cached_property
    def _terms(self) -> Array:
        """The first-order terms as linear forms in 1 and their differences; the least is 0 or 1."""
        terms = np.tril(np.ones((self.species, self.species), dtype=int)).astype(object)
        terms[:, 0] = int(self.model.is_tree)
        return terms * Fraction(1)

    def _on_marks(self, i: int, k: int, low: Fraction, high: Fraction) -> Plane:
        """The plane on which species i and k can lie on those two marks at once."""
        terms = self._terms
        if self.model.is_tree:
            return tuple(terms[k] * low - terms[i] * high)
        return (low - high, *(terms[k] - terms[i])[1:])

    @cached_property
    def _planes(self) -> set[Plane]:
        """The integrand is smooth but where two terms, or two rivals' draws, can both be marks."""
        terms, planes = self._terms, set()
        one = np.eye(self.species, dtype=int)[0].astype(object)
        unit = 1 if self.model.is_tree else one  # Only in a tree does a draw multiply a term.
        for i, k in combinations(range(self.species), 2):
            planes |= {self._on_marks(i, k, *ends) for ends in product(self.first.marks, repeat=2)}
            for resident in terms:
                mine, theirs = (
                    [self.model.payoff(term, resident, unit * r, self.eta) for r in self.draws]
                    for term in (terms[i], terms[k])
                )
                planes |= {tuple(a - b) for a, b in product(mine, theirs)}
        return planes


def _anchor(lineup: Sequence[int | None], k: int) -> int | None:
    """If species k is on an atom, the last before it that is: they fix the gap below k."""
    earlier = [i for i in range(k) if lineup[i] is not None]
    return earlier[-1] if earlier and lineup[k] is not None else None


def _distances(gaps: Array) -> Array:
    """[row, k, l] is the distance from k up to l, summed so that nothing cancels."""
    n = gaps.shape[1] + 1
    upper = np.zeros((len(gaps), n, n))
    for k in range(n - 1):
        upper[:, k, k + 1 :] = np.cumsum(gaps[:, k:], axis=1)
    return upper - upper.transpose(0, 2, 1)
