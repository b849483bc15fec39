"""Patterns of invasion among three species or more, by quadrature in double precision.

The integral is repeated with ever finer rules, and its error is judged from the last few values
and from the total probability. It shares no code with the exact routes.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import inf, isfinite

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.derive.columns import Community
from crossfeed_sym._coexistence.model.events import EVENTS, Event
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._numeric.quadrature.arithmetic import Array, Unsuited
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.overlaps import Exhausted, Work
from crossfeed_sym._numeric.quadrature.profiles import Profile

WORK = 2.5e8  # Readings of a table: about five seconds.
LEVELS = 24
ROUNDING = 1e-12  # Relative; well above the most seen against exact formulas.
MAX_SPECIES = 5  # Unless the first-order law is made of atoms alone.
ADVICE = "'crossfeed simulate' gives an estimate"
profile = lru_cache(maxsize=8)(Profile)


def pattern_probability(setting: Setting, eta: sp.Rational, digits: int) -> Estimate:
    """The probability at one positive eta, to those digits if the work allowed gives them.

    The setting must be standardised, and its event must not depend on the labels of the species.
    """
    if setting.first.distribution.arcs and setting.species > MAX_SPECIES:
        raise UndecidedError(f"quadrature reaches only to {MAX_SPECIES} species; {ADVICE}")
    usual = tuple(e for e in EVENTS.values() if e.holds and e.species in (None, setting.species))
    events = usual if setting.event in usual else (setting.event,)
    sums = partial(_refinement, replace(setting, event=events[0]), as_fraction(eta), events)
    return refined(lambda: sums().estimates(events.index(setting.event)), setting, digits)


def refined(estimates: Callable[[], Iterator[Estimate]], setting: Setting, digits: int) -> Estimate:
    """The first estimate that has those digits, or else the last, if it has any."""
    best = None
    with np.errstate(all="ignore"), suppress(Unsuited, OverflowError):
        for best in estimates():
            if best.settled(digits) == digits:
                break
    if best and best.value == 0 and setting.second.is_constant:
        return Estimate(Fraction(0), Fraction(0))  # The stronger always invades, and only it.
    if best is None or best.error * 10 >= best.value:
        raise UndecidedError(f"the quadrature does not converge; {ADVICE}")
    return best


def total(sums: Array, part: Array) -> float:
    return 1.0 if part is None else sums[:-1][part].sum()


class Refinement:
    """The sums for several events at each level so far, which later questions use again."""

    def __init__(self, community: Community, work: float, growth: float) -> None:
        """`growth` is the cost of as many levels as an estimate needs, over that of the first."""
        self.sums: list[Array] = []
        self.costs: list[float] = []
        self.left = self.work = work
        options = community.simplifications()
        for self.community in options:
            is_last = self.community.has_kinks_of(options[-1])
            if self._add_level(work / (4 if is_last else growth)) or is_last:
                break
        self.misses_kinks = not self.community.has_kinks_of(community)
        self.misses_kinks |= not (community.first.is_smooth and community.second.is_smooth)

    def estimates(self, event: Array, given: Array = None) -> Iterator[Estimate]:
        """Ever better ones, until rounding or the work allowed ends them.

        The event and its condition are indices or masks of the sums that they are made of.
        """
        for number in progress(range(LEVELS), "refining the quadrature"):
            if number == len(self.sums) and not self._refine():
                return
            latest, *before = self.sums[number::-1]
            value = total(latest, event) / total(latest, given)
            change = self.unsettled([self.change(latest, sums, event, given) for sums in before])
            change += abs(value) * self.fault(latest, before)
            fixed = self._fixed_error(abs(total(latest, event))) / abs(total(latest, given))
            fixed *= 1 if given is None else 2  # The condition's relative error is no greater.
            if isfinite(change + fixed):
                yield Estimate(Fraction(value), Fraction(change + fixed))
            if change < fixed:
                return

    def change(self, new: Array, old: Array, event: Array, given: Array) -> float:
        return abs(total(new, event) / total(new, given) - total(old, event) / total(old, given))

    def fault(self, latest: Array, before: list[Array]) -> float:
        """The relative error that checks show."""
        return abs(latest[-1] - 1)

    def unsettled(self, changes: list[float]) -> float:
        """The error of a value that is so far from those before it, the latest first.

        Two levels may agree by chance, so earlier ones have their say: the more, where convergence
        is slow and erratic.
        """
        if len(changes) < 2:
            return inf
        if self.misses_kinks or not self.community.placements.is_complete:
            return 3 * sum(changes[: 3 if self.misses_kinks else 2])
        return max(2 * changes[0], changes[1] / 5)

    def _refine(self) -> bool:
        """Add a level, unless it would take more work than is left."""
        costs = self.costs
        if (
            not costs
            or self.left <= 0
            or (len(costs) > 2 and costs[-1] ** 2 / costs[-2] > self.left * 1.1)
        ):
            return False
        return self._add_level(self.left + self.work / 10)

    def _add_level(self, allowed: float) -> bool:
        work = Work(allowed)
        with suppress(Exhausted):
            self.sums.append(self.community.integrate(len(self.sums), work))
            self.costs.append(work.done + 1)
        self.left -= work.done
        return work.done <= allowed

    def _fixed_error(self, value: float) -> float:
        """What no finer rule would show: rounding, and the faults of the tables."""
        community, n = self.community, self.community.species
        # With one first-order term, mass lost in a column counts only if the others all hold.
        is_constant = len(community.first.marks) == 1 and not community.first.has_mass.any()
        others = value ** (1 - 1 / n) if is_constant and n > 3 else 1
        error = value * (ROUNDING + n * community.blur)
        for law, draws in ((community.first, n), (community.second, n * n)):
            lost = law.spill + (law.deficit if law.deficit > 1e-13 else 0)
            error += draws * (others * lost + value * (law.deficit + law.misfit + 2e-15))
        return error


@lru_cache(maxsize=8)
def _refinement(setting: Setting, eta: Fraction, events: tuple[Event, ...]) -> Refinement:
    community = tabulated_community(Community, setting, eta, events)
    if community.has_near_tie():
        raise UndecidedError(
            "two payoffs nearly tie at this eta, too nearly for quadrature; give eta as a fraction"
        )
    return Refinement(community, WORK, 9 if setting.species <= 3 else 12)


def tabulated_community(
    kind: type[Community], setting: Setting, eta: Fraction, events: tuple[Event, ...]
) -> Community:
    """With tables of the laws that reach as far into the tails as so small an eta needs."""
    first, second, model = setting.first.distribution, setting.second.distribution, setting.model
    is_product = model.name == "consumer-tree"
    draws = second.affine(Fraction(1), eta) if is_product else second

    def tabulated(negligible: float) -> Community:
        laws = profile(first, model.is_tree, negligible), profile(draws, is_product, negligible)
        return kind(*laws, model, eta, setting.species, events)

    community = tabulated(1e-28)
    return tabulated(community.floor * 1e-19) if community.floor < 1e-9 else community
