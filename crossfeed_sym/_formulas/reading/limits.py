"""Limits on a formula. SymPy computes as it builds, so each is checked before building."""

from decimal import Decimal
from functools import lru_cache

import sympy as sp

from crossfeed_sym._core.errors import InputError

MAX_LENGTH = 200_000  # characters
MAX_NESTING = 40
MAX_DIGITS = 10_000
MAX_DEGREE = 2_000
MAX_ARGUMENT = 1_000  # of factorials and the other functions that grow like them
MAX_EXPONENT = 100_000  # a number under exp, or in an exponent
MAX_SECONDS = 10
TOO_LONG = f"a number may have at most {MAX_DIGITS} digits"


def exact_decimal(text: str) -> sp.Rational:
    """The fraction that a decimal spells."""
    digits, _, exponent = text.lower().partition("e")
    if len(digits) > MAX_DIGITS + 2 or len(exponent) > 7 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(TOO_LONG)
    return sp.Rational(*Decimal(text).as_integer_ratio())


def digits_in(expr: sp.Basic) -> float:
    """About how many digits the longest number in the expression has."""
    sizes = (max(abs(n.p), n.q).bit_length() - 1 for n in expr.atoms(sp.Rational))
    return 0.30103 * max(sizes, default=0)


@lru_cache(maxsize=1024)
def degree(expr: sp.Basic) -> float:
    """A bound on the degree that multiplying out could reach."""
    if expr.is_Rational:
        return 0
    if expr.is_Mul:
        return sum(map(degree, expr.args))
    if expr.is_Pow and expr.exp.is_Rational:
        return degree(expr.base) * float(abs(expr.exp))
    return max(map(degree, expr.args)) if expr.is_Add else 1


def require_small(number: sp.Expr, limit: int, what: str) -> None:
    if number.is_number and not number.has(sp.oo, -sp.oo, sp.Integral, sp.Sum, sp.Product):
        size = abs(number if number.is_Rational else number.evalf(5))
        if size.is_Number and size.is_finite and size > limit:
            raise InputError(f"{what} may be at most {limit} in size")


def require_exponent(exponent: sp.Expr) -> None:
    for term in sp.Add.make_args(exponent):
        require_small(term, MAX_EXPONENT, "an exponent")
    for product in exponent.atoms(sp.Mul):  # exp(n*log(b)) is b**n.
        for factor in product.args:
            if isinstance(factor, sp.log):
                require_power(factor.args[0], product.as_coeff_Mul()[0])


def require_power(base: sp.Expr, exponent: sp.Expr) -> None:
    if exponent.is_Rational and base is not sp.E:
        if degree(base) * abs(exponent) > MAX_DEGREE:
            raise InputError(f"a power may have degree at most {MAX_DEGREE}")
        if digits_in(base) * abs(exponent) > MAX_DIGITS * (1 if base.is_number else 10):
            raise InputError(TOO_LONG)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    require_exponent(exponent)
    require_power(base, exponent.as_coeff_Add()[0])
    return sp.Pow(base, exponent)


def checked(value: sp.Basic) -> sp.Basic:
    if value.has(sp.zoo, sp.nan):
        raise InputError("the formula has no value (a division by zero, or the like)")
    if digits_in(value) > 2 * MAX_DIGITS:
        raise InputError(TOO_LONG)
    return value
