"""Patterns of invasion among three species or more, by quadrature in double precision.

The integral of `lineups` is repeated with ever finer rules, and its error is judged from the last
three values. It shares no code with the exact routes.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import inf, isfinite

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._crossfeeding.events import EVENTS, Event
from crossfeed_sym._crossfeeding.lineups import Community
from crossfeed_sym._crossfeeding.models import Model
from crossfeed_sym._crossfeeding.setting import Setting
from crossfeed_sym._numeric.arithmetic import Array, Unsuited
from crossfeed_sym._numeric.densities import Distribution
from crossfeed_sym._numeric.estimates import Estimate
from crossfeed_sym._numeric.grading import Level
from crossfeed_sym._numeric.overlaps import Exhausted, Work
from crossfeed_sym._numeric.profiles import Profile

WORK = 2.5e8  # Readings of a table: about five seconds.
MAX_LEVEL = 16
NEGLIGIBLE = 1e-24
profile = lru_cache(maxsize=8)(Profile)


def pattern_probability(setting: Setting, eta: sp.Rational, digits: int) -> Estimate:
    """The probability at one positive eta. The setting must be standardised."""
    usual = [e for e in EVENTS.values() if e.holds and e.species in (None, setting.species)]
    events = tuple(usual) if setting.event in usual else (setting.event,)
    laws = setting.first.distribution, setting.second.distribution
    best = None
    with np.errstate(all="ignore"):
        try:
            sums = _refinement(
                *laws, setting.model, Fraction(eta.p, eta.q), setting.species, events
            )
            for best in sums.estimates(events.index(setting.event)):
                if best.settled(digits) == digits:
                    break
        except (Unsuited, OverflowError):
            pass
    if best and best.value == 0 and setting.second.is_constant:
        return Estimate(Fraction(0), Fraction(0))  # The first-order terms alone decide.
    if best is None or best.value <= 0 or not best.settled(digits) and best.error > best.value / 10:
        raise UndecidedError(
            "the quadrature does not converge; 'crossfeed simulate' gives an estimate"
        )
    return best


class Refinement:
    """The sums for several events at each level so far, which later questions use again."""

    def __init__(
        self,
        first: Distribution,
        second: Distribution,
        model: Model,
        eta: Fraction,
        species: int,
        events: tuple[Event, ...],
    ) -> None:
        is_product = model.name == "consumer-tree"
        noise = second.affine(Fraction(1), eta) if is_product else second

        def community(floor: float) -> Community:
            terms = profile(first, model.is_tree, NEGLIGIBLE * floor)
            draws = profile(noise, is_product, NEGLIGIBLE * floor)
            marks = tuple((m - 1) / eta if is_product else m for m in draws.marks)
            return Community(terms, draws, marks, model, eta, species, events)

        self.community = community(1)
        self.floor = _floor(self.community)
        if self.floor < 1e-6:
            self.community = community(self.floor * 1e3)
        self.sums: list[Array] = []
        self.costs: list[float] = []

    def estimates(self, event: int) -> Iterator[Estimate]:
        """Ever better ones, until rounding or the work allowed ends them."""
        for number in progress(count(), "refining the quadrature"):
            if number == len(self.sums) and not self._refine():
                return
            if number < 2:
                continue
            value, before, earlier = (self.sums[number - k][event] for k in range(3))
            last, previous = abs(value - before), abs(before - earlier)
            change = max(2 * last, previous / 10) if self._is_smooth else 3 * (last + previous)
            change += abs(value * (self.sums[number][-1] - 1))
            fixed = self._fixed_error(value)
            if not isfinite(change + fixed):
                return
            yield Estimate(Fraction(value), Fraction(change + fixed))
            if change < fixed:
                return

    def _refine(self) -> bool:
        costs, left = self.costs, WORK - sum(self.costs)
        if len(costs) > MAX_LEVEL or left <= 0:
            return False
        if len(costs) > 1 and costs[-1] ** 2 / costs[-2] > left:
            return False
        work = Work(left * 1.2 if costs else left / 5)
        try:
            self.sums.append(self.community.integrate(Level(len(costs)), self.floor, work))
        except Exhausted:
            costs.append(inf)
            return False
        costs.append(work.done + 1)
        return True

    @property
    def _is_smooth(self) -> bool:
        """Whether the rules know of every kink, and so converge steadily."""
        laws = self.community.first, self.community.second
        return self.community.is_complete and all(law.misfit < 1e-11 for law in laws)

    def _fixed_error(self, value: float) -> float:
        """What no finer rule would show: rounding, and the faults of the tables."""
        n, error = self.community.species, 0.0
        for law, draws in ((self.community.first, n), (self.community.second, n * n)):
            lost = law.spill + (law.deficit if law.deficit > 1e-13 else 0)
            error += draws * (lost + abs(value) * (law.deficit + law.misfit + 2e-15))
        return error


_refinement = lru_cache(maxsize=8)(Refinement)


def _floor(community: Community) -> float:
    """About the least chance of a pattern: that of all terms being within reach of the draws."""
    first, second = community.first, community.second
    unit = 1 if second.is_log else float(community.eta)
    reach = unit * min(second.scales.fine, *np.diff(second.apart[0]), inf)
    spread = max(first.scales.coarse, first.apart[0, -1])
    share = min(reach / spread, 1) if spread else 1
    return max(share ** (community.species - 1) * 1e-2, 1e-250)
