"""The chances of patterns of invasion, averaged over the first-order terms.

Given those terms the payoff columns are independent. In a tree model take their logarithms, and in
the consumer-tree model that of 1 + eta*r as the draw. Then in every model i invades j when its draw
exceeds the resident's by a shift that depends only on the gaps between the terms, and a column is
one integral over the resident's draw.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product
from math import inf, prod

import numpy as np

from crossfeed_sym._coexistence.derive.placements import (
    Placements,
    distances,
    linear_terms,
    on_marks,
)
from crossfeed_sym._coexistence.model.events import Event
from crossfeed_sym._coexistence.model.models import Model
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.grading import Level, Scales
from crossfeed_sym._numeric.quadrature.kinks import Plane
from crossfeed_sym._numeric.quadrature.overlaps import Outcome, Overlaps, Work
from crossfeed_sym._numeric.quadrature.profiles import TIE, Profile


@dataclass(frozen=True)
class Community:
    """The laws are those of the first-order terms and of the draws, in the sense above.

    `ignored` is how many of the two laws, the second before the first, give no kinks but those
    where a difference reaches the end of its range. Tables of two variables heed the second
    law's kinks if `is_kinked`.
    """

    first: Profile
    second: Profile
    model: Model
    eta: Fraction
    species: int
    events: tuple[Event, ...]
    ignored: int = 0
    is_kinked: bool = True

    def integrate(self, number: int, work: Work) -> Array:
        """The chance of each event and, last, that of anything at all, which should be 1."""
        # Among many short pieces, finer rules for the few long ones cost little.
        is_crowded = self.scales.analytic and len(self.placements.planes) > 100
        level = Level(number, 3 if is_crowded else 0)
        negligible = level.negligible * self.floor
        first, second = self.rules(level, negligible, work)
        totals = np.zeros(len(self._patterns))
        for apart, weights in self.placements.nodes(first, level):
            felt = ~(abs(weights) < negligible / 10_000)
            totals += [(weights[felt] * c).sum() for c in self.chances(apart[felt], second)]
        return totals

    def rules(self, level: Level, negligible: float, work: Work) -> list[Overlaps]:
        """Those for the first-order terms, and for the draws."""
        return [
            Overlaps(law, level, law.far(negligible), self.scales.fine / unit, work)
            for law, unit in ((self.first, 1), (self.second, self.unit))
        ]

    @property
    def unit(self) -> float:
        """The gap that a difference between two draws makes up for, in proportion, if small."""
        return 1 if self.second.is_log else float(self.eta)

    @cached_property
    def scales(self) -> Scales:
        """Those of the integrand in a gap."""
        bend = Scales(1, 1, 4) if self.model.is_tree else Scales()
        extent = Scales(coarse=self.first.apart[0, -1])
        return self.first.scales | self.second.scales.times(self.unit) | bend | extent

    @cached_property
    def floor(self) -> float:
        """About the least chance of a pattern: that of all terms being within a draw's reach."""
        reach = self.unit * min(self.second.scales.fine, *np.diff(self.second.apart[0]), inf)
        spread = max(self.first.scales.coarse, self.first.apart[0, -1])
        share = min(reach / spread, 1) if spread else 1
        return max(share ** (self.species - 1) / 10 ** min(self.species, 7), 1e-250)

    @cached_property
    def blur(self) -> float:
        return self.first.blur(self.scales.fine)

    @cached_property
    def placements(self) -> Placements:
        crossings = 0 if self.ignored else 150 if self.species <= 3 else 30
        return Placements(self.first, self.species, self.scales, self._planes(), crossings)

    def simplifications(self) -> list["Community"]:
        """Ever fewer kinks: with too many, a few large pieces do better than many small ones."""
        if self.second.atoms:  # Their kinks are jumps, which no rule can pass over.
            return [self]
        # In the tree model every resident has planes of its own, which is too many from the start.
        start = int(self.species > 3 and self.model.is_tree and not self.second.is_log)
        return [replace(self, ignored=k) for k in range(start, 3)]

    def has_kinks_of(self, other: "Community") -> bool:
        return (self.placements.planes, self.is_kinked) == (
            other.placements.planes,
            other.is_kinked,
        )

    def has_near_tie(self) -> bool:
        """Whether atoms make a margin too small for double precision to tell it from a tie."""
        first, second = self.first, self.second
        for resident, rare in permutations(first.atoms, 2) if second.atoms else ():
            shift = self.shifts(distances(first.apart[resident, rare, None, None]), 0)[0, 0, 1]
            terms = first.marks[rare], first.marks[resident]
            for own, theirs in np.argwhere(abs(second.apart - shift) < 2 * TIE * abs(shift)):
                draws = self._draws[theirs], self._draws[own]
                # Irrational marks are fractions of 160 digits, so their ties are not quite exact.
                if abs(self.model.margin(*terms, draws, self.eta)) * 10**100 > max(map(abs, terms)):
                    return True
        return False

    def chances(self, apart: Array, rules: Overlaps) -> list[Array]:
        """That of each event, given the first-order terms."""
        columns: list[dict[Outcome, Array]] = []
        for j in range(self.species):
            order = [j, *(i for i in range(self.species) if i != j)]
            outcomes = sorted({pattern[j] for event in self._patterns[:-1] for pattern in event})
            if j and not apart.any():  # Species with equal terms are all alike.
                columns.append(columns[0])
            else:
                columns.append(
                    rules.chances(self.shifts(apart, j)[:, order][:, :, order], outcomes)
                )
        return [
            sum(prod(map(dict.__getitem__, columns, pattern)) for pattern in event)
            for event in self._patterns
        ]

    def shifts(self, apart: Array, resident: int) -> Array:
        """By how much the draw of l must exceed that of k, for a tie against the resident."""
        if self.model.is_tree and not self.second.is_log:
            apart = np.clip(apart, -300, 300)
            lower = np.minimum(apart[:, resident, :, None], apart[:, resident, None, :])
            apart = np.sign(apart) * np.exp(lower) * np.expm1(abs(apart))
        return -apart / self.unit

    @cached_property
    def _patterns(self) -> list[list[tuple[Outcome, ...]]]:
        """For each event its patterns, as who invades each resident. The last asks nothing."""
        everyone = range(self.species)
        return [
            [
                tuple(tuple(invades[i, j] for i in everyone if i != j) for j in everyone)
                for invades in event.patterns(self.species)
            ]
            for event in self.events
        ] + [[((),) * self.species]]

    @cached_property
    def _draws(self) -> list[Fraction]:
        """The second-order draws, as the model takes them, that the marks stand for."""
        return [(m - 1) / self.eta if self.second.is_log else m for m in self.second.marks]

    def _planes(self) -> frozenset[Plane]:
        """Where two terms can be marks at once, or two draws that are marks give equal payoffs."""
        if not self.first.has_mass.any():
            return frozenset()
        both = enumerate((self._draws, self.first.marks))
        draws, marks = ([m[0], m[-1]] if k < self.ignored else m for k, m in both)
        terms, planes = linear_terms(self.species, self.model.is_tree), set()
        # In a tree a draw multiplies a linear form; otherwise it is a constant one.
        one = 1 if self.model.is_tree else np.eye(self.species, dtype=int)[0].astype(object)
        for rivals in combinations(range(self.species), 2):
            for pair in product(marks, repeat=2):
                planes.add(on_marks(self.species, self.model.is_tree, rivals, pair))
            for j in rivals if self.ignored else range(self.species):
                payoffs = (
                    [self.model.payoff(terms[i], terms[j], one * r, self.eta) for r in draws]
                    for i in rivals
                )
                planes |= {tuple(a - b) for a, b in product(*payoffs)}
        return frozenset(planes)
