"""SymPy expressions in ball arithmetic, which proves every digit that it gives."""

import math
from collections.abc import Mapping
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import acb, arb
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq, as_fraction
from crossfeed_sym._core.turns import workprec
from crossfeed_sym._numeric.pointwise.functions import CONSTANTS, FUNCTIONS, Number

MAX_BITS = 2**21


def enclose(expr: sp.Expr, values: Mapping[sp.Symbol, Any] | None = None) -> acb:
    """A ball around the value, at flint's current precision. Values are balls or SymPy numbers."""
    return acb(_number(expr, values or {}))


def _number(expr: sp.Expr, values: Mapping[sp.Symbol, Any]) -> Number:
    """A bare rational stays exact, as the order or the branch of a function may have to."""
    if expr.is_Rational or expr.is_Float:
        return as_fmpq(expr)
    if expr in values:
        value = values[expr]
        return enclose(value) if isinstance(value, sp.Basic) else acb(value)
    if expr in CONSTANTS and expr.is_finite:
        return acb(CONSTANTS[expr]())
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, (enclose(arg, values) for arg in expr.args))
    if isinstance(expr, AppliedUndef) or type(expr).__name__ not in FUNCTIONS:
        name = expr if expr.is_Atom else type(expr).__name__
        raise UndecidedError(f"cannot evaluate {name} with proved digits")
    return FUNCTIONS[type(expr).__name__](*(_number(arg, values) for arg in expr.args))


def ball(expr: sp.Expr, digits: int, values: Mapping[sp.Symbol, Any] | None = None) -> arb:
    """The real value to that many digits, at whatever precision its cancellation needs."""
    wanted = math.ceil(digits * math.log2(10))
    bits = wanted + 64
    while bits <= MAX_BITS:
        with workprec(bits):
            value = enclose(expr, values)
        if value.is_finite() and not value.imag.contains(0):
            raise UndecidedError("the value is not a real number")
        if value.is_zero() or (value.is_finite() and value.rel_accuracy_bits() > wanted):
            return value.real
        bits *= 4
    raise UndecidedError("the value cannot be told from zero or from a singularity")


def fraction(value: arb) -> Fraction:
    """The midpoint, exactly."""
    return as_fraction(value.mid().fmpq())


def rounded(number: Fraction, digits: int) -> Decimal:
    """The nearest decimal of that many significant digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


def spelled(number: Decimal, digits: int) -> str:
    """The decimal with its trailing zeros, so that it shows how many digits hold."""
    if not number:
        return "0"
    if -6 < number.adjusted() < digits:
        return f"{number:.{digits - 1 - number.adjusted()}f}"
    return f"{number:.{digits - 1}e}"


def decimal(expr: sp.Expr, digits: int, values: Mapping[sp.Symbol, Any] | None = None) -> str:
    """The value, correctly rounded to that many significant digits."""
    if expr.is_Rational:
        return spelled(rounded(as_fraction(expr), digits), digits)
    # If 1000 more digits do not settle the rounding, it is a tie and either neighbour is right.
    for guard in (10, 100, 1000):
        value = ball(expr, digits + guard, values)
        middle, radius, power = map(int, value.mid_rad_10exp(digits + guard))
        if abs(power) > MAX_EMAX // 2:
            raise UndecidedError("the value is too small or too large to print")
        low, high = (rounded(Fraction(middle + side * radius), digits) for side in (-1, 1))
        if low == high:
            break
    sign, figures, exponent = high.as_tuple()
    return spelled(Decimal((sign, figures, int(exponent) + power)), digits)
