"""Where the roots of a rational polynomial lie, counted exactly by Sturm chains."""

from itertools import pairwise
from typing import NamedTuple

from flint import fmpq_poly


class Inertia(NamedTuple):
    """How many roots have a negative, zero and positive real part, with multiplicity."""

    negative: int
    zero: int
    positive: int


def inertia(polynomial: fmpq_poly) -> Inertia:
    """The Routh-Hurwitz count, singular cases included."""
    degree = polynomial.degree()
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
