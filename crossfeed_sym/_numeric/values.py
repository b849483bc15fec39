"""A number as it is printed: only the digits that hold, and a bound on its error."""

from dataclasses import dataclass, replace
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_UP, Context, Decimal
from fractions import Fraction

import sympy as sp

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._numeric.balls import decimal, rounded, spelled
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.sampling.wilson import Proportion

DENSITY_ERROR = Fraction(1, 10**13)  # What we allow a floating-point density, relatively.
UPWARD = Context(prec=2, rounding=ROUND_UP, Emin=MIN_EMIN, Emax=MAX_EMAX)


@dataclass(frozen=True)
class Value:
    text: str
    digits: int
    error: Decimal
    exact: sp.Rational | None = None
    count: Proportion | None = None
    seed: int | None = None
    population: tuple[float, float] | None = None  # A 95% interval, for a value from a sample.

    @property
    def interval(self) -> tuple[float, float] | None:
        return (self.count.low, self.count.high) if self.count else self.population

    @property
    def number(self) -> sp.Float:
        # Not from the text: Python refuses to read very long integers.
        sign, figures, exponent = Decimal(self.text).as_tuple()
        whole = sp.Integer(int(Decimal((sign, figures, 0)))).evalf(self.digits + 20)
        return sp.Float(whole * sp.Float(10, self.digits + 20) ** int(exponent), self.digits)

    @property
    def error_text(self) -> str:
        return f"{self.error:.1e}" if self.error else "0"


def _at_least(bound: Fraction) -> Decimal:
    return UPWARD.divide(Decimal(bound.numerator), Decimal(bound.denominator))


def exact_value(number: sp.Expr, digits: int) -> Value:
    """Its only error is that of rounding."""
    text = decimal(number, digits)
    if number.is_Rational:
        error = abs(Fraction(Decimal(text)) - as_fraction(number))
        return Value(text, digits, _at_least(error), number)
    return Value(text, digits, Decimal((0, (5,), Decimal(text).adjusted() - digits)))


def estimated(found: Estimate, digits: int, is_double_precision: bool = False) -> Value:
    found = replace(
        found, error=found.error + abs(found.value) * DENSITY_ERROR * is_double_precision
    )
    if not (found.value or found.error):
        return exact_value(sp.S.Zero, digits)
    if not (settled := found.settled(digits)):
        bound = _at_least(abs(found.value) + found.error)
        raise UndecidedError(f"quadrature gives no digit, only that the value is below {bound:.1e}")
    shown = rounded(found.value, settled)
    error = found.error + abs(Fraction(shown) - found.value)
    return Value(spelled(shown, settled), settled, _at_least(error))


def counted(count: Proportion, seed: int) -> Value:
    """A proportion, down to the first digit of its error."""
    share = Fraction(count.hits, count.samples)
    reach = max(Fraction(count.high) - share, share - Fraction(count.low))
    digits = max(1, rounded(share, 2).adjusted() - _at_least(reach).adjusted() + 1) if share else 1
    shown = rounded(share, digits)
    error = _at_least(reach + abs(Fraction(shown) - share))
    return Value(spelled(shown, digits), digits, error, count=count, seed=seed)


def outwards(low: float, high: float) -> tuple[Decimal, Decimal]:
    """An interval, widened to end at the second digit of its width."""
    unit = Decimal(1).scaleb(max((Decimal(high) - Decimal(low)).adjusted() - 1, -15))
    return Decimal(low).quantize(unit, ROUND_FLOOR), Decimal(high).quantize(unit, ROUND_CEILING)
