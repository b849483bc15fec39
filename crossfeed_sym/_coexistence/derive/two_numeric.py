"""Two species by quadrature of the reduced integral. It shares no code with the exact routes.

With Z the difference (in a tree model, the ratio) of the first-order terms, and F the distribution
function that compares two second-order draws, P = 2 * Integral(f_Z(z) F(a(z)) (1 - F(b(z))), z)
over the lower half of Z. There a and b are the thresholds for the weaker species to invade and
for the stronger one to fail.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from math import inf

import sympy as sp

from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Arithmetic, Array
from crossfeed_sym._numeric.quadrature.comparisons import Comparison, Difference, Ratio, compare
from crossfeed_sym._numeric.quadrature.densities import Distribution, total_mass
from crossfeed_sym._numeric.quadrature.estimates import (
    MAX_DIGITS,
    Estimate,
    decades_below_one,
    estimate,
)
from crossfeed_sym._numeric.quadrature.spans import End, Points, Span, finite
from crossfeed_sym._numeric.quadrature.tables import Goal, Table, summed, tabulate

DIFFERENCE, RATIO = Difference(), Ratio()
compared = lru_cache(maxsize=16)(compare)  # A table or a plot needs the same laws at every eta.


@dataclass(frozen=True)
class Linear:
    """The threshold (z - shift)/eta."""

    shift: Fraction
    eta: Fraction

    def at(self, z: End) -> End:
        return (z - self.shift) / self.eta if finite(z) else z

    def inverse(self, w: End) -> End:
        return self.shift + self.eta * w if finite(w) else w

    def moved(self, span: Span, z: Points, arithmetic: Arithmetic) -> Points:
        return Points(*(None if d is None else d / arithmetic.number(self.eta) for d in z))


class Reciprocal(Linear):
    """The threshold (1 - 1/z)/eta."""

    def at(self, z: End) -> End:
        return (1 - 1 / z) / self.eta if z else -inf

    def inverse(self, w: End) -> End:
        return 1 / (1 - self.eta * w) if finite(w) else Fraction(0)

    def moved(self, span: Span, z: Points, arithmetic: Arithmetic) -> Points:
        ends = (Fraction(span.low), Fraction(span.high))
        ratio = z.left + arithmetic.number(ends[0])
        pairs = zip(z, ends, strict=True)
        return Points(
            *(d / ratio / arithmetic.number(e * self.eta) if e else None for d, e in pairs)
        )


def coexistence(setting: Setting, eta: sp.Rational, digits: int) -> Estimate:
    """The probability at one positive eta. The setting must be standardised."""
    small = as_fraction(eta)
    if setting.second.is_constant:  # Zero has no digits to settle.
        with DOUBLE.working():
            return _reduced_integral(setting, small, Goal(DOUBLE, 13))
    digits = min(digits, reachable_digits(setting))
    size = min(small * _spread(setting.second.distribution), Fraction(1)) / 10
    return estimate(lambda goal: _reduced_integral(setting, small, goal), digits, size)


def reachable_digits(setting: Setting) -> int:
    """The digits worth trying for. Rounding spoils a floating-point density near a pole."""
    laws = (law for law in (setting.first, setting.second) if law.is_double_precision)
    masses = (total_mass(law.distribution.arcs, Goal(DOUBLE, 13))[0] for law in laws)
    missing = max((abs(mass - 1) for mass in masses), default=Fraction(0))
    return MAX_DIGITS if missing < 1e-13 else max(3, decades_below_one(missing) - 3)


def _spread(law: Distribution) -> Fraction:
    places = [place for place, _ in law.atoms]
    return max([arc.span.length for arc in law.arcs] or [max(places) - min(places)]) or Fraction(1)


def _reduced_integral(setting: Setting, eta: Fraction, goal: Goal) -> Estimate:
    first, second = setting.first.distribution, setting.second.distribution
    zero, one = Fraction(0), Fraction(1)
    gap = compared(first, RATIO if setting.model.is_tree else DIFFERENCE, goal)
    if setting.model.name == "consumer-tree":
        noise = compared(second.affine(one, eta), RATIO, goal)
        thresholds = (Linear(zero, one), Linear(zero, one))
    else:
        noise = compared(second, DIFFERENCE, goal)
        weaker = Linear(gap.tie, eta)
        thresholds = (weaker, Reciprocal(one, eta) if setting.model.is_tree else weaker)
    integral = _Integral(thresholds, eta * _spread(second), goal)
    value, error = integral.over(gap, noise)
    rough, _ = integral.over(gap.coarse(), noise.coarse())
    error += abs(value - rough) + sum(t.spill for c in (gap, noise) for t in c.tables)
    error += value * (gap.deficit + 2 * noise.deficit + goal.noise / 10)
    return Estimate(goal.arithmetic.fraction(value), goal.arithmetic.fraction(error))


@dataclass(frozen=True)
class _Integral:
    """The second order bridges gaps of about that `width`."""

    thresholds: tuple[Linear, Linear]
    width: Fraction
    goal: Goal

    def over(self, gap: Comparison, noise: Comparison) -> tuple[Array, Array]:
        """Its value with the terms of the atoms, and the error of this last quadrature."""
        number = self.goal.arithmetic.number
        value, error = (2 * part for part in summed(self._tables(gap, noise)))
        for z, weight in gap.atoms.items():
            weaker, stronger = (Fraction(threshold.at(z)) for threshold in self.thresholds)
            fails = noise.below_place(stronger) + number(noise.atoms.get(stronger, 0))
            value += number(weight * (1 + (z != gap.tie))) * noise.below_place(weaker) * (1 - fails)
        return value, error

    def _tables(self, gap: Comparison, noise: Comparison) -> Iterator[Table]:
        """The integrand, between the places where one of its factors is not smooth."""
        start = max(gap.marks[0], self.thresholds[0].inverse(noise.marks[0]))
        marks = {threshold.inverse(mark) for threshold in self.thresholds for mark in noise.marks}
        marks |= {*gap.marks, gap.tie - self.width, gap.tie - gap.tables[0].span.spread}
        for low, high in pairwise(sorted(mark for mark in marks if start <= mark <= gap.tie)):
            span = Span(low, high, Fraction(gap.tie - high))
            yield tabulate(partial(self._integrand, gap, noise, span), span, self.goal)

    def _integrand(self, gap: Comparison, noise: Comparison, span: Span, z: Points) -> Array:
        own = gap.tables[gap.index(span.inside)]
        density = own.density(own.span.holding(span.low, span.high, z, own.arithmetic))
        weaker, stronger = (_below(noise, threshold, span, z) for threshold in self.thresholds)
        return density * weaker * (1 - stronger)


def _below(noise: Comparison, threshold: Linear, span: Span, z: Points) -> Array:
    index = noise.index(Fraction(threshold.at(span.inside)))
    moved = threshold.moved(span, z, noise.arithmetic)
    ends = threshold.at(span.low), threshold.at(span.high)
    return noise.below(index, noise.tables[index].span.holding(*ends, moved, noise.arithmetic))
