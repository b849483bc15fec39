"""The ellipse around the invasion coordinates of two species (Vessman 2015, Appendix D).

X and Y are differences of second-order terms, and Z is that of the first-order terms. The
coordinates xi_alpha = eta*X - Z and xi_beta = eta*Y + Z are eta*(X + Y)/2 where they are equal,
which is the minor axis, and plus and minus eta*X - Z where they are opposite, the major axis.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.ellipse.exact import Term, exact_quantile, exact_tail, xi
from crossfeed_sym._coexistence.ellipse.numeric import Spread, confirm, numeric_quantiles, outside
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._exact.ranges import Range
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.balls import ball, fraction
from crossfeed_sym._numeric.quadrature.densities import place_of
from crossfeed_sym._numeric.quadrature.estimates import MAX_DIGITS, Estimate

ONE = sp.S.One
LEAST_DIGITS = 12  # The mass outside needs so many of the quantiles.


@dataclass(frozen=True)
class Axis:
    """Where an axis ends. The tail is None if no exact route has it, and the equation None if the
    end is a bound or an atom."""

    quantile: Estimate  # In the cloud's unit.
    tail: list[Range] | None = None
    equation: sp.Expr | None = None
    closed_form: sp.Expr | None = None


def times(found: Estimate, factor: sp.Expr, digits: int) -> Estimate:
    """With a positive factor that is known to many more digits."""
    if factor.is_Rational:
        middle, radius = as_fraction(factor), Fraction(0)
    else:
        value = ball(factor, digits + 30)
        middle, radius = fraction(value), fraction(value.rad())
    return Estimate(found.value * middle, found.error * (middle + radius) + found.value * radius)


@dataclass(frozen=True)
class Cloud:
    """The law of (xi_alpha, xi_beta) in the independent model. Locations do not matter to it."""

    first: Law
    second: Law
    eta: sp.Rational

    @cached_property
    def unit(self) -> sp.Expr:
        """What is symbolic or irrational in the scale, and comes out of every length."""
        law = self.first if self.second.is_constant else self.second
        return ONE if law.is_constant else law.scale.as_content_primitive()[1]

    @cached_property
    def terms(self) -> tuple[Term, Term]:
        """eta*X and Z, in the unit."""
        x, z = (
            (law.in_units(law.location, law.scale), sp.cancel(factor * law.scale / self.unit))
            for law, factor in ((self.second, self.eta), (self.first, ONE))
        )
        x, z = (
            (x[0], z[1] if x[0].is_constant else x[1]),
            (z[0], x[1] if z[0].is_constant else z[1]),
        )
        if free := set().union(*(law.free_symbols | factor.free_symbols for law, factor in (x, z))):
            raise InputError(
                f"give a number for {min(map(str, free))}: only a location, or a scale that both"
                " orders share, may be a symbol"
            )
        return x, z

    @property
    def is_bounded(self) -> bool:
        return all(end.is_finite for law, _ in self.terms for end in law.support)

    @cached_property
    def _spreads(self) -> tuple[Spread, Spread]:
        """For quadrature, in units of the factor of X."""
        (x, factor), (z, other) = self.terms
        ratio = Fraction(place_of(other / factor))
        return Spread(x.distribution, Fraction(1)), Spread(z.distribution, ratio)

    def axes(self, alpha: sp.Rational | None, digits: int) -> tuple[Axis, Axis]:
        """The minor and the major axis, out to the bounds of the support if there is no alpha."""
        x, z = self.terms
        half = (x[0], x[1] / 2)
        digits = max(digits, LEAST_DIGITS)
        return (
            self._axis((half, half), self._spreads[0], alpha, digits),
            self._axis((x, z), self._spreads[1], alpha, digits),
        )

    def _axis(
        self, terms: tuple[Term, Term], other: Spread, alpha: sp.Rational | None, digits: int
    ) -> Axis:
        factor, pieces = terms[0][1], exact_tail(*terms)
        tail = pieces and [self._with_unit(piece) for piece in pieces]
        if alpha is None:
            bound = sum(f * (law.support[1] - law.support[0]) for law, f in terms)
            exactly = Estimate(Fraction(1), Fraction(0))
            return Axis(times(exactly, bound, digits), tail, None, bound * self.unit)
        level, x = as_fraction(alpha), self._spreads[0]
        if pieces is None:
            return Axis(self._by_quadrature(other, factor, level, digits))
        root, piece, closed = exact_quantile(pieces, alpha, digits)
        confirm(x, other, level, times(root, 1 / factor, digits))
        equation = piece and sp.Eq(self._with_unit(piece).value, alpha, evaluate=False)
        return Axis(root, tail, equation, None if closed is None else closed * self.unit)

    def _by_quadrature(
        self, other: Spread, factor: sp.Expr, alpha: Fraction, digits: int
    ) -> Estimate:
        if digits > MAX_DIGITS:
            raise InputError(f"this law needs quadrature, which gives at most {MAX_DIGITS} digits")
        number = self.unit if self.unit.is_number else ONE
        for found in numeric_quantiles(self._spreads[0], other, alpha, digits):
            # The quantile and the semi-axis round differently, and either may be a close call.
            shown = (times(found, factor * number * k, digits) for k in (ONE, sp.sqrt(2)))
            if all(length.settled(digits) == digits for length in shown):
                break
        return times(found, factor, digits)

    def _with_unit(self, piece: Range) -> Range:
        low, high = (end if end.is_infinite else end * self.unit for end in piece[:2])
        return Range(low, high, piece.value.xreplace({xi: xi / self.unit}))

    def outside(
        self, minor: Axis, major: Axis, alpha: sp.Rational | None, digits: int
    ) -> Estimate | None:
        """The chance of lying strictly outside the ellipse."""
        x, z = self._spreads
        if self.second.is_constant and major.equation is not None:
            return Estimate(2 * as_fraction(alpha), Fraction(0))
        # With Z = 0 the support is a square, whose corners are the ends of the axes.
        if alpha is None and (self.first.is_constant or self.second.is_constant):
            return Estimate(Fraction(0), Fraction(0))
        size = Fraction(1, 10**6) if alpha is None else as_fraction(alpha)
        factor = self.terms[0][1]
        ends = [times(axis.quantile, n / factor, 100) for axis, n in ((minor, 2), (major, 1))]
        if alpha is None:  # Exactly as quadrature rounds the support, if that is irrational.
            ends = [Estimate(Fraction(x.extent + end.extent), Fraction(0)) for end in (x, z)]
        return outside(x, z, ends[0], ends[1], size, digits)

    def sample(self, count: int) -> Any:
        """Seeded draws of xi_alpha and xi_beta. The unit must be a number."""
        rng = np.random.default_rng(0)
        x, y, z = (
            float(factor * self.unit) * np.subtract(*law.standard.draw(rng, (2, count)))
            for law, factor in (self.terms[0], *self.terms)
        )
        return x - z, y + z
