"""Where the roots of a rational polynomial lie, counted exactly."""

from itertools import pairwise, zip_longest
from typing import NamedTuple

from flint import fmpq_poly


class Inertia(NamedTuple):
    """How many roots have a negative, zero and positive real part, with multiplicity."""

    negative: int
    zero: int
    positive: int


def inertia(polynomial: fmpq_poly) -> Inertia:
    """By Routh's table, or by Sturm chains where that is singular."""
    degree = polynomial.degree()
    if (positive := _routh(polynomial)) is not None:
        return Inertia(degree - positive, 0, positive)
    # p(iy) / i^degree = P(y) - i Q(y). The Cauchy index of Q/P is negative minus positive,
    # and the real roots that P and Q share are the roots of p on the imaginary axis.
    turned = [-c if (degree - k) % 4 > 1 else c for k, c in enumerate(polynomial.coeffs())]
    p = fmpq_poly([0 if (degree - k) % 2 else c for k, c in enumerate(turned)])
    excess, shared = _cauchy_index(fmpq_poly(turned) - p, p)
    zero = 0
    while shared.degree() > 0:
        distinct, shared = _cauchy_index(shared.derivative(), shared)
        zero += distinct
    return Inertia((degree - zero + excess) // 2, zero, (degree - zero - excess) // 2)


def _routh(polynomial: fmpq_poly) -> int | None:
    """The changes of sign in Routh's first column, or None if a zero turns up in it.

    The rows are kept whole by exact divisions, so that they begin with Hurwitz's determinants.
    """
    coefficients = polynomial.numer().coeffs()[::-1]
    if coefficients[0] < 0:
        coefficients = [-c for c in coefficients]
    upper, lower, minors = coefficients[::2], coefficients[1::2], [1, 1]
    while lower:
        if not lower[0]:
            return None
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=0)
        row = [(lower[0] * u - upper[0] * v) // minors[-2] for u, v in pairs]
        minors.append(lower[0])
        upper, lower = lower, row
    # The column is the quotients of successive minors, so it changes sign as every other one does.
    return sum((a > 0) != (b > 0) for a, b in zip(minors, minors[2:], strict=False))


def _cauchy_index(numerator: fmpq_poly, denominator: fmpq_poly) -> tuple[int, fmpq_poly]:
    """The index over the real line, and the greatest common divisor of the two."""
    chain = [denominator]
    while not numerator.is_zero():
        chain.append(numerator / abs(numerator.leading_coefficient()))
        numerator = -(chain[-2] % chain[-1])
    index = 0
    for f, g in pairwise(chain):
        if (f.degree() - g.degree()) % 2:  # Otherwise the signs agree at both ends or at neither.
            index += 1 if (f.leading_coefficient() > 0) == (g.leading_coefficient() > 0) else -1
    return index, chain[-1]
