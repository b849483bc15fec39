"""Conversions among the three types of rational number: FLINT's, SymPy's and Python's.

Each takes any of them, an integer, or a float or decimal as the exact value that it holds.
"""

from fractions import Fraction
from typing import Any

import sympy as sp
from flint import fmpq


def as_fmpq(number: Any) -> fmpq:
    return fmpq(*_ratio(number))


def as_rational(number: Any) -> sp.Rational:
    return sp.Rational(*_ratio(number))


def as_fraction(number: Any) -> Fraction:
    return Fraction(*_ratio(number))


def _ratio(number: Any) -> tuple[int, int]:
    if isinstance(number, sp.Rational):
        return int(number.p), int(number.q)
    if hasattr(number, "as_integer_ratio"):
        return number.as_integer_ratio()
    if not hasattr(number, "numerator"):  # SymPy's Float
        number = sp.Rational(number)
    return int(number.numerator), int(number.denominator)
